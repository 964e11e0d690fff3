"""Line 17 of Algorithm 1."""

from vrptw_toolkit.plugin import Individual, Island


def parent(
    island: Island, population: list[Individual], offspring: list[tuple[Individual, Individual]]
) -> list[Individual]:
    """The paper's rule: a child replaces its first parent, if it is better."""
    place = {id(individual): index for index, individual in enumerate(population)}
    for first, child in offspring:
        index = place[id(first)]
        if child.cost < population[index].cost:
            population[index] = child
    return population
