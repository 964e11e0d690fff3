"""Putting the removed customers back, each at its cheapest place."""

import numpy as np

from vrptw_operators.ruin_recreate.draft import NEVER, Draft, put_after
from vrptw_operators.ruin_recreate.places import WIDTH, Places, anchor_of, learn
from vrptw_toolkit.plugin import (
    Floats,
    Instance,
    Plan,
    below,
    distance,
    helper,
    inline,
    route_end,
    route_start,
    shuffle,
    spare_route,
    travel_time,
    uniform,
)

_NOWHERE = 0
_ORDERS = 15
_BLINK_CHANCE = 0.01
_FULL_SCAN_CHANCE = 0.01
# A place that costs more than a few mean legs is more often beaten by an unlisted one.
_DEAR_LEGS = 3
_DEAR_FULL_SCAN_CHANCE = 0.1


def insertion_priorities(instance: Instance) -> Floats:
    """A row for each order of insertion. Repeating a row makes that order more likely."""
    nodes = np.arange(instance.customers + 1)
    far, due = instance.distance(0, nodes), instance.due
    at_random, tight = np.zeros(len(nodes)), instance.ready - due
    rows = [*[at_random, instance.demand] * 4, *[far, tight] * 2, -far, -instance.ready, due]
    return np.array(rows).reshape(_ORDERS * len(nodes))


@inline
def _overload(plan: Plan, draft: Draft, stop: int, route: int) -> float:
    demand = plan.problem.demand[stop]
    excess = plan.load[route] + demand - plan.problem.capacity[route]
    return draft.load_weight[route] * min(max(excess, 0.0), demand)


@inline
def _price(plan: Plan, draft: Draft, stop: int, anchor: int) -> float:
    problem, route, following = plan.problem, plan.route_of[anchor], plan.next[anchor]
    detour = distance(problem, anchor, stop) + distance(problem, stop, following)
    arrival = plan.departure[anchor] + travel_time(problem, anchor, stop)
    start = min(max(arrival, problem.ready[stop]), problem.due[stop])
    onward = start + problem.service[stop] + travel_time(problem, stop, following)
    warp = max(arrival - problem.due[stop], 0.0) + max(onward - plan.latest_arrival[following], 0.0)
    warp += plan.warp_before[anchor] + plan.warp_after[following]
    warp -= plan.warp_before[route_end(problem, route)]
    penalty = _overload(plan, draft, stop, route) + draft.time_weight[route] * warp
    return detour - plan.leg_distance[anchor] + penalty


@inline
def _floor(plan: Plan, draft: Draft, stop: int, anchor: int, detour: float) -> float:
    """The price with a guess at the detour, and as though travel took no time."""
    problem, route = plan.problem, plan.route_of[anchor]
    start = max(plan.departure[anchor], problem.ready[stop])
    latest = min(plan.latest_arrival[plan.next[anchor]] - problem.service[stop], problem.due[stop])
    delay = draft.time_weight[route] * max(start - latest, 0.0)
    return detour + delay + _overload(plan, draft, stop, route)


@helper
def _best_listed(
    plan: Plan, draft: Draft, places: Places, stop: int, least: float
) -> tuple[float, int]:
    """The cheapest place below `least`, among the gaps just cut and the customer's list."""
    best = _NOWHERE
    for index in range(draft.gaps):
        anchor = draft.gap_anchors[index]
        price = _price(plan, draft, stop, anchor)
        best = anchor if price < least else best
        least = min(price, least)
    for slot in range(stop * WIDTH, (stop + 1) * WIDTH):
        anchor = anchor_of(plan, places.table[slot])
        # This assumes the triangle inequality. The full scan does not, and makes up for it.
        detour = 2 * max(places.reach[slot] - plan.leg_distance[anchor], 0.0)
        if _floor(plan, draft, stop, anchor, detour) < least:
            price = _price(plan, draft, stop, anchor)
            best = anchor if price < least else best
            least = min(price, least)
    return least, best


@helper
def _best_anywhere(plan: Plan, draft: Draft, stop: int, least: float) -> tuple[float, int]:
    problem, best = plan.problem, _NOWHERE
    for index in range(plan.vehicles):
        route = plan.routes[index]
        overload = _overload(plan, draft, stop, route)
        anchor = route_start(problem, route)
        while overload < least and anchor != route_end(problem, route):
            if draft.time_weight[route] * (plan.departure[anchor] - problem.due[stop]) > least:
                break
            detour = distance(problem, anchor, stop) - plan.leg_distance[anchor]
            if detour < least and _floor(plan, draft, stop, anchor, detour) < least:
                price = _price(plan, draft, stop, anchor)
                if price < least:
                    least, best = price, anchor
            anchor = plan.next[anchor]
    return least, best


@inline
def _choose_place(
    plan: Plan, draft: Draft, places: Places, stop: int, limit: float
) -> tuple[float, int]:
    least, best = _best_listed(plan, draft, places, stop, limit)
    chance = uniform(plan.random)
    is_dear = least * plan.problem.customers > _DEAR_LEGS * plan.distance
    if best != _NOWHERE and chance > 1 - _BLINK_CHANCE:
        # A blink hides the best place, and looks again.
        hidden, departure = best, plan.departure[best]
        plan.departure[hidden] = NEVER
        least, best = _best_listed(plan, draft, places, stop, limit)
        plan.departure[hidden] = departure
    elif chance < (_DEAR_FULL_SCAN_CHANCE if is_dear else _FULL_SCAN_CHANCE):
        least, unlisted = _best_anywhere(plan, draft, stop, least)
        if unlisted != _NOWHERE:
            best = unlisted
            learn(plan, places, stop, best)
    if plan.vehicles < plan.fleet_limit:
        spare = route_start(plan.problem, spare_route(plan))
        price = _price(plan, draft, stop, spare)
        if price < least:
            least, best = price, spare
    return least, best


@inline
def _sort_absentees(plan: Plan, draft: Draft, priorities: Floats) -> None:
    absentees = draft.absentees
    shuffle(plan.random, absentees, draft.absent)
    row = below(plan.random, _ORDERS) * (plan.problem.customers + 1)
    for index in range(1, draft.absent):
        stop, slot = absentees[index], index
        while slot and priorities[row + absentees[slot - 1]] < priorities[row + stop]:
            absentees[slot] = absentees[slot - 1]
            slot -= 1
        absentees[slot] = stop


@helper
def reinsert(
    plan: Plan, draft: Draft, places: Places, priorities: Floats, allowance: float
) -> bool:
    """Place every absent customer, unless the step's change would pass `allowance`."""
    _sort_absentees(plan, draft, priorities)
    for turn in range(draft.absent):
        stop = draft.absentees[turn]
        price, anchor = _choose_place(plan, draft, places, stop, allowance - draft.change)
        if anchor == _NOWHERE:
            return False
        draft.change += price
        put_after(plan, draft, stop, anchor)
    return True
