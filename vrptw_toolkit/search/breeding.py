"""What algorithms and migration schemes do with a population."""

from collections.abc import Iterable, Sequence
from itertools import islice
from statistics import fmean

from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.state.individual import Individual, by_cost


def spread(population: Sequence[Individual]) -> float:
    """The mean share of edges by which the others differ from the best: 0 once converged."""
    best, *others = sorted(population, key=by_cost)
    return fmean(best.difference(other) for other in others) if others else 0.0


def breed(
    island: Island,
    parents: list[Individual],
    pairs: Iterable[tuple[Individual, Individual]],
    children: int,
) -> list[Individual]:
    """One generation: lines 8 to 17 of the paper's Algorithm 1. Returns the survivors."""
    offspring = []
    for first, second in pairs:
        child = _best_child(island, first, second, children)
        if child is not first:
            offspring.append((first, child))
        island.pulse()
    survivors: list[Individual] = island.toolbox.replace(parents, offspring)
    return survivors


def _best_child(island: Island, first: Individual, second: Individual, children: int) -> Individual:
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
