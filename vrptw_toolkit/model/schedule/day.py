"""The schedule of one route, which the checker judges, rules are asked about and outputs print.

`drive` takes three steps. `calls` lists what the route asks for, to which rules may add waits and
detours. `breaks_and_windows` places each break and picks each window, or `time_dependent` does if a
rule gives the travel times. `_forward_pass` gives the times. A plain instance is a fleet of one
vehicle type.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from vrptw_toolkit.model.coercion.arrays import TOLERANCE, Numbers
from vrptw_toolkit.model.instance.hooks import Hooks
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.vehicle_types import VehicleType, vehicle_type_of
from vrptw_toolkit.model.instance.vehicles import HOUR, Break, Vehicle, Window
from vrptw_toolkit.model.later_fields import LaterFields
from vrptw_toolkit.model.schedule.breaks_and_windows import Choices, VehicleTerms, choose
from vrptw_toolkit.model.schedule.calls import Call, calls_of
from vrptw_toolkit.model.schedule.proposals import Schedule, arrival_of, as_proposed, pinned
from vrptw_toolkit.model.schedule.proposed_breaks import along_leg, timed_with_breaks
from vrptw_toolkit.model.schedule.time_dependent import TimeDependent, Timing

# As soon as a vehicle may, or at the earliest moment that gives its shortest day.
Depart = Literal["early", "late"]
_MOST_KEPT = 2000  # routes, which a plan's checks and outputs each ask for again


class _Stop(NamedTuple):
    node: int | None  # its number, or None for anywhere
    arrival: float  # before any wait
    wait: float  # for the window
    start: float  # of its setup
    setup: float  # its length, which is 0 at the place of the last visit
    departure: float  # once its service is over
    late: float  # how long after its window it starts
    loads: tuple[float, ...]  # on board on leaving, for each of `instance.units`
    is_reload: bool  # whether it is a return to the depot for more
    window: Window  # the one chosen. At a depot it opens when the trip's goods are ready.
    driving: float  # on the leg that leads here


class Stop(LaterFields, _Stop):
    """One row of a day's timetable. Setup begins at `start`, and service follows it."""

    detour: str = ""  # its activity, such as "charge", if a rule has added it
    share: float = 1.0  # of its stop's load, where several visits share that

    @property
    def is_added(self) -> bool:
        """Whether it is a reload or a detour, and so no customer's."""
        return self.is_reload or bool(self.detour)


class Pause(NamedTuple):
    """A break as it is taken."""

    start: float  # its first moment
    end: float  # its last
    before: int  # the visit that its leg leads to. Before visit 0, loading has yet to begin.


@dataclass(frozen=True, kw_only=True)
class Day:
    """One vehicle's timetable, with its cost."""

    instance: Instance  # what was solved
    kind: VehicleType  # the vehicle's row of the fleet
    name: str  # the vehicle's, as reports give it
    visits: list[Stop]  # the start, each stop, reload or detour, and the end
    breaks: list[Pause]  # as they are taken, in the vehicle's order
    break_arrivals: list[float]  # when the driving stops for each. It may then wait for the window.
    begins: float  # when the loading starts, or a break before it
    legs: Numbers  # the distance to each visit after the start
    driving: float  # time on the road, in the shortest day
    working: float  # setup and service at stops
    duration: float  # the length of the shortest day, whenever the timetable begins
    late_cost: float  # what soft windows charge
    lateness: float  # 0 exactly when hard windows, shift, releases and breaks are all kept
    earliest_starts: list[float]  # by visit, if the day begins as early as it may
    begins_by: float = math.inf  # Any later, and a rule would object or charge more.
    _calls: list[Call] = field(repr=False)
    _choices: Choices = field(repr=False)
    _direct: tuple[float, float] | None = field(default=None, repr=False)  # as without its hooks

    @property
    def distance(self) -> float:
        """The sum of the legs."""
        return float(self.legs.sum())

    @property
    def overtime(self) -> float:
        """How much of its duration is."""
        return max(self.duration - self.kind.vehicle.overtime_after, 0.0)

    @property
    def cost(self) -> float:
        """What it adds to the plan's cost, under the instance's objective."""
        vehicle = self.kind.vehicle
        if self.instance.objective != "cost" or math.isinf(self.distance):
            return self.distance + self.late_cost
        hourly = (
            vehicle.time_cost * self.duration
            + vehicle._overtime_premium * self.overtime
            + vehicle.driving_cost * self.driving
            + vehicle.service_cost * self.working
        )
        running = vehicle.distance_cost * self.distance + hourly / HOUR
        return vehicle.fixed_cost + running + self.late_cost

    def retimed(self, driving: Sequence[float], breaks_before: Sequence[int]) -> "Day":
        """With another time for each leg and another `before` for each break, in the same windows.

        It leaves at the earliest time that gives its shortest day, but by `begins_by`.
        """
        calls = [it._replace(leg=leg) for it, leg in zip(self._calls, [0.0, *driving], strict=True)]
        windows = (window for _, window in self._choices.breaks)
        choices = self._choices._replace(breaks=[*zip(breaks_before, windows, strict=True)])
        timing = Timing(calls, choices)
        return _timed(self.instance, self.kind, self.name, self.legs, timing, self.begins_by)

    def _schedule(self, starts: Sequence[float]) -> Schedule:
        return Schedule(self.kind, self.legs, self._calls, starts)


def drive(
    instance: Instance,
    number: int,
    route: Sequence[int],
    paired: Collection[int] = (),
    depart: Depart | float | None = None,
    holds: Mapping[int, float] | None = None,
    shares: Sequence[float] | None = None,
) -> Day:
    """The day of vehicle `number`, from 0. The route has customers, and its start for a reload.

    `paired` are the stops of requests. A missing road makes the distance infinite. `depart` changes
    no cost and no violation. Without it, a vehicle leaves late only if its duration counts. It may
    also be the time at which the day begins, from the early one to the late one. `holds` are by
    customer, or 0 for the start: each starts no sooner, and leaving late does not move it.
    `shares` are of the stops' loads, for each entry of the route.
    """
    vehicle_type = vehicle_type_of(instance, number)
    vehicle = vehicle_type.vehicle
    legs, calls = calls_of(instance, vehicle_type, route, paired, shares)
    calls = pinned(calls, holds) if holds else calls
    depart = ("late" if minds_duration(vehicle) else "early") if depart is None else depart
    has_rules = bool(instance.rules or instance._hooks)
    terms = VehicleTerms(
        begins=_earliest_departure(vehicle_type),
        breaks=vehicle.breaks,
        max_duration=vehicle.max_duration,
        time_cost=vehicle.time_cost / HOUR if instance.objective == "cost" else 0.0,
        minds_duration=depart == "late" or minds_duration(vehicle) or has_rules,
    )
    by = {"early": -math.inf, "late": math.inf}[depart] if isinstance(depart, str) else depart
    name = vehicle_type.name(number)
    if (hooks := instance._hooks) is None or np.isinf(legs).any():
        return _timed(instance, vehicle_type, name, legs, Timing(calls, choose(calls, terms)), by)
    if (key := (vehicle_type, *calls)) not in hooks.timed:
        if len(hooks.timed) >= _MOST_KEPT:
            hooks.timed.clear()
        hooks.timed[key] = _follow_hooks(hooks, vehicle_type, legs, calls, terms)
    true_legs, timing, traffic = hooks.timed[key]
    day = _timed(instance, vehicle_type, name, true_legs, timing, by, traffic)
    return replace(day, _direct=(float(legs.sum()), sum(call.leg for call in calls)))


def _follow_hooks(
    hooks: Hooks, vehicle_type: VehicleType, legs: Numbers, calls: list[Call], terms: VehicleTerms
) -> tuple[Numbers, Timing, TimeDependent | None]:
    """Grant what the rules propose, until they want no more or the route is late."""
    if hooks.schedulers and not (terms.max_duration < math.inf or terms.time_cost or terms.breaks):
        terms = terms._replace(minds_duration=False)  # They cannot ask for an earlier window.

    def earliest(legs: Numbers, calls: list[Call]) -> tuple[Timing, TimeDependent | None]:
        def arrive(index: int, share: float, departure: float) -> float:
            ends = calls[index - 1].node or 0, calls[index].node or 0
            figures = share * legs.item(index - 1), share * calls[index].leg
            return arrival_of(vehicle_type, *ends, *figures, departure)

        if any(call.breaks for call in calls):
            return timed_with_breaks(calls, terms, arrive if hooks.travel else None), None
        if not hooks.travel:
            return Timing(calls, choose(calls, terms)), None
        traffic = TimeDependent(calls, terms.breaks, terms.begins, arrive, hooks.changes)
        return traffic.earliest, traffic

    def times() -> "_Times":
        return _forward_pass(timing.calls, terms.breaks, timing.choices, terms.begins)

    timing, traffic = earliest(legs, calls)
    for _ in range(len(calls) if hooks.schedulers else 0):
        before = calls
        for propose, activity, _ in hooks.schedulers:
            propose(schedule := Schedule(vehicle_type, legs, calls, times().starts))
            if proposed := as_proposed(schedule, activity):
                legs, calls = proposed
                timing, traffic = earliest(legs, calls)
        passed = times()
        ends = zip(calls, passed.starts, timing.choices.windows, strict=True)
        rests = zip(passed.breaks, (it for call in calls for it in call.breaks), strict=False)
        late = (_overrun(start, window) for it, start, window in ends if it.late_cost == math.inf)
        if calls is before or any(late) or any(a.start > b.latest + TOLERANCE for a, b in rests):
            break
    return legs, timing, traffic


def minds_duration(vehicle: Vehicle) -> bool:
    return vehicle.max_duration < math.inf or vehicle.time_cost > 0 or bool(vehicle.overtime_cost)


def duty_of(day: Day) -> float:
    """From the start of its timetable to the end. Leaving early, it may exceed the duration."""
    return day.visits[-1].arrival - day.begins


class _Times(NamedTuple):
    arrivals: list[float]  # by call
    starts: list[float]
    breaks: list[Pause]
    break_arrivals: list[float]
    best_departure: float  # the earliest that gives the shortest day and adds no lateness


def _forward_pass(
    calls: Sequence[Call], breaks: Sequence[Break], choices: Choices, begins: float
) -> _Times:
    """Do everything as early as it can be done, and note how much later the day could begin."""
    arrivals, starts, pauses, halts = list[float](), list[float](), list[Pause](), list[float]()
    taken = [*zip(breaks, choices.breaks, strict=True)]
    clock, busy, latest = begins, 0.0, math.inf
    for index, (call, (opens, closes)) in enumerate(zip(calls, choices.windows, strict=True)):
        arrival = clock + call.leg
        for pause, (before, window) in taken:
            if before == index:  # It drives on until the break may start, or the leg is done.
                start = max(clock, window[0])
                halts.append(min(start, arrival))
                latest = min(latest, max(window[1], start) - busy)
                clock, busy = start + pause.duration, busy + pause.duration
                arrival = max(arrival + pause.duration, clock)
                pauses.append(Pause(start, clock, index))
        for number, (halt, start, end) in enumerate(along_leg(call, clock) if call.breaks else ()):
            halts.append(halt)
            pauses.append(Pause(start, end, index))
            own = call.breaks[number]
            latest = min(latest, max(own.latest, start) - busy - own.driven)
            arrival, busy = end + call.leg - own.driven, busy + own.duration
        start = max(arrival, opens)
        latest = min(latest, (start if call.is_pinned else max(closes, start)) - busy - call.leg)
        clock, busy = start + call.work, busy + call.leg + call.work
        arrivals.append(arrival)
        starts.append(start)
    return _Times(arrivals, starts, pauses, halts, max(begins, min(latest, clock - busy)))


def _timed(
    instance: Instance,
    vehicle_type: VehicleType,
    name: str,
    legs: Numbers,
    timing: Timing,
    begins_by: float,
    traffic: TimeDependent | None = None,
) -> Day:
    """It begins at its best departure or at `begins_by`, whichever is first, if it may by then."""
    breaks, begins = vehicle_type.vehicle.breaks, _earliest_departure(vehicle_type)
    calls, choices = timing
    shown = early = _forward_pass(calls, breaks, choices, begins)
    best, duration, driving = (
        (
            early.best_departure,
            early.starts[-1] - early.best_departure,
            float(np.array([it.leg for it in calls[1:]]).sum()),
        )
        if traffic is None
        else traffic.shortest(early.best_departure)
    )
    if vehicle_type.vehicle.break_duration:  # A wait at the depot would count as duty.
        best, begins_by = max(best, early.starts[0]), max(begins_by, early.starts[0])
    if (later := min(best, begins_by)) > begins:
        calls, choices = traffic.leaving(later) if traffic else timing
        begins, shown = later, _forward_pass(calls, breaks, choices, later)

    visits = []
    for call, window, arrival, start in zip(calls, choices.windows, *shown[:2], strict=True):
        times = arrival, start - arrival, start, call.setup, start + call.work
        rest = _overrun(start, window), call.loads, call.is_reload, window, call.leg
        visits.append(Stop(call.node, *times, *rest)._with(detour=call.detour, share=call.share))
    late, rates = np.array([it.late for it in visits]), np.array([it.late_cost for it in calls])
    is_soft = np.isfinite(rates)
    lateness = float(late[~is_soft].sum())
    proposed = [(at, (it.start, it.latest)) for at, call in enumerate(calls) for it in call.breaks]
    for number, (pause, (before, window)) in enumerate(
        zip(early.breaks, timing.choices.breaks or proposed, strict=True)
    ):
        lateness += _overrun(pause.start, window) + (number in calls[before].barred)
    return Day(
        instance=instance,
        kind=vehicle_type,
        name=name,
        visits=visits,
        breaks=shown.breaks,
        break_arrivals=shown.break_arrivals,
        begins=begins,
        legs=legs,
        driving=driving,
        working=float(
            np.array([it.work for it in calls[1:-1] if not (it.is_reload or it.detour)]).sum()
        ),
        duration=duration,
        late_cost=float(late[is_soft] @ rates[is_soft]),
        lateness=lateness,
        earliest_starts=early.starts,
        _calls=calls,
        _choices=choices,
    )


def _earliest_departure(vehicle_type: VehicleType) -> float:
    """A shift begins at 0 by default, but a plain instance has none, and may open before that."""
    instance = vehicle_type.instance
    return vehicle_type.hours[0] if instance.has_fleet else float(instance.ready[0])


def _overrun(start: float, window: Window) -> float:
    return late if (late := start - window[1]) > TOLERANCE else 0.0
