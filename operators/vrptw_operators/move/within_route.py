"""The general forms of in-relocate and in-exchange, for any two places on one route.

Their distance is priced in O(1), and their penalty by driving the stops in between.
"""

from vrptw_operators.move.out_relocate import OutRelocate, anchor_beside
from vrptw_toolkit.plugin import (
    Move,
    Plan,
    finish,
    head,
    penalty_of,
    relocate,
    replacement_distance,
    supports,
    visit,
    visit_all,
)


@supports("vrptw")
class RouteRelocate(OutRelocate):
    """A customer moves along its own route, to just before or just after a neighbour."""

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        anchor = anchor_beside(plan, other, form)
        stays = anchor == stop or anchor == plan.previous[stop]
        return plan.route_of[stop] == plan.route_of[other] and not stays

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        anchor = anchor_beside(plan, other, form)
        before, after = plan.previous[stop], plan.next[stop]
        if plan.position[anchor] < plan.position[stop]:
            trip = visit(plan, head(plan, anchor), stop)
            penalty = finish(plan, visit_all(plan, trip, plan.next[anchor], before), after)
        else:
            trip = visit_all(plan, head(plan, before), after, anchor)
            penalty = finish(plan, visit(plan, trip, stop), plan.next[anchor])
        return penalty - penalty_of(plan, stop)


@supports("vrptw")
class RouteExchange(Move):
    """Two customers on one route, with others between them, change places."""

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        apart = abs(plan.position[stop] - plan.position[other])
        return plan.route_of[stop] == plan.route_of[other] and apart > 1

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return replacement_distance(plan, stop, other) + replacement_distance(plan, other, stop)

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        early, late = (stop, other) if plan.position[stop] < plan.position[other] else (other, stop)
        trip = visit(plan, head(plan, plan.previous[early]), late)
        trip = visit_all(plan, trip, plan.next[early], plan.previous[late])
        return finish(plan, visit(plan, trip, early), plan.next[late]) - penalty_of(plan, stop)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        before = plan.previous[stop]
        relocate(plan, stop, other)
        relocate(plan, other, before)
