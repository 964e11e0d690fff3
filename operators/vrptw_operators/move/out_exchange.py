"""Table 1, row 2."""

from vrptw_toolkit.plugin import (
    Move,
    Plan,
    finish,
    head,
    inline,
    penalty_of,
    relocate,
    replacement_distance,
    supports,
    visit,
)


@inline
def _replacement_penalty(plan: Plan, old: int, new: int) -> float:
    trip = visit(plan, head(plan, plan.previous[old]), new)
    return finish(plan, trip, plan.next[old]) - penalty_of(plan, old)


@supports("vrptw")
class OutExchange(Move):
    """Two customers on different routes change places."""

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        return plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return replacement_distance(plan, stop, other) + replacement_distance(plan, other, stop)

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        return _replacement_penalty(plan, stop, other) + _replacement_penalty(plan, other, stop)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        before = plan.previous[stop]
        relocate(plan, stop, other)
        relocate(plan, other, before)
