"""Algorithm 1 and Fig. 2 of the paper."""

from itertools import islice
from typing import Annotated

from vrptw_toolkit.plugin import About, Individual, Island, by_cost


def memetic(
    island: Island,
    parents: list[Individual],
    *,
    population: Annotated[int, About("N: individuals on each island.", low=1)] = 100,
    children: Annotated[int, About("N_c: children of each pair.", low=1)] = 20,
) -> list[Individual]:
    """The paper's Algorithm 1: each pair's best child may replace its first parent."""
    offspring = []
    for first, second in island.toolbox.select(parents):
        child = best_child(island, first, second, children)
        if child is not first:
            offspring.append((first, child))
        island.pulse()
    survivors: list[Individual] = island.toolbox.replace(parents, offspring)
    return survivors


def best_child(island: Island, first: Individual, second: Individual, children: int) -> Individual:
    """Lines 9 to 15, with Fig. 2 as the loop's body. Gives `first` if no child beats it."""
    toolbox, best = island.toolbox, first
    for child in islice(toolbox.mate(first, second), children):
        if child.infeasible:
            toolbox.repair(child)
        # The educated child competes before it is mutated, so it is never lost to its mutant.
        for change in (toolbox.educate, toolbox.mutate):
            if child.infeasible:
                break
            change(child)
            if not child.infeasible and island.cost(child) < best.cost:
                best = min(best, island.individual(child), key=by_cost)
    return best
