"""Moves that keep each pickup before its delivery, on one route.

The load goes up and down along a route, so a changed route is priced by driving it.
"""

import math

from vrptw_toolkit.plugin import (
    NOWHERE,
    Move,
    Place,
    Plan,
    Rates,
    begin_proposal,
    cheapest_after,
    helper,
    inline,
    insert_task,
    insertion_distance,
    is_customer,
    no_place,
    price_proposal,
    propose,
    relocate,
    removal_distance,
    remove_task,
    route_start,
    supports,
)

_NOBODY = 0


@helper
def _drive(plan: Plan, old: int, new: int, anchor: int) -> tuple[float, float]:
    """The changes in a route's distance and penalty, if the task `new` took the places of `old`.

    With an `anchor`, the stop `old` comes to follow that instead.
    """
    partner, route = plan.problem.partner, plan.route_of[old]
    begin_proposal(plan, route)
    node = route_start(plan.problem, route)
    for _ in range(plan.size[route] + 1):
        stop = new if node == old else partner[new] if node == partner[old] and not anchor else node
        for visited in (stop, old if node == anchor else _NOBODY):
            if visited != _NOBODY and is_customer(plan.problem, visited):
                propose(plan, visited)
        node = plan.next[node]
    length, penalty = price_proposal(plan)
    return length - plan.length[route], penalty - plan.penalty[route]


@inline
def _anchor(plan: Plan, other: int, form: int) -> int:
    return other if form else plan.previous[other]


@helper
def _place(plan: Plan, task: int, other: int, form: int) -> Place:
    by_distance = Rates(1.0, 0.0, 0.0, 0.0)
    return cheapest_after(
        plan, by_distance, 0.0, task, _anchor(plan, other, form), no_place(math.inf)
    )


@supports("pdptw")
class PairRelocate(Move):
    """A request moves to another, feasible route: its pickup beside a neighbour, then its best."""

    forms = 2

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        route = plan.route_of[other]
        if (
            plan.problem.partner[stop] < 0
            or route == plan.route_of[stop]
            or plan.penalty[route] > 0
        ):
            return False
        return _place(plan, stop, other, form).anchor != NOWHERE

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _drive(plan, stop, _NOBODY, NOWHERE)[0] + _place(plan, stop, other, form).price

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _drive(plan, stop, _NOBODY, NOWHERE)[1]

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        place = _place(plan, stop, other, form)
        remove_task(plan, stop)
        insert_task(plan, stop, place)


@supports("pdptw")
class PairExchange(Move):
    """Two requests on different routes change places, pickup for pickup."""

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        both_pickups = plan.problem.partner[stop] > 0 and plan.problem.partner[other] > 0
        return both_pickups and plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _drive(plan, stop, other, NOWHERE)[0] + _drive(plan, other, stop, NOWHERE)[0]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _drive(plan, stop, other, NOWHERE)[1] + _drive(plan, other, stop, NOWHERE)[1]

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        for one, two in ((stop, other), (plan.problem.partner[stop], plan.problem.partner[other])):
            before = plan.previous[one]
            relocate(plan, one, two)
            relocate(plan, two, before)


@supports("pdptw")
class PairShift(Move):
    """One stop moves along its route to beside a neighbour, without passing its partner."""

    forms = 2

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        anchor, partner = _anchor(plan, other, form), plan.problem.partner[stop]
        if plan.route_of[stop] != plan.route_of[other] or anchor in (stop, plan.previous[stop]):
            return False
        return not partner or (plan.position[anchor] < plan.position[abs(partner)]) == (partner > 0)

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        anchor = _anchor(plan, other, form)
        return insertion_distance(plan, stop, anchor) + removal_distance(plan, stop)

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _drive(plan, stop, _NOBODY, _anchor(plan, other, form))[1]

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        relocate(plan, stop, _anchor(plan, other, form))
