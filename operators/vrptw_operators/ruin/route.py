"""Route removal."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Plan, Step, take_string


def whole_route(
    plan: Plan,
    step: Step,
    *,
    longest: Annotated[int, About("The most customers removed.", low=1)] = 100,
) -> None:
    """All the customers of one route."""
    first = step.seed
    for _ in range(min(plan.position[first], longest) - 1):
        first = plan.previous[first]
    take_string(plan, step, first, longest)
