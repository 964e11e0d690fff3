"""Threshold accepting (Dueck and Scheuer 1990)."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Plan, Step


def threshold(
    plan: Plan,
    step: Step,
    *,
    scale: Annotated[float, About("The threshold, in temperatures.", low=0)] = 1.0,
) -> float:
    """Any plan that is less than a falling threshold worse than the present one."""
    return scale * step.temperature
