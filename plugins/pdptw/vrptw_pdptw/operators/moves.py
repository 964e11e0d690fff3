"""Moves that keep each pickup before its delivery, on one route.

The load goes up and down along a route, so a changed route is priced by driving it.
"""

import math

from vrptw_pdptw.operators.placing import NOWHERE, Places, below_cost, best_after
from vrptw_pdptw.pairing import delivery_of, insert_request, remove_request, request_of
from vrptw_toolkit.plugin import (
    Move,
    Plan,
    distance,
    head,
    helper,
    inline,
    insertion_distance,
    is_customer,
    relocate,
    removal_distance,
    route_penalty,
    route_start,
    supports,
    travel_time,
    visit,
)

_NOBODY = 0


@helper
def _drive(plan: Plan, old: int, new: int, shifted: int, anchor: int) -> tuple[float, float]:
    """The changes in a route's distance and penalty, from one of two edits.

    The request `new`, if any, takes the places of the request `old`. Or else the stop `shifted`
    comes to follow `anchor`.
    """
    problem, route = plan.problem, plan.route_of[old if old else shifted]
    node = route_start(problem, route)
    trip, length, peak = head(plan, node), 0.0, 0.0
    for _ in range(plan.size[route] + 1):
        stop = node if is_customer(problem, node) and node != shifted else _NOBODY
        if old and node == old:
            stop = new
        elif old and node == delivery_of(plan, old):
            stop = delivery_of(plan, new)
        for visited in (stop, shifted if node == anchor else _NOBODY):
            if visited != _NOBODY:
                length += distance(problem, trip.node, visited)
                trip = visit(plan, trip, visited)
                peak = max(peak, trip.load)
        node = plan.next[node]
    if not is_customer(problem, trip.node):
        return -plan.length[route], -plan.penalty[route]
    length += distance(problem, trip.node, node)
    warp = trip.warp + max(
        trip.clock + travel_time(problem, trip.node, node) - problem.due[node], 0
    )
    return length - plan.length[route], route_penalty(plan, route, peak, warp) - plan.penalty[route]


@inline
def _replace(plan: Plan, old: int, new: int) -> tuple[float, float]:
    return _drive(plan, old, new, _NOBODY, NOWHERE)


@inline
def _anchor(plan: Plan, other: int, form: int) -> int:
    return other if form else plan.previous[other]


@helper
def _places(plan: Plan, pickup: int, other: int, form: int) -> Places:
    return best_after(plan, pickup, _anchor(plan, other, form), below_cost(math.inf), 0.0)


@supports("pdptw")
class PairRelocate(Move):
    """A request moves to another, feasible route: its pickup beside a neighbour, then its best."""

    forms = 2

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        route = plan.route_of[other]
        if not delivery_of(plan, stop) or route == plan.route_of[stop] or plan.penalty[route] > 0:
            return False
        return _places(plan, stop, other, form).pickup_anchor != NOWHERE

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _replace(plan, stop, _NOBODY)[0] + _places(plan, stop, other, form).cost

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _replace(plan, stop, _NOBODY)[1]

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        places = _places(plan, stop, other, form)
        remove_request(plan, stop)
        insert_request(plan, stop, places.pickup_anchor, places.delivery_anchor)


@supports("pdptw")
class PairExchange(Move):
    """Two requests on different routes change places, pickup for pickup."""

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        both_pickups = delivery_of(plan, stop) != 0 and delivery_of(plan, other) != 0
        return both_pickups and plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _replace(plan, stop, other)[0] + _replace(plan, other, stop)[0]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _replace(plan, stop, other)[1] + _replace(plan, other, stop)[1]

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        for one, two in ((stop, other), (delivery_of(plan, stop), delivery_of(plan, other))):
            before = plan.previous[one]
            relocate(plan, one, two)
            relocate(plan, two, before)


@supports("pdptw")
class PairShift(Move):
    """One stop moves along its route to beside a neighbour, without passing its partner."""

    forms = 2

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        anchor, delivery = _anchor(plan, other, form), delivery_of(plan, stop)
        if plan.route_of[stop] != plan.route_of[other] or anchor in (stop, plan.previous[stop]):
            return False
        if delivery:
            return plan.position[anchor] < plan.position[delivery]
        return plan.position[anchor] >= plan.position[request_of(plan, stop)]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        anchor = _anchor(plan, other, form)
        return insertion_distance(plan, stop, anchor) + removal_distance(plan, stop)

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _drive(plan, _NOBODY, _NOBODY, stop, _anchor(plan, other, form))[1]

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        relocate(plan, stop, _anchor(plan, other, form))
