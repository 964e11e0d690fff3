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


@supports("vrptw")
def insertion(
    island: Island,
    size: int,
    *,
    fleet_share: Annotated[
        float, About("The most of the run to spend on a smaller fleet.", low=0, high=1)
    ] = 0.35,
    patience: Patience = 0.75,
    perturbation: Perturbation = 1000,
) -> list[Individual]:
    """Cheapest insertion in random order, then ejection search while the fleet is too large."""
    starts = [_built(island, routes) for routes in island.starts or [()]]
    timer = island.timer(fleet_share)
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
