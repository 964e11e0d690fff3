"""Table 1, row 3."""

from vrptw_toolkit.plugin import (
    Move,
    Plan,
    inline,
    insertion_distance,
    insertion_penalty,
    relocate,
    removal_distance,
    removal_penalty,
    supports,
)


@inline
def anchor_beside(plan: Plan, other: int, form: int) -> int:
    return plan.previous[other] if form == 0 else other


@supports("vrptw")
class OutRelocate(Move):
    """A customer moves to another route, just before or just after a neighbour."""

    forms = 2

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        return plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        anchor = anchor_beside(plan, other, form)
        return removal_distance(plan, stop) + insertion_distance(plan, stop, anchor)

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        anchor = anchor_beside(plan, other, form)
        return removal_penalty(plan, stop) + insertion_penalty(plan, stop, anchor)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        relocate(plan, stop, anchor_beside(plan, other, form))
