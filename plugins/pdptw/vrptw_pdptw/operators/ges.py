"""The first population: a plan by insertion, then one route fewer at a time."""

from functools import partial
from typing import Annotated

from vrptw_pdptw.operators import REMOVALS
from vrptw_pdptw.operators.pool import gathered, place_pooled
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    Timer,
    Walk,
    educated,
    feasible_plan,
    first_plan,
    minimise_fleet,
    supports,
)

_STEPS_PER_PULSE, _SCRAMBLING_STEPS = 60, 200


@supports("pdptw")
def pair_ges(
    island: Island,
    size: int,
    *,
    fleet_share: Annotated[float, About("Of the run, for a smaller fleet.", low=0, high=1)] = 0.65,
    patience: Annotated[
        float, About("Stop early after this share of the stage without a gain.", low=0, high=1)
    ] = 0.7,
) -> list[Individual]:
    """Guided ejection search over requests, with ruin-and-recreate between the ejections."""
    if not (start := first_plan(island, partial(feasible_plan, island))):
        return []
    instance, timer = island.instance, island.timer(fleet_share)
    target = 1 if instance.objective == "fleet" else instance.vehicles or instance.customers
    least = minimise_fleet(island, start, _Remover, timer, target=target, patience=patience)
    population = [educated(island, least)]
    while len(population) < size:
        plan, walk = island.load(population[-1]), island.scratch(Walk)
        walk.wander(_SCRAMBLING_STEPS, temperature=plan.distance / plan.served, removals=REMOVALS)
        population.append(island.individual(plan))
        island.pulse()
    return population


class _Remover:
    """Tries to serve everyone without the shortest route of a plan."""

    shortens = True

    def __init__(self, island: Island, start: Individual) -> None:
        self._island = island
        self.restart(start)

    def restart(self, start: Individual) -> None:
        self.best, routes, random = start, start.routes, self._island.random
        routes.remove(min(routes, key=lambda route: (len(route), random.random())))
        self._pool = gathered(self._island, routes)

    def reduce_to(self, vehicles: int, *timers: Timer) -> bool:
        while self.best.vehicles > vehicles and not any(timer.expired for timer in timers):
            self._island.pulse()
            if place_pooled(self._island, self._pool, _STEPS_PER_PULSE):
                self.restart(self._island.individual(self._island.plan))
        return self.best.vehicles <= vehicles
