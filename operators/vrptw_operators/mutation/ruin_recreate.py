"""Ruin-and-recreate as a mutation."""

from typing import Annotated

from vrptw_operators.ruin_recreate.cooling import Removals
from vrptw_operators.ruin_recreate.walk import (
    STRICT_WEIGHT,
    new_tours,
    new_walk,
    set_all_weights,
    take_steps,
)
from vrptw_toolkit.plugin import About, Island, Plan, kernel, refresh, supports, touch


@supports("vrptw")
def ruin_recreate(
    island: Island,
    plan: Plan,
    *,
    steps: Annotated[int, About("How many times.", low=0, high=10**5)] = 20,
    removals: Removals = 10.0,
) -> None:
    """Remove strings of nearby customers and reinsert them, keeping each change that pays."""
    walk = island.scratch(new_walk)
    set_all_weights(walk, STRICT_WEIGHT)
    walk.strict, walk.removals = True, removals
    walk.best_vehicles, walk.best_distance, walk.feasible_length = 0, 0.0, 1  # Record nothing.
    limit, plan.fleet_limit = plan.fleet_limit, plan.vehicles
    _touch_all(plan)
    take_steps(plan, walk, steps, 0.0, *island.scratch(new_tours))
    plan.fleet_limit = limit


@kernel
def _touch_all(plan: Plan) -> None:
    """The steps keep no record for `rollback`, which a crossover needs for its next child."""
    for index in range(plan.vehicles):
        touch(plan, plan.routes[index])
    refresh(plan)
