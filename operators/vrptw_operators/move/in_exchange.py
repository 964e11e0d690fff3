"""Table 1, row 4."""

from vrptw_toolkit.plugin import (
    Move,
    Plan,
    distance,
    finish,
    head,
    is_customer,
    penalty_of,
    relocate,
    supports,
    visit,
)


@supports("vrptw")
class InExchange(Move):
    """The customers on either side of a stop change places."""

    uses_neighbours = False

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        problem = plan.problem
        return is_customer(problem, plan.previous[stop]) and is_customer(problem, plan.next[stop])

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        problem, leg = plan.problem, plan.leg_distance
        before, after = plan.previous[stop], plan.next[stop]
        added = distance(problem, plan.previous[before], after) + distance(problem, after, stop)
        added += distance(problem, stop, before) + distance(problem, before, plan.next[after])
        return added - leg[plan.previous[before]] - leg[before] - leg[stop] - leg[after]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        before, after = plan.previous[stop], plan.next[stop]
        trip = head(plan, plan.previous[before])
        for customer in (after, stop, before):
            trip = visit(plan, trip, customer)
        return finish(plan, trip, plan.next[after]) - penalty_of(plan, stop)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        before, after = plan.previous[stop], plan.next[stop]
        relocate(plan, after, plan.previous[before])
        relocate(plan, before, stop)
