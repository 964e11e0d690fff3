"""Related removal (Shaw 1998)."""

from typing import Annotated

from vrptw_toolkit.plugin import (
    About,
    Plan,
    Step,
    below,
    is_out,
    neighbour,
    removal_count,
    take_out,
    uniform,
)


def related(
    plan: Plan,
    step: Step,
    *,
    greed: Annotated[float, About("1 draws any neighbour, and more the nearest.", low=1)] = 6.0,
) -> None:
    """Each customer is a neighbour of one already out: in time too, if `time_aware` is set."""
    take_out(plan, step, step.seed)
    for _ in range(removal_count(plan, step) - 1):
        known = step.absentees[below(plan.random, step.absent)]
        first = int(uniform(plan.random) ** greed * plan.neighbours.count)
        for rank in range(first, plan.neighbours.count):
            if not is_out(plan, neighbour(plan.neighbours, known, rank)):
                take_out(plan, step, neighbour(plan.neighbours, known, rank))
                break
