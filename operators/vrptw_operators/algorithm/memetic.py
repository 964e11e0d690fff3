"""Algorithm 1 and Fig. 2 of the paper."""

from collections.abc import Iterable
from itertools import islice
from typing import Annotated

from vrptw_toolkit.plugin import About, Individual, Island, by_cost, spread

_FAR_FROM_CONVERGED = 0.2  # At this spread, about a tenth of the gains are still to come.


def memetic(
    island: Island,
    parents: list[Individual],
    *,
    population: Annotated[int, About("N: individuals on each island.", low=1)] = 100,
    children: Annotated[int, About("N_c: children of each pair.", low=1)] = 20,
) -> list[Individual]:
    """The paper's Algorithm 1: each pair's best child may replace its first parent."""
    island.advice = _advice(parents)
    return generation(island, parents, island.toolbox.select(parents), children)


def generation(
    island: Island,
    parents: list[Individual],
    pairs: Iterable[tuple[Individual, Individual]],
    children: int,
) -> list[Individual]:
    """Lines 8 to 17."""
    offspring = []
    for first, second in pairs:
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


def _advice(population: list[Individual]) -> str:
    if (differing := spread(population)) < _FAR_FROM_CONVERGED:
        return ""
    return (
        f"time ran out long before the search converged: its {len(population)} plans still differ "
        f"in {differing:.0%} of their edges. Use the default recipe, or --recipe ama, which fits "
        "its population to the time"
    )
