"""The two halves of a ruin-and-recreate step (Christiaens and Vanden Berghe 2020)."""

import numpy as np

from vrptw_pdptw.operators.placing import (
    NOWHERE,
    Places,
    below_cost,
    best_anywhere,
    best_on_route,
)
from vrptw_pdptw.pairing import delivery_of, insert_request, remove_request, request_of
from vrptw_toolkit.plugin import (
    UNSERVED,
    Floats,
    Ints,
    Island,
    Longs,
    Plan,
    Struct,
    below,
    commit,
    helper,
    inline,
    neighbour,
    refresh,
    shuffle,
    spare_route,
    uniform,
)

_ORDERS = 12
_SPLIT_CHANCE = 0.5
_HOP_CHANCE, _HOP_RANKS = 0.3, 10
_NEAREST = 6  # A request tries the routes of so many neighbours of each of its stops.
_FULL_SCAN_CHANCE = 0.05
_BLINK_CHANCE = 0.01


class Step(Struct):
    count: int
    requests: Ints  # those removed
    cut: Ints  # the stops of one string
    priorities: Floats  # a row for each order of insertion

    search: int  # counts the searches for a place
    searched: Longs  # by route: the last search that looked at it


def new_step(island: Island) -> Step:
    instance = island.instance
    nodes = np.arange(instance.customers + 1)
    deliveries = instance.extras["delivery"].astype(int)
    far = instance.distance(0, nodes) + instance.distance(deliveries, 0)
    long = instance.distance(nodes, deliveries)
    tight = (instance.ready - instance.due) + (instance.ready - instance.due)[deliveries]
    at_random = np.zeros(len(nodes))
    rows = [*[at_random] * 4, *[far, long, tight] * 2, -instance.ready, instance.ready]
    return Step(
        requests=np.zeros(len(nodes)),
        cut=np.zeros(len(nodes)),
        priorities=np.nan_to_num(rows).reshape(_ORDERS * len(nodes)),
        searched=np.zeros(island.plan.problem.routes),
    )


@helper
def _cut_around(plan: Plan, step: Step, stop: int, longest: float) -> None:
    """Remove the requests of a string that covers `stop`. A split string spares its middle."""
    random, size, position = plan.random, plan.size[plan.route_of[stop]], plan.position[stop]
    length = min(1 + int(uniform(random) * min(size, longest)), size)
    splits = 1 < length < size and uniform(random) < _SPLIT_CHANCE
    spared = 1 + below(random, size - length) if splits else 0
    before_split = 1 + below(random, length - 1) if splits else length
    span = length + spared
    least, most = max(position + span - 1 - size, 0), min(position, span) - 1
    for _ in range(least + below(random, most - least + 1)):
        stop = plan.previous[stop]
    for index in range(span):
        step.cut[index], stop = stop, plan.next[stop]
    for index in range(span):
        stop = step.cut[index]
        if plan.route_of[stop] != UNSERVED and not before_split <= index < before_split + spared:
            step.requests[step.count] = request_of(plan, stop)
            remove_request(plan, step.requests[step.count])
            step.count += 1


@helper
def ruin(plan: Plan, step: Step, seed: int, removals: float) -> None:
    """Commit, and cut one string from each of a few routes near a stop, served or not.

    The strings hold about `removals` stops in all, and their partners go with them.
    """
    commit(plan)
    step.count = 0
    random, neighbours = plan.random, plan.neighbours
    longest = min(removals + 2, plan.served / plan.vehicles)
    strings = 1 + int(uniform(random) * (4 * removals / (1 + longest) - 1))
    hops = 4 * strings if uniform(random) < _HOP_CHANCE else 0
    for turn in range(-1, hops + neighbours.count):
        if plan.edited.count >= strings:
            break
        if turn < 0:
            stop = seed
        elif turn < hops:  # Near either end of a removed request, where it could go instead.
            stop = step.requests[below(random, step.count)] if step.count else seed
            stop = delivery_of(plan, stop) if step.count and below(random, 2) else stop
            stop = neighbour(neighbours, stop, below(random, min(neighbours.count, _HOP_RANKS)))
        else:
            stop = neighbour(neighbours, seed, turn - hops)
        if plan.route_of[stop] != UNSERVED and not plan.edited.holds[plan.route_of[stop]]:
            _cut_around(plan, step, stop, longest)
    refresh(plan)


@inline
def sort_requests(plan: Plan, step: Step) -> None:
    """Into one of several orders, drawn at random."""
    requests, priorities = step.requests, step.priorities
    shuffle(plan.random, requests, step.count)
    row = below(plan.random, _ORDERS) * (plan.problem.customers + 1)
    for unsorted in range(1, step.count):
        for slot in range(unsorted, 0, -1):
            if priorities[row + requests[slot - 1]] >= priorities[row + requests[slot]]:
                break
            requests[slot - 1], requests[slot] = requests[slot], requests[slot - 1]


@inline
def _try_once(plan: Plan, step: Step, pickup: int, route: int, best: Places) -> Places:
    if route == UNSERVED or step.searched[route] == step.search or not plan.size[route]:
        return best
    step.searched[route] = step.search
    return best_on_route(plan, pickup, route, best, _BLINK_CHANCE)


@helper
def reinsert(plan: Plan, step: Step, pickup: int, limit: float, widely: bool) -> bool:
    """Put a request at its cheapest places below `limit`, if it has any.

    It tries the routes edited in this step and, if `widely`, those near either stop.
    """
    best = below_cost(limit)
    step.search += 1
    if widely and uniform(plan.random) < _FULL_SCAN_CHANCE:
        best = best_anywhere(plan, pickup, best, _BLINK_CHANCE)
    else:
        for index in range(plan.edited.count):
            best = _try_once(plan, step, pickup, plan.edited.items[index], best)
        for rank in range(min(_NEAREST, plan.neighbours.count) if widely else 0):
            for stop in (pickup, delivery_of(plan, pickup)):
                route = plan.route_of[neighbour(plan.neighbours, stop, rank)]
                best = _try_once(plan, step, pickup, route, best)
    if plan.vehicles < plan.fleet_limit:
        best = best_on_route(plan, pickup, spare_route(plan), best, 0.0)
    if best.pickup_anchor == NOWHERE:
        return False
    insert_request(plan, pickup, best.pickup_anchor, best.delivery_anchor)
    refresh(plan)
    return True
