"""DEAP's own selection operators, made to choose pairs."""

from typing import Annotated

from deap import tools

from vrptw_toolkit.plugin import About, Individual, Island

Pairs = list[tuple[Individual, Individual]]


def tournament(
    island: Island,
    population: list[Individual],
    *,
    size: Annotated[int, About("Entrants in each tournament.", low=1)] = 2,
) -> Pairs:
    """Each parent is the best of a few, drawn at random."""
    return _paired(tools.selTournament(population, 2 * len(population), tournsize=size))


def at_random(island: Island, population: list[Individual]) -> Pairs:
    """Each parent is drawn at random."""
    return _paired(tools.selRandom(population, 2 * len(population)))


def _paired(parents: list[Individual]) -> Pairs:
    return list(zip(parents[::2], parents[1::2], strict=True))
