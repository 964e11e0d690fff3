"""What algorithms and migration schemes both want to know about a population."""

from collections.abc import Sequence
from statistics import fmean

from vrptw_toolkit.kernel.individual import Individual, by_cost


def spread(population: Sequence[Individual]) -> float:
    """The mean share of edges by which the others differ from the best: 0 once converged."""
    best, *others = sorted(population, key=by_cost)
    return fmean(best.difference(other) for other in others) if others else 0.0
