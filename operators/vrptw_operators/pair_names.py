"""Released names for pickup and delivery, which the general operators now serve."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from vrptw_operators.algorithm.hybrid import Hybrid
from vrptw_operators.crossover.srex import srex
from vrptw_operators.initializer.insertion import insertion
from vrptw_operators.initializer.route_removers import Patience
from vrptw_toolkit.plugin import About, Individual, Island, Plan, by_cost, supports

_FOR_PAIRS = Hybrid(
    length_exponent=0,
    removals=14,
    removals_exponent=0,
    pulse_steps=66,
    fewest_runs=2,
    breeding=0.03,
    children=10,
    stall=3,
    long_runs=1,
    short_run_steps=0,
    team=1,
)


@supports("pdptw")
def pair_annealing(
    island: Island,
    plans: list[Individual],
    *,
    effort: Annotated[float, About("As that of `hybrid`.", low=1e-6)] = 1.5,
    hot: Annotated[float, About("The first temperature, in mean legs.", low=1e-6)] = 8.0,
    cold: Annotated[float, About("The last temperature, in mean legs.", low=1e-6)] = 0.1,
) -> list[Individual]:
    """`hybrid`, with values for pairs. The recipe `pdptw` shows them."""
    hybrid = replace(_FOR_PAIRS, effort=effort, hot=hot, cold=cold)
    run = island.memory.pop("pair-annealing", None)  # from a checkpoint of version 2 or older
    if run and run["begins"] <= island.progress < run["ends"]:
        budget = island.memory["hybrid"] = hybrid.divide_time(island, min(plans, key=by_cost))
        budget["cycle"] = hybrid.start(island.adopt(run["current"]), run["begins"], run["ends"])
    return hybrid(island, plans)


@supports("pdptw")
def pair_ges(
    island: Island,
    size: int,
    *,
    fleet_share: Annotated[
        float, About("The share of the run for route minimisation.", low=0, high=1)
    ] = 0.65,
    patience: Patience = 0.7,
) -> list[Individual]:
    """`insertion`, with values for pairs."""
    return insertion(island, size, fleet_share=fleet_share, small_factor=1, patience=patience)


@supports("pdptw")
def pair_srex(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    routes: Annotated[int, About("The most routes exchanged in one child.", low=1)] = 5,
) -> Iterator[Plan]:
    """`srex`, for pairs only."""
    return srex(island, first, second, routes=routes)
