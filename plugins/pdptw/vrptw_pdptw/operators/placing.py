"""The cheapest feasible places for a request's two stops."""

from typing import NamedTuple

from vrptw_pdptw.pairing import delivery_of
from vrptw_toolkit.plugin import (
    Plan,
    distance,
    helper,
    inline,
    is_customer,
    route_end,
    route_start,
    travel_time,
    uniform,
)

NOWHERE = 0


class Places(NamedTuple):
    """What the two stops would follow. Until any are found, `cost` is the limit."""

    cost: float
    pickup_anchor: int
    delivery_anchor: int


@inline
def below_cost(limit: float) -> Places:
    return Places(limit, NOWHERE, NOWHERE)


@inline
def _leaving(plan: Plan, stop: int, arrival: float) -> float:
    return max(arrival, plan.problem.ready[stop]) + plan.problem.service[stop]


@inline
def _fits(plan: Plan, stop: int, last: int, clock: float, node: int) -> bool:
    """Whether the stop can come between `last`, which is left at `clock`, and `node`."""
    problem = plan.problem
    if problem.ready[stop] + problem.service[stop] > plan.latest_arrival[node]:
        return False
    arrival = clock + travel_time(problem, last, stop)
    onward = _leaving(plan, stop, arrival) + travel_time(problem, stop, node)
    return arrival <= problem.due[stop] and onward <= plan.latest_arrival[node]


@inline
def best_after(plan: Plan, pickup: int, anchor: int, best: Places, blink: float) -> Places:
    """With the pickup after `anchor`, try each place for the delivery. Some are blinked away."""
    problem, delivery = plan.problem, delivery_of(plan, pickup)
    room = problem.capacity[plan.route_of[anchor]] - problem.demand[pickup]
    arrival = plan.departure[anchor] + travel_time(problem, anchor, pickup)
    if arrival > problem.due[pickup] or plan.load_before[anchor] > room:
        return best
    last, node, clock = pickup, plan.next[anchor], _leaving(plan, pickup, arrival)
    leg, duration = distance(problem, pickup, node), travel_time(problem, pickup, node)
    detour = distance(problem, anchor, pickup) + leg - plan.leg_distance[anchor]
    # The two stops side by side are always tried, as a road may lead only through both.
    while clock <= problem.due[delivery]:
        if _fits(plan, delivery, last, clock, node):
            cost = detour + distance(problem, last, delivery) + distance(problem, delivery, node)
            if cost - leg < best.cost and (blink == 0 or uniform(plan.random) > blink):
                best = Places(cost - leg, anchor, last)
        if detour >= best.cost or not is_customer(problem, node):
            break
        if clock + duration > plan.latest_arrival[node] or plan.load_before[node] > room:
            break
        clock, last = _leaving(plan, node, clock + duration), node
        leg, duration, node = plan.leg_distance[last], plan.leg_time[last], plan.next[last]
    return best


@helper
def best_on_route(plan: Plan, pickup: int, route: int, best: Places, blink: float) -> Places:
    problem, delivery = plan.problem, delivery_of(plan, pickup)
    soonest = problem.ready[pickup] + problem.service[pickup]
    latest = min(problem.due[pickup], problem.due[delivery] - problem.service[pickup])
    anchor = route_start(problem, route)
    while anchor != route_end(problem, route) and plan.departure[anchor] <= latest:
        following = plan.next[anchor]
        if plan.latest_arrival[following] >= soonest:
            best = best_after(plan, pickup, anchor, best, blink)
        anchor = following
    return best


@helper
def best_anywhere(plan: Plan, pickup: int, best: Places, blink: float) -> Places:
    for index in range(plan.vehicles):
        best = best_on_route(plan, pickup, plan.routes[index], best, blink)
    return best
