"""Record-to-record travel (Dueck 1993)."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Plan, Step


def record_to_record(
    plan: Plan,
    step: Step,
    *,
    scale: Annotated[float, About("The margin, in temperatures for each customer.", low=0)] = 0.02,
) -> float:
    """Any plan within a falling margin of the run's best, or no worse than the present one."""
    margin = scale * step.temperature * plan.problem.customers
    return max(step.best_cost + margin - step.cost, 0.0)
