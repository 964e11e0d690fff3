"""What becomes of an immigrant (Table 2).

Plans are compared by cost, so a smaller fleet wins before distance does. No policy
gives up an island's best for a worse plan, or lets in a larger fleet than it replaces.
"""

from itertools import islice

from vrptw_toolkit.plugin import Individual, Island, by_cost

Population = list[Individual]


def replace_best(island: Island, population: Population, immigrant: Individual) -> Population:
    """The immigrant replaces the island's best, if it is better."""
    return _replace(population, min(population, key=by_cost), immigrant)


def replace_worst(island: Island, population: Population, immigrant: Individual) -> Population:
    """The immigrant replaces the island's worst."""
    return _replace(population, max(population, key=by_cost), immigrant)


def replace_random(island: Island, population: Population, immigrant: Individual) -> Population:
    """The immigrant replaces an individual drawn at random."""
    return _replace(population, _anyone(island, population), immigrant)


def join(island: Island, population: Population, immigrant: Individual) -> Population:
    """The immigrant is added. It is for algorithms that trim their own population."""
    return [*population, immigrant]


def cross_with_best(island: Island, population: Population, immigrant: Individual) -> Population:
    """The immigrant replaces the island's best if it is better, or else their child may."""
    best = min(population, key=by_cost)
    rival = immigrant if immigrant.cost < best.cost else _child(island, best, immigrant)
    return _replace(population, best, rival)


def cross_with_random(island: Island, population: Population, immigrant: Individual) -> Population:
    """An individual drawn at random gives way to its child with the immigrant, if feasible."""
    parent = _anyone(island, population)
    return _replace(population, parent, _child(island, parent, immigrant))


def _anyone(island: Island, population: Population) -> Individual:
    return population[island.random.integers(len(population))]


def _child(island: Island, first: Individual, second: Individual) -> Individual:
    """One child by the island's own operators, or `first` if it cannot be repaired."""
    for plan in islice(island.toolbox.mate(first, second), 1):
        if plan.infeasible:
            island.toolbox.repair(plan)
        if not plan.infeasible:
            island.toolbox.educate(plan)
            return island.individual(plan)
    return first


def _replace(population: Population, old: Individual, new: Individual) -> Population:
    is_best = old is min(population, key=by_cost)
    if new.cost < old.cost or (not is_best and new.cost[0] == old.cost[0] and new != old):
        population[[id(member) for member in population].index(id(old))] = new
    return population
