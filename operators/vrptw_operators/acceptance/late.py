"""Late acceptance (Burke and Bykov 2017)."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Plan, Step


def late(
    plan: Plan,
    step: Step,
    *,
    length: Annotated[
        int, About("Steps. A longer run can afford more.", low=1, high=10_000)
    ] = 2000,
) -> float:
    """Any plan no worse than the present one, or than that of some steps ago."""
    slot = step.number % length
    earlier = step.memory[slot] if step.number >= length else step.memory[0]
    step.memory[slot] = step.cost
    return max(earlier - step.cost, 0.0)
