"""The rules that end a run before its time limit: a stall, and a target cost."""

import math
from time import monotonic

from vrptw_toolkit.recipe.schema import RunSettings

_LEAST_GAIN = 1e-9  # as a share of the cost: the same plan may be summed in another order


class StoppingRules:
    """Neither counts in the first stage, whose plans may lack stops or have too many vehicles."""

    def __init__(self, run: RunSettings) -> None:
        self._stall_limit, self.target = run.stall_limit or math.inf, run.target_cost
        self._best: tuple[float, ...] | None = None
        self._stalls_at = math.inf
        self.is_on_target = False

    def note(self, cost: tuple[float, ...]) -> None:
        """The best of all the islands, once any is past its first stage."""
        best = self._best
        if best is None or cost < (*best[:-1], best[-1] - _LEAST_GAIN * abs(best[-1])):
            self._best, self._stalls_at = cost, monotonic() + self._stall_limit

    @property
    def are_met(self) -> bool:
        return self.is_on_target or monotonic() >= self._stalls_at
