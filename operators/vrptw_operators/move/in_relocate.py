"""Table 1, row 5."""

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
class InRelocate(Move):
    """A customer moves one place later on its route."""

    uses_neighbours = False

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        return is_customer(plan.problem, plan.next[stop])

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        problem, leg = plan.problem, plan.leg_distance
        before, after = plan.previous[stop], plan.next[stop]
        added = distance(problem, before, after) + distance(problem, after, stop)
        added += distance(problem, stop, plan.next[after])
        return added - leg[before] - leg[stop] - leg[after]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        after = plan.next[stop]
        trip = visit(plan, visit(plan, head(plan, plan.previous[stop]), after), stop)
        return finish(plan, trip, plan.next[after]) - penalty_of(plan, stop)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        relocate(plan, stop, plan.next[stop])
