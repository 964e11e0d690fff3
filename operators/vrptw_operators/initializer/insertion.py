"""The quickest way to a decent plan."""

from typing import Annotated

from vrptw_operators.initializer.construction import complete
from vrptw_operators.initializer.fleet import (
    Patience,
    Perturbation,
    RouteRemover,
    educated,
    minimise_fleet,
    wanted_fleet,
)
from vrptw_toolkit.plugin import About, Individual, Island, Routes, by_cost, supports

_DISTANCE_SECONDS = 4e-4  # times the customers squared
_MOST_GENEROUS = 1.7


@supports("vrptw")
def insertion(
    island: Island,
    size: int,
    *,
    fleet_share: Annotated[
        float, About("Of the run, for a smaller fleet. Small instances get more.", low=0, high=1)
    ] = 0.35,
    patience: Patience = 0.75,
    perturbation: Perturbation = 1000,
) -> list[Individual]:
    """Cheapest insertion in random order, then ejection search while the fleet is too large."""
    starts = [_built(island, routes) for routes in island.starts or [()]]
    # A small instance needs little time for its distance, and leaves more for the fleet.
    spare = 1 - _DISTANCE_SECONDS * island.instance.customers**2 / max(island.timer().seconds, 1e-9)
    timer = island.timer(max(fleet_share, min(spare, _MOST_GENEROUS * fleet_share, 0.9)))
    first = minimise_fleet(
        island, min(starts, key=by_cost), timer, patience=patience, perturbation=perturbation
    )
    population = [educated(island, first)]
    vehicles = max(first.vehicles, wanted_fleet(island))
    timer = island.timer(fleet_share / 2)
    while len(population) < size:
        member = population[0]
        if not timer.expired:
            remover = RouteRemover(island, _built(island, ()), perturbation)
            member = (
                educated(island, remover.best) if remover.reduce_to(vehicles, timer) else member
            )
        population.append(member)
        island.pulse()
    return population


def _built(island: Island, routes: Routes) -> Individual:
    return educated(island, island.individual(complete(island, routes)))
