"""Table 1, row 1."""

from vrptw_toolkit.plugin import (
    Move,
    Plan,
    distance,
    finish,
    head,
    inline,
    penalty_of,
    supports,
    swap_tails,
)


@inline
def _cuts(plan: Plan, stop: int, other: int, form: int) -> tuple[int, int]:
    """The nodes to cut after, so that `other` comes to follow `stop`, or to precede it."""
    return (stop, plan.previous[other]) if form == 0 else (plan.previous[stop], other)


@supports("vrptw")
class TwoOptStar(Move):
    """2-opt*: two routes exchange their tails."""

    forms = 2

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        return plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        first, second = _cuts(plan, stop, other, form)
        added = distance(plan.problem, first, plan.next[second])
        added += distance(plan.problem, second, plan.next[first])
        return added - plan.leg_distance[first] - plan.leg_distance[second]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        first, second = _cuts(plan, stop, other, form)
        penalty = finish(plan, head(plan, first), plan.next[second])
        penalty += finish(plan, head(plan, second), plan.next[first])
        return penalty - penalty_of(plan, first) - penalty_of(plan, second)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        first, second = _cuts(plan, stop, other, form)
        swap_tails(plan, first, second)
