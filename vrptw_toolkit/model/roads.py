"""The least that it takes to get from a vehicle's start to each node, and from there to its end."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.fleet import Kind
from vrptw_toolkit.model.instance import Instance

Measure = Literal["distance", "travel_time"]
_MOST_LEGS = 20_000_000  # to look at in all: more would hold up the search for the sake of a proof
_COST_OF_MEASURING = 5  # a leg, in looks


def are_straight(kind: Kind) -> bool:
    """Whether its legs are unrounded straight lines, which no detour can beat."""
    instance, own = kind.instance, kind.instance.profiles.get(kind.vehicle.profile or "", {})
    matrices = (
        instance.distances,
        instance.travel_times,
        *map(own.get, ("distances", "travel_times")),
    )
    return instance.rounding == "exact" and all(matrix is None for matrix in matrices)


class DirectRoads:
    """The legs of a trip to one stop. Vehicles that share roads and depots share the work."""

    _most_kept: float = 4_000_000  # figures, as a large day may have hundreds of depots

    def __init__(self, instance: Instance) -> None:
        self.nodes = np.arange(instance.nodes)
        self._known: dict[tuple[object, ...], Numbers] = {}

    def out_and_home(self, kind: Kind, measure: Measure) -> tuple[Numbers, Numbers]:
        unit = _pace(kind, measure)
        if (
            measure == "travel_time"
            and kind.instance.travel_times is None
            and not kind.vehicle.profile
        ):
            measure, unit = "distance", unit / kind.instance.speed
        ways = []
        for depot, is_out in ((kind.start, True), (kind.end, False)):
            key = kind.vehicle.profile, measure, depot, is_out
            if depot is not None and key not in self._known:
                if len(self._known) * len(self.nodes) > self._most_kept:
                    self._known.clear()
                self._known[key] = self._way(kind, measure, depot, is_out)
            ways.append(np.zeros(len(self.nodes)) if depot is None else self._known[key] * unit)
        return ways[0], ways[1]

    def between(self, kind: Kind, measure: Measure, origins: ArrayLike, ends: ArrayLike) -> Numbers:
        return getattr(kind, measure)(origins, ends)

    def _way(self, kind: Kind, measure: Measure, depot: int, is_out: bool) -> Numbers:
        ends = (depot, self.nodes) if is_out else (self.nodes, depot)
        return getattr(kind, measure)(*ends) / _pace(kind, measure)


class ShortestRoads(DirectRoads):
    """Bounds that hold for any detour. Where they would take too long to find, they are 0."""

    _most_kept = np.inf  # The allowance would not pay for a way twice.

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._matrices: dict[tuple[str | None, Measure], Numbers] = {}
        self._allowance = _MOST_LEGS

    def between(self, kind: Kind, measure: Measure, origins: ArrayLike, ends: ArrayLike) -> Numbers:
        return np.zeros(np.shape(origins))

    def _way(self, kind: Kind, measure: Measure, depot: int, is_out: bool) -> Numbers:
        key, size = (kind.vehicle.profile, measure), len(self.nodes)
        if key not in self._matrices:
            if not self._affords(_COST_OF_MEASURING * size * size):
                return np.zeros(size)
            legs = getattr(kind, measure)(self.nodes[:, None], self.nodes)
            self._matrices[key] = legs / _pace(kind, measure)
        legs = self._matrices[key] if is_out else self._matrices[key].T
        best, improved = legs[depot].copy(), self.nodes
        while len(improved):
            if not self._affords(len(improved) * size):
                return np.zeros(size)
            rows = legs if len(improved) == size else legs[improved]
            by_way = (best[improved, None] + rows).min(axis=0)
            improved = np.flatnonzero(by_way < best)
            best[improved] = by_way[improved]
        return best

    def _affords(self, legs: int) -> bool:
        self._allowance -= legs
        return self._allowance >= 0


def _pace(kind: Kind, measure: Measure) -> float:
    return kind.pace if measure == "travel_time" else 1.0
