"""Removing a few strings of customers from routes that could trade them."""

from vrptw_operators.ruin_recreate.draft import Draft, cross_tails, cut_string
from vrptw_operators.ruin_recreate.places import WIDTH, Places
from vrptw_toolkit.plugin import (
    Plan,
    below,
    helper,
    inline,
    neighbour,
    route_start,
    spare_route,
    travel_time,
    uniform,
)

_LONGEST_STRING = 10
_SPLIT_CHANCE = 0.5
_SPARE_ANOTHER_CHANCE = 0.97
_HOP_CHANCE = 0.3
_CROSS_CHANCE = 0.6
_CROSS_TRIES = 3
_OPEN_CHANCE = 0.05


@helper
def _cut_around(plan: Plan, draft: Draft, stop: int, longest: float) -> None:
    """Cut a string that covers `stop`. A split string spares some stops in its middle."""
    random, size = plan.random, plan.size[plan.route_of[stop]]
    length = min(1 + int(uniform(random) * min(size, longest)), size)
    spared = 0
    if 1 < length < size and uniform(random) < _SPLIT_CHANCE:
        spared = 1
        while length + spared < size and uniform(random) < _SPARE_ANOTHER_CHANCE:
            spared += 1
    span, position = length + spared, plan.position[stop]
    least, most = max(position + span - 1 - size, 0), min(position, span) - 1
    for _ in range(least + below(random, most - least + 1)):
        stop = plan.previous[stop]
    if spared:
        part = 1 + below(random, length - 1)
        stop = cut_string(plan, draft, stop, part)
        length -= part
        for _ in range(spared):
            stop = plan.next[stop]
    cut_string(plan, draft, stop, length)


@inline
def _joins_in_time(plan: Plan, anchor: int, node: int) -> bool:
    arrival = plan.departure[anchor] + travel_time(plan.problem, anchor, node)
    return arrival <= plan.latest_arrival[node]


@inline
def _cross_at_gaps(plan: Plan, draft: Draft) -> None:
    """Exchange two routes' tails where they were cut, or split one: no insertion can."""
    for _ in range(_CROSS_TRIES):
        first = draft.gap_anchors[below(plan.random, draft.gaps)]
        second = draft.gap_anchors[below(plan.random, draft.gaps)]
        if plan.vehicles < plan.fleet_limit and uniform(plan.random) < _OPEN_CHANCE:
            second = route_start(plan.problem, spare_route(plan))
        if (
            plan.route_of[first] != plan.route_of[second]
            and _joins_in_time(plan, first, plan.next[second])
            and _joins_in_time(plan, second, plan.next[first])
        ):
            cross_tails(plan, draft, first, second)
            return


@helper
def remove_strings(plan: Plan, draft: Draft, places: Places, seed: int, removals: float) -> None:
    """Cut one string from each of a few routes, for about `removals` customers in all.

    The routes are the nearest to the seed, or those where the removed could be inserted.
    """
    random = plan.random
    longest = min(_LONGEST_STRING, plan.problem.customers / plan.vehicles)
    strings = 1 + int(uniform(random) * (4 * removals / (1 + longest) - 1))
    hops = 4 * strings if uniform(random) < _HOP_CHANCE else 0
    _cut_around(plan, draft, seed, longest)
    for turn in range(hops + plan.neighbours.count):
        if plan.stale.count >= strings:
            break
        if turn < hops:
            absentee = draft.absentees[below(random, draft.absent)]
            stop = abs(places.table[absentee * WIDTH + below(random, WIDTH)])
        else:
            stop = neighbour(plan.neighbours, seed, turn - hops)
        if not plan.stale.holds[plan.route_of[stop]]:
            _cut_around(plan, draft, stop, longest)
    if uniform(random) < _CROSS_CHANCE:
        _cross_at_gaps(plan, draft)
