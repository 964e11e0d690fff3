"""Worst removal (Ropke and Pisinger 2006), by tournament, so that a step need sort nothing."""

import math
from typing import Annotated

from vrptw_toolkit.plugin import (
    About,
    Plan,
    Step,
    below,
    is_out,
    neighbour,
    removal_count,
    removal_distance,
    take_out,
)


def worst(
    plan: Plan,
    step: Step,
    *,
    draws: Annotated[int, About("Customers compared for each removal.", low=1, high=1000)] = 5,
    nearby: Annotated[bool, About("Draw from the seed's neighbours, and not from all.")] = True,
) -> None:
    """The customers with the longest detours."""
    neighbours = plan.neighbours.count if nearby else 0
    for _ in range(removal_count(plan, step)):
        chosen, least = step.seed, math.inf
        for _ in range(draws):
            if neighbours:
                stop = neighbour(plan.neighbours, step.seed, below(plan.random, neighbours))
            else:
                stop = 1 + below(plan.random, plan.problem.customers)
            if not is_out(plan, stop) and removal_distance(plan, stop) < least:
                chosen, least = stop, removal_distance(plan, stop)
        take_out(plan, step, chosen)
