"""The tests that a kind of vehicle must pass to serve a stop, for all stops at once."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_toolkit.model.arrays import TOLERANCE, Numbers
from vrptw_toolkit.model.fleet import Kind, can_rest
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.roads import DirectRoads, Measure, ShortestRoads, are_straight
from vrptw_toolkit.model.stakes import Pairs, ends_of

_OF_BEST = " ({vehicle} comes closest)"


class Hurdle(NamedTuple):
    """By node, the least that is needed and the most that is allowed."""

    wording: str
    needed: Numbers | NDArray[np.bool_] | float
    allowed: Numbers | float = 0.0
    unit: str | None = ""  # None for a time of day


class _Lists:
    """A list of words for each node. Few are distinct, so a question is asked once of each."""

    def __init__(self, lists: list[Any] | None) -> None:
        self._distinct: dict[tuple[str, ...], int] = {}
        self._numbers = np.array(
            [self._distinct.setdefault(own, len(self._distinct)) for own in lists or [()]]
        )

    def flags(self, ask: Callable[[tuple[str, ...]], object]) -> NDArray[np.bool_]:
        return np.array([bool(ask(own)) for own in self._distinct])[self._numbers]


class Hurdles:
    def __init__(self, instance: Instance, places: NDArray[np.int64], pairs: Pairs) -> None:
        self.instance = instance
        self._pickups, self._deliveries = ends_of(pairs)
        self.partner = np.arange(instance.nodes)
        self.partner[self._pickups] = self._deliveries
        self.partner[self._deliveries] = self._pickups
        # Only at a place of its own is a stop's setup sure to be spent.
        self._is_apart = np.bincount(places)[places] == 1
        self._closes = instance.due
        if instance.late_cost is not None:
            self._closes = np.where(np.isinf(instance.late_cost), instance.due, np.inf)
        self._gaps = _gaps_between_windows(instance)
        self._skills, self._only_vehicles = _Lists(instance.skills), _Lists(instance.only_vehicles)
        self._direct, self._shortest = DirectRoads(instance), ShortestRoads(instance)

    def of(self, kind: Kind, *, as_proof: bool) -> tuple[list[Hurdle], NDArray[np.int64]]:
        """The hurdles, and by node how many come before the first that it fails."""
        fitting = [*self._fitting(kind)]
        hurdles = [*fitting, *self._travelling(kind, self._direct)]
        cleared = self._count_cleared(hurdles)
        is_stopped = (len(fitting) <= cleared) & (cleared < len(hurdles))
        if (
            as_proof
            and is_stopped[1 : self.instance.customers + 1].any()
            and not are_straight(kind)
        ):
            hurdles = [*fitting, *self._travelling(kind, self._shortest)]
            cleared = self._count_cleared(hurdles)
        return hurdles, cleared

    def _count_cleared(self, hurdles: Sequence[Hurdle]) -> NDArray[np.int64]:
        cleared = np.full(self.instance.nodes, len(hurdles))
        for stage, hurdle in reversed([*enumerate(hurdles)]):
            if isinstance(hurdle.allowed, np.ndarray) or hurdle.allowed < math.inf:
                fails = hurdle.needed > hurdle.allowed + TOLERANCE
                cleared[np.broadcast_to(fails, len(cleared))] = stage
        return cleared

    def _fitting(self, kind: Kind) -> Iterator[Hurdle]:
        instance = self.instance
        yield Hurdle(
            "it may be served only by {only}, of which the fleet has none",
            self._only_vehicles.flags(lambda ids: not kind.is_among(ids)),
        )
        yield Hurdle("it needs {skills}, which no {any} has", self._skills.flags(kind.lacks))
        demands = instance.demand, *instance.loads.values()
        for unit, demand, capacity in zip(instance.units, demands, kind.capacity, strict=True):
            collected = instance.collect.get(unit, np.zeros(instance.nodes))
            load = np.maximum(np.abs(demand), collected)
            load[self._pickups] = (demand + collected)[self._pickups]
            wording = "its load of {needed} is too much: no {any} carries more than {allowed}"
            yield Hurdle(wording, load, capacity, unit)
        stops = 1.0 + (self.partner != np.arange(instance.nodes))
        yield Hurdle("no {any} has a max stops above {allowed}", stops, kind.vehicle.max_stops)
        yield Hurdle("no {any} can take its breaks within its hours", not can_rest(kind))

    def _travelling(self, kind: Kind, roads: DirectRoads) -> Iterator[Hurdle]:
        instance, vehicle, pickups, deliveries = (
            self.instance,
            kind.vehicle,
            self._pickups,
            self._deliveries,
        )
        out, home = roads.out_and_home(kind, "travel_time")
        yield Hurdle("there is no road to it and back for any {any}", np.isinf(out + home))

        loads_at = np.full(instance.nodes, kind.hours[0])
        if instance.release is not None:
            loads_at = np.maximum(loads_at, instance.release)
        closes, loading = math.inf, 0.0
        if kind.start is not None:
            closes, loading = instance.due[kind.start], kind.service[kind.start]
        wording = "it cannot be loaded before {needed}, but the depot closes at {allowed}"
        yield Hurdle(wording + _OF_BEST, loads_at, closes, None)

        work = kind.service + kind.setup * self._is_apart
        arrival = loads_at + loading + out
        if len(pickups):
            onward = work[pickups] + roads.between(kind, "travel_time", pickups, deliveries)
            after_pickup = self._start(arrival)[pickups] + onward
            arrival[deliveries] = np.maximum(arrival[deliveries], after_pickup)
        wording = "it cannot be reached before {needed}, but closes at {allowed}"
        yield Hurdle(wording + _OF_BEST, arrival, self._closes, None)
        wording = "a day that serves it cannot end before {needed}, but must end by {allowed}"
        yield Hurdle(wording + _OF_BEST, self._start(arrival) + work + home, kind.hours[1], None)

        driving = self._round_trip(kind, roads, "travel_time")
        work[deliveries] += work[pickups]
        busy = loading + driving + work + sum(pause.duration for pause in vehicle.breaks)
        longest = min(vehicle.max_duration, kind.hours[1] - kind.hours[0])
        wording = "a day that serves it lasts at least {needed}, but may last only {allowed}"
        yield Hurdle(wording + _OF_BEST, busy, longest)
        wording = "it takes at least {needed} on the road, but the max driving is {allowed}"
        yield Hurdle(wording + _OF_BEST, driving, vehicle.max_driving)
        is_limited = vehicle.max_distance < math.inf
        distance = self._round_trip(kind, roads, "distance") if is_limited else 0.0
        wording = "it takes a distance of at least {needed}, but the max distance is {allowed}"
        yield Hurdle(wording + _OF_BEST, distance, vehicle.max_distance)

    def _round_trip(self, kind: Kind, roads: DirectRoads, measure: Measure) -> Numbers:
        out, home = roads.out_and_home(kind, measure)
        trips, pickups, deliveries = out + home, self._pickups, self._deliveries
        if len(pickups):
            between = roads.between(kind, measure, pickups, deliveries)
            trips[deliveries] = out[pickups] + between + home[deliveries]
        return trips

    def _start(self, arrival: Numbers) -> Numbers:
        start = np.maximum(arrival, self.instance.ready)
        nodes, closes, opens = self._gaps
        is_shut = (closes + TOLERANCE < start[nodes]) & (start[nodes] < opens)
        start[nodes[is_shut]] = opens[is_shut]
        return start


def _gaps_between_windows(instance: Instance) -> tuple[NDArray[np.int64], Numbers, Numbers]:
    """For each: its node, when one window closes, and when the next opens."""
    gaps = [
        (node, earlier[1], later[0])
        for node, windows in enumerate(instance.windows or ())
        for earlier, later in pairwise(windows)
    ]
    nodes, closes, opens = np.array(gaps).reshape(-1, 3).T
    return nodes.astype(np.int64), closes, opens
