"""Table 1, row 6."""

from vrptw_toolkit.plugin import (
    Move,
    Plan,
    distance,
    finish,
    head,
    is_customer,
    penalty_of,
    relocate,
    removal_distance,
    removal_penalty,
    supports,
    visit,
)


@supports("vrptw")
class GeniusExchange(Move):
    """A customer joins another route, and draws a later stop forward with it.

    The stops (before, other, after) become (stop, after, before, other).
    """

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        return (
            plan.route_of[stop] != plan.route_of[other]
            and is_customer(plan.problem, plan.previous[other])
            and is_customer(plan.problem, plan.next[other])
        )

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        problem, leg = plan.problem, plan.leg_distance
        before, after = plan.previous[other], plan.next[other]
        anchor = plan.previous[before]
        added = distance(problem, anchor, stop) + distance(problem, stop, after)
        added += distance(problem, after, before) + distance(problem, other, plan.next[after])
        return removal_distance(plan, stop) + added - leg[anchor] - leg[other] - leg[after]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        before, after = plan.previous[other], plan.next[other]
        trip = head(plan, plan.previous[before])
        for customer in (stop, after, before, other):
            trip = visit(plan, trip, customer)
        penalty = finish(plan, trip, plan.next[after])
        return removal_penalty(plan, stop) + penalty - penalty_of(plan, other)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        relocate(plan, stop, plan.previous[plan.previous[other]])
        relocate(plan, plan.next[other], stop)
