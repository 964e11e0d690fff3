"""Who leaves. Emigrants are copies: they also stay in their own population."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Individual, Island, by_cost

Count = Annotated[int, About("How many to send.", low=1)]


def best(island: Island, population: list[Individual], *, count: Count = 1) -> list[Individual]:
    """Send the best."""
    return sorted(population, key=by_cost)[:count]


def at_random(
    island: Island, population: list[Individual], *, count: Count = 1
) -> list[Individual]:
    """Send some drawn at random."""
    return [population[index] for index in island.random.permutation(len(population))[:count]]
