"""Ruin-and-recreate over requests, under a temperature."""

import math
from typing import Annotated

from vrptw_pdptw.operators.steps import Step, new_step, reinsert, ruin, sort_requests
from vrptw_toolkit.plugin import (
    About,
    Island,
    Plan,
    below,
    helper,
    kernel,
    rollback,
    supports,
    uniform,
)

_REMOVALS = 14.0


@supports("pdptw")
def pair_ruin_recreate(
    island: Island,
    plan: Plan,
    *,
    steps: Annotated[int, About("How many times.", low=0, high=10**4)] = 20,
) -> None:
    """Remove nearby requests and reinsert them, keeping each change that pays."""
    limit, plan.fleet_limit = plan.fleet_limit, plan.vehicles
    wander(plan, island.scratch(new_step), steps, 0.0, 0.0)
    plan.fleet_limit = limit


@helper
def _recreate(plan: Plan, step: Step, most: float) -> bool:
    """Place every removed request, unless the plan's distance would pass `most`."""
    sort_requests(plan, step)
    for turn in range(step.count):
        if not reinsert(plan, step, step.requests[turn], most - plan.distance, True):
            return False
    return not plan.infeasible


@kernel
def wander(plan: Plan, step: Step, steps: int, temperature: float, goal: float) -> int:
    """Take steps until the distance is below `goal`. Returns how many are left."""
    while steps > 0 and plan.vehicles:
        steps -= 1
        most = plan.distance - temperature * math.log(uniform(plan.random))
        ruin(plan, step, 1 + below(plan.random, plan.problem.customers), _REMOVALS)
        if not _recreate(plan, step, most):
            rollback(plan)
        elif plan.distance < goal:
            break
    return steps
