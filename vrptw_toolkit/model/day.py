"""One vehicle's day in a fleet: its timetable, its loads, its cost and what it breaks."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from vrptw_toolkit.model.arrays import TOLERANCE, Numbers
from vrptw_toolkit.model.clockwork import times_of
from vrptw_toolkit.model.day_figures import DayFigures, Stop
from vrptw_toolkit.model.faults import faults_of
from vrptw_toolkit.model.fleet import Kind, kind_of
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.schedule import Call, Terms, choose
from vrptw_toolkit.model.vehicles import HOUR, Vehicle, Window, amount_in

# As soon as a vehicle may, or at the earliest moment that gives its shortest day.
Depart = Literal["early", "late"]


@dataclass(frozen=True, kw_only=True)
class Day(DayFigures):
    """One vehicle's timetable, with its cost and its faults."""

    @cached_property
    def faults(self) -> list[str]:
        return list(faults_of(self))


def drive(
    instance: Instance,
    number: int,
    route: Sequence[int],
    paired: Collection[int] = (),
    depart: Depart | None = None,
) -> Day:
    """The day of vehicle `number`, from 0. The route has customers, and its start for a reload.

    `paired` are the stops of requests. A missing road makes the distance infinite. `depart` changes
    no cost and no fault. Without it, a vehicle leaves late only if its duration counts.
    """
    kind = kind_of(instance, number)
    vehicle, nodes = kind.vehicle, [kind.start, *map(int, route), kind.end]
    # Anywhere stands in as node 0, and `is_real` masks what is looked up for it.
    at, is_real = np.array([it or 0 for it in nodes]), np.array([it is not None for it in nodes])
    is_stop = (at >= 1) & (at <= instance.customers)
    trips = [slice(*ends) for ends in pairwise(np.flatnonzero(~is_stop).tolist())]
    legs, driving = _legs(kind, at, is_real)
    is_new_place = np.append(True, (np.diff(kind.places[at]) != 0) | ~is_real[:-1])
    setups = kind.setup[at] * (is_stop & is_new_place)
    work = setups + kind.service[at] * is_real
    work[-1] = 0.0
    loads = _loads(instance, at, trips, paired)
    rates = np.full(len(at), np.inf)
    if instance.late_cost is not None:
        rates[is_stop] = instance.late_cost[at[is_stop]]

    windows, barred = _windows(kind, at, trips), _barred(kind, loads)
    drives = [0.0, *driving.tolist()]
    calls = [*map(Call, drives, windows, work.tolist(), rates.tolist(), barred)]
    leaves_late = depart == "late" if depart else minds_duration(vehicle)
    terms = Terms(
        begins=kind.hours[0],
        breaks=vehicle.breaks,
        max_duration=vehicle.max_duration,
        time_cost=vehicle.time_cost / HOUR if instance.objective == "cost" else 0.0,
        minds_duration=leaves_late or minds_duration(vehicle) or bool(instance.rules),
    )
    choices = choose(calls, terms)
    shown = early = times_of(calls, vehicle.breaks, choices, terms.begins)
    if leaves_late:
        shown = times_of(calls, vehicle.breaks, choices, early.best_departure)

    arrivals, starts = np.array(shown.arrivals), np.array(shown.starts)
    late = starts - [closes for _, closes in choices.windows]
    late[late <= TOLERANCE] = 0.0
    is_soft = np.isfinite(rates)
    lateness = late[~is_soft].sum()
    for index, (pause, (_, window)) in enumerate(zip(early.pauses, choices.breaks, strict=True)):
        overrun = pause.start - window[1]
        lateness += (overrun if overrun > TOLERANCE else 0.0) + (index in barred[pause.before])
    times = arrivals, starts - arrivals, starts, setups, starts + work, late
    is_reload = [False, *(~is_stop[1:-1]).tolist(), False]
    columns = *(it.tolist() for it in times), map(tuple, loads.tolist()), is_reload
    return Day(
        instance=instance,
        kind=kind,
        name=kind.name(number),
        visits=[*map(Stop._make, zip(nodes, *columns, choices.windows, drives, strict=True))],
        breaks=shown.pauses,
        begins=shown.begins,
        legs=legs,
        driving=float(driving.sum()),
        working=float(work[is_stop].sum()),
        duration=early.duration,
        late_cost=float(late[is_soft] @ rates[is_soft]),
        lateness=float(lateness),
        earliest_starts=early.starts,
    )


def minds_duration(vehicle: Vehicle) -> bool:
    return vehicle.max_duration < math.inf or vehicle.time_cost > 0


def _legs(kind: Kind, at: NDArray[np.int64], is_real: NDArray[np.bool_]) -> tuple[Numbers, Numbers]:
    """The distance and the time of each. A missing road takes no time, so that times go on."""
    is_driven = is_real[:-1] & is_real[1:]
    distances = np.where(is_driven, kind.distance(at[:-1], at[1:]), 0.0)
    times = np.where(is_driven, kind.travel_time(at[:-1], at[1:]), 0.0)
    is_missing = np.isinf(distances + times)
    return np.where(is_missing, np.inf, distances), np.where(is_missing, 0.0, times)


def _loads(
    instance: Instance, at: NDArray[np.int64], trips: list[slice], paired: Collection[int]
) -> Numbers:
    """By visit and unit, what is on board on leaving. At the end, it is what comes back."""
    demand = np.array([column[at] for column in (instance.demand, *instance.loads.values())]).T
    collected = np.zeros_like(demand)
    for unit, column in instance.collect.items():
        collected[:, instance.units.index(unit)] = column[at]
    requested = demand * np.array([[node in paired] for node in at.tolist()])
    delivered = demand - requested
    loads = requested.cumsum(axis=0)
    for trip in trips:
        to_come = delivered[trip][::-1].cumsum(axis=0)[::-1]
        loads[trip] += collected[trip].cumsum(axis=0)
        loads[trip][:-1] += to_come[1:]
    loads[-1] = loads[-2]
    return loads


def _windows(kind: Kind, at: NDArray[np.int64], trips: list[slice]) -> list[Sequence[Window]]:
    instance = kind.instance
    outer = zip(instance.ready[at].tolist(), instance.due[at].tolist(), strict=True)
    windows: list[Sequence[Window]] = [
        (instance.windows and instance.windows[node]) or (window,)
        for node, window in zip(at.tolist(), outer, strict=True)
    ]
    for trip in trips:
        opens, closes = (-math.inf, math.inf) if kind.start is None else windows[trip.start][0]
        if instance.release is not None:
            opens = float(instance.release[at[trip][1:]].max(initial=opens))
        windows[trip.start] = ((opens, closes),)
    windows[-1] = ((-math.inf, kind.hours[1]),)
    return windows


def _barred(kind: Kind, loads: Numbers) -> list[tuple[int, ...]]:
    """By visit, the breaks for which its leg is too laden. The first trip's load counts at once."""
    barred: list[tuple[int, ...]] = [()] * len(loads)
    for number, pause in enumerate(kind.vehicle.breaks):
        limits = [amount_in(pause.max_load, unit) + TOLERANCE for unit in kind.instance.units]
        is_over = np.any(loads > limits, axis=1).ravel()
        for index in np.flatnonzero(np.append(is_over[0], is_over[:-1])).tolist():
            barred[index] += (number,)
    return barred
