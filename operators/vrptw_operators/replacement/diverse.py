"""A replacement that keeps the population from collapsing onto one plan."""

from typing import Annotated

import numpy as np

from vrptw_toolkit.plugin import About, Individual, Island, by_cost


def diverse(
    island: Island,
    population: list[Individual],
    offspring: list[tuple[Individual, Individual]],
    *,
    spacing: Annotated[
        float, About("The share of edges by which plans must differ at first.", low=0, high=1)
    ] = 0.1,
) -> list[Individual]:
    """A child replaces its first parent, unless it would crowd a better plan.

    The spacing shrinks to nothing as the run ends. A new best is always admitted.
    """
    least = spacing * (1 - island.progress) * island.instance.customers
    place = {id(individual): index for index, individual in enumerate(population)}
    successors = np.array([individual.successors for individual in population])
    for first, child in sorted(offspring, key=lambda pair: by_cost(pair[1])):
        index = place[id(first)]
        near = np.flatnonzero(np.count_nonzero(successors != child.successors, axis=1) <= least)
        if all(child.cost < population[other].cost for other in (index, *near)):
            population[index], successors[index] = child, child.successors
    return population
