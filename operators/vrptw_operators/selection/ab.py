"""Section 4.3."""

from vrptw_toolkit.plugin import Individual, Island


def ab(island: Island, population: list[Individual]) -> list[tuple[Individual, Individual]]:
    """AB-selection: everyone is the first parent once, and the second parent once."""
    ring = [population[index] for index in island.random.permutation(len(population))]
    return list(zip(ring, ring[1:] + ring[:1], strict=True))
