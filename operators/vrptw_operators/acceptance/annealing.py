"""Simulated annealing."""

import math

from vrptw_toolkit.plugin import Plan, Step, uniform


def annealing(plan: Plan, step: Step) -> float:
    """A worse plan is taken by chance, and less often as the temperature falls."""
    return -step.temperature * math.log(uniform(plan.random))
