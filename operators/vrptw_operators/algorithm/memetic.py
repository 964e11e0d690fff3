"""Algorithm 1 and Fig. 2 of the paper."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Individual, Island, breed, spread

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
    return breed(island, parents, island.toolbox.select(parents), children)


def _advice(population: list[Individual]) -> str:
    if (differing := spread(population)) < _FAR_FROM_CONVERGED:
        return ""
    return (
        f"time ran out long before the search converged: its {len(population)} plans still differ "
        f"in {differing:.0%} of their edges. Use the default recipe, or --recipe ama, which fits "
        "its population to the time"
    )
