"""What keeps a kind of vehicle from a stop, whatever else is on its route."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_toolkit.model.arrays import TOLERANCE, Numbers
from vrptw_toolkit.model.fleet import Kind, kinds_of
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.roads import DirectRoads, Measure, ShortestRoads, are_straight
from vrptw_toolkit.model.stakes import Pairs, ends_of
from vrptw_toolkit.model.wording import amount_text, listing

_OF_BEST = " ({vehicle} comes closest)"


class _Test(NamedTuple):
    """By node, the least that is needed and the most that is allowed."""

    wording: str
    needed: Numbers | NDArray[np.bool_] | float
    allowed: Numbers | float = 0.0
    unit: str | None = ""  # None for a time of day


class Obstacles:
    """The tests that each kind fails. For a proof they allow for detours that beat direct legs."""

    def __init__(self, instance: Instance, pairs: Pairs, *, as_proof: bool = True) -> None:
        self.instance, self.kinds = instance, kinds_of(instance)
        self._pickups, self._deliveries = ends_of(pairs)
        self._partner = np.arange(instance.nodes)
        self._partner[self._pickups], self._partner[self._deliveries] = (
            self._deliveries,
            self._pickups,
        )
        places = self.kinds[0].places
        self._is_apart = (
            np.bincount(places)[places] == 1
        )  # Only then is its setup sure to be spent.
        self._closes = instance.due
        if instance.late_cost is not None:
            self._closes = np.where(np.isinf(instance.late_cost), instance.due, np.inf)
        self._gaps = _gaps_between_windows(instance)

        direct, shortest = DirectRoads(instance), ShortestRoads(instance)
        self._tests: list[list[_Test]] = []
        self._passed = np.empty((len(self.kinds), instance.nodes), dtype=np.int64)
        for kind in self.kinds:
            fitting = [*self._fitting(kind)]
            tests = [*fitting, *self._travelling(kind, direct)]
            passed = self._count_passed(tests)
            is_stopped = (len(fitting) <= passed) & (passed < len(tests))
            if as_proof and is_stopped[1 : instance.customers + 1].any() and not are_straight(kind):
                tests = [*fitting, *self._travelling(kind, shortest)]
                passed = self._count_passed(tests)
            self._tests.append(tests)
            self._passed[kind.index] = passed if kind.vehicle.count else -1

    def can_serve(self) -> NDArray[np.bool_]:
        """By kind and node. It is true at the depots."""
        passes = self._passed == len(self._tests[0])
        passes &= passes[:, self._partner]
        passes[:, self.instance.depot_nodes] = True
        return passes

    def reason(self, stop: int) -> str:
        """Why no vehicle can serve it, with the figures of the one that comes closest."""
        ends = stop, int(self._partner[stop])
        passed = self._passed[:, ends].min(axis=1)
        stage = int(passed.max())

        def shortfall(kind: Kind) -> tuple[float, int, float, float]:
            node, test = (
                min(ends, key=self._passed[kind.index].item),
                self._tests[kind.index][stage],
            )
            needed, allowed = (
                float(it[node] if isinstance(it, np.ndarray) else it) for it in test[1:3]
            )
            return needed - allowed, node, needed, allowed

        kind = min((self.kinds[k] for k in np.flatnonzero(passed == stage)), key=shortfall)
        test, (_, node, *figures) = self._tests[kind.index][stage], shortfall(kind)
        instance = self.instance
        needed, allowed = (
            instance.show_time(it) if test.unit is None else amount_text(it, test.unit)
            for it in figures
        )
        was_open_to_all = (passed[passed >= 0] == stage).all()
        text = test.wording.format(
            needed=needed,
            allowed=allowed,
            vehicle=kind.vehicle.id,
            any="vehicle" if was_open_to_all else "suitable vehicle",
            skills=listing(instance.skills[node]) if instance.skills else "",
            only=listing(instance.only_vehicles[node], "or") if instance.only_vehicles else "",
        )
        return (
            text
            if node == stop
            else f"it goes with {instance.label(node)}, which none can serve: {text}"
        )

    def _count_passed(self, tests: Sequence[_Test]) -> NDArray[np.int64]:
        """By node, how many come before the first that it fails."""
        passed = np.full(self.instance.nodes, len(tests))
        for stage, test in reversed([*enumerate(tests)]):
            if isinstance(test.allowed, np.ndarray) or test.allowed < math.inf:
                passed[test.needed > test.allowed + TOLERANCE] = stage
        return passed

    def _fitting(self, kind: Kind) -> Iterator[_Test]:
        instance = self.instance
        yield _Test(
            "it may be served only by {only}, of which the fleet has none", ~kind.is_allowed
        )
        yield _Test("it needs {skills}, which no {any} has", ~kind.is_skilled)
        demands = instance.demand, *instance.loads.values()
        for unit, demand, capacity in zip(instance.units, demands, kind.capacity, strict=True):
            collected = instance.collect.get(unit, np.zeros(instance.nodes))
            load = np.maximum(np.abs(demand), collected)
            load[self._pickups] = (demand + collected)[self._pickups]
            wording = "its load of {needed} is too much: no {any} carries more than {allowed}"
            yield _Test(wording, load, capacity, unit)
        stops = 1.0 + (self._partner != np.arange(instance.nodes))
        yield _Test("no {any} has a max stops above {allowed}", stops, kind.vehicle.max_stops)
        yield _Test("no {any} can take its breaks within its hours", not _can_rest(kind))

    def _travelling(self, kind: Kind, roads: DirectRoads) -> Iterator[_Test]:
        instance, vehicle, pickups, deliveries = (
            self.instance,
            kind.vehicle,
            self._pickups,
            self._deliveries,
        )
        out, home = roads.out_and_home(kind, "travel_time")
        yield _Test("there is no road to it and back for any {any}", np.isinf(out + home))

        loads_at = np.full(instance.nodes, kind.hours[0])
        if instance.release is not None:
            loads_at = np.maximum(loads_at, instance.release)
        closes, loading = math.inf, 0.0
        if kind.start is not None:
            closes, loading = instance.due[kind.start], kind.service[kind.start]
        wording = "it cannot be loaded before {needed}, but the depot closes at {allowed}"
        yield _Test(wording + _OF_BEST, loads_at, closes, None)

        work = kind.service + kind.setup * self._is_apart
        arrival = loads_at + loading + out
        if len(pickups):
            onward = work[pickups] + roads.between(kind, "travel_time", pickups, deliveries)
            after_pickup = self._start(arrival)[pickups] + onward
            arrival[deliveries] = np.maximum(arrival[deliveries], after_pickup)
        wording = "it cannot be reached before {needed}, but closes at {allowed}"
        yield _Test(wording + _OF_BEST, arrival, self._closes, None)
        wording = "a day that serves it cannot end before {needed}, but must end by {allowed}"
        yield _Test(wording + _OF_BEST, self._start(arrival) + work + home, kind.hours[1], None)

        driving = self._round_trip(kind, roads, "travel_time")
        work[deliveries] += work[pickups]
        busy = loading + driving + work + sum(pause.duration for pause in vehicle.breaks)
        longest = min(vehicle.max_duration, kind.hours[1] - kind.hours[0])
        wording = "a day that serves it lasts at least {needed}, but may last only {allowed}"
        yield _Test(wording + _OF_BEST, busy, longest)
        wording = "it takes at least {needed} on the road, but the max driving is {allowed}"
        yield _Test(wording + _OF_BEST, driving, vehicle.max_driving)
        is_limited = vehicle.max_distance < math.inf
        distance = self._round_trip(kind, roads, "distance") if is_limited else 0.0
        wording = "it takes a distance of at least {needed}, but the max distance is {allowed}"
        yield _Test(wording + _OF_BEST, distance, vehicle.max_distance)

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


def _can_rest(kind: Kind) -> bool:
    clock = kind.hours[0]
    for pause in kind.vehicle.breaks:
        starts = (
            max(clock, opens) for opens, closes in pause.windows if clock <= closes + TOLERANCE
        )
        if math.isinf(clock := next(starts, math.inf) + pause.duration):
            return False
    return not kind.vehicle.breaks or clock <= kind.hours[1] + TOLERANCE
