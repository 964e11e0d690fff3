"""Paired tests. scipy has them too, but numba would then load it at the start of every run."""

import math
from collections.abc import Sequence

import numpy as np

_MOST_EXACT = 200  # pairs


def signed_rank_p(differences: Sequence[float]) -> float:
    """Wilcoxon's two-sided p-value. Zeros are dropped, and ties share their mean rank."""
    values = np.array([value for value in differences if value])
    _, group, counts = np.unique(np.abs(values), return_inverse=True, return_counts=True)
    ranks = (2 * counts.cumsum() - counts + 1)[group]  # doubled, which makes them whole
    lesser = min(ranks[values > 0].sum(), ranks[values < 0].sum())
    if len(values) > _MOST_EXACT:
        spread = math.sqrt((ranks.astype(float) ** 2).sum()) / 2
        return math.erfc((ranks.sum() / 2 - lesser) / spread / math.sqrt(2))
    chances = np.ones(1)  # of each sum of ranks, when every sign is a coin's toss
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return min(2 * float(chances[: lesser + 1].sum()), 1.0)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction for making all these tests at once."""
    corrected, floor = list(p_values), 0.0
    for place, index in enumerate(np.argsort(p_values)):
        corrected[index] = floor = min(max(floor, p_values[index] * (len(p_values) - place)), 1.0)
    return corrected
