"""The quickest way to a decent plan."""

from functools import partial
from typing import Annotated, Any, Literal

from vrptw_operators.initializer.by_lns import fleet_plan, fleet_population, with_variations
from vrptw_operators.initializer.route_removers import (
    AlternatingRemover,
    EjectingRemover,
    Patience,
    Perturbation,
    wanted_fleet,
)
from vrptw_operators.initializer.savings import savings_routes
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    PoolingRemover,
    Routes,
    Timer,
    educated,
    feasible_plan,
    first_plan,
    handles_fleets,
    is_large,
    minimise_fleet,
    perturb,
    supports,
)

_DISTANCE_SECONDS = 4e-4  # times the customers squared
_PERTURBATION, _SCRAMBLING = 1000, 50_000


@handles_fleets()
@supports("vrptw", "pdptw")
def insertion(
    island: Island,
    size: int,
    *,
    fleet_share: Annotated[
        float, About("The share of the run for route minimisation.", low=0, high=1)
    ] = 0.35,
    small_factor: Annotated[
        float, About("A small instance gets up to so many times that share.", low=1)
    ] = 1.7,
    patience: Patience = 0.75,
    remover: Annotated[
        Literal["both", "ejection", "bank"],
        About("Ejection search, the request bank, or each in turn. Pairs and fleets use the bank."),
    ] = "both",
    perturbation: Perturbation = _PERTURBATION,
) -> list[Individual]:
    """Cheapest insertion in random order, or savings if it is large. Then it removes routes."""
    if island.instance.has_fleet:
        return fleet_population(island, size, island.timer(fleet_share), patience)
    if not (start := first_plan(island, partial(_educated_plan, island))):
        return []
    # A small instance needs little time for its distance, and leaves more for the fleet.
    spare = 1 - _DISTANCE_SECONDS * island.instance.customers**2 / max(island.timer().seconds, 1e-9)
    timer = island.timer(max(fleet_share, min(spare, small_factor * fleet_share, 0.9)))
    new_remover, target = _remover(island, remover, perturbation), wanted_fleet(island)
    first = minimise_fleet(island, start, new_remover, timer, target=target, patience=patience)
    first = first if is_large(island.plan) else educated(island, first)
    if island.plan.problem.paired:
        return with_variations(island, first, size)
    timer = island.timer(fleet_share / 2)
    population = [first]
    while len(population) < size:
        population.append(
            first if timer.expired else educated(island, another_plan(island, first, timer))
        )
        island.pulse()
    return population


def another_plan(island: Island, best: Individual, timer: Timer) -> Individual:
    """An unrelated plan of the same rank, or failing that a scrambled copy."""
    if island.instance.has_fleet:
        fresh = fleet_plan(island, (), timer, 1.0)
        return fresh if fresh.cost[0] <= best.cost[0] else best
    if start := feasible_plan(island, (), timer):
        remover = _remover(island, "ejection", _PERTURBATION)(island, start)
        if remover.reduce_to(max(best.vehicles, wanted_fleet(island)), timer):
            return remover.best
    plan = island.load(best)
    perturb(plan, _SCRAMBLING)
    return island.individual(plan)


def _remover(island: Island, name: str, perturbation: int) -> Any:
    if name == "bank" or island.plan.problem.paired:
        return PoolingRemover
    kind = AlternatingRemover if name == "both" else EjectingRemover
    return partial(kind, perturbation=perturbation)


def _educated_plan(island: Island, routes: Routes, timer: Timer) -> Individual | None:
    plan = island.plan
    if not routes and is_large(plan) and not (plan.rules.count or plan.problem.paired):
        routes = savings_routes(island)
    individual = feasible_plan(island, routes, timer)
    return individual and educated(island, individual)
