"""The earlier plan with its times, and how far each vehicle has got with it."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

from vrptw_toolkit.formats.io.source import Source
from vrptw_toolkit.formats.plans.times import Printed, printed_times
from vrptw_toolkit.model.check.checker import is_customer, is_reload
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.vehicle_types import fleet_size, vehicle_type_of
from vrptw_toolkit.model.instance.vehicles import Window
from vrptw_toolkit.model.schedule.day import Depart
from vrptw_toolkit.model.schedule.itinerary import Itinerary
from vrptw_toolkit.model.schedule.timetabling import Timetabler
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.registry.formats import read_any_plan
from vrptw_toolkit.registry.variants import pairs_of


def tick_of(instance: Instance) -> float:
    """To which outputs round their times."""
    return 1e-4 if instance.time_style == "number" else 1 / 60


class Visit(NamedTuple):
    node: int
    trip: int  # from 1
    loading: float  # when that trip's began
    arrival: float
    start: float
    departure: float


class Planned(NamedTuple):
    """One vehicle's day."""

    visits: list[Visit]
    breaks: list[Window]  # when each starts and ends
    rounding: float = 0.0  # how much earlier each time may truly be


@dataclass
class EarlierPlan:
    days: dict[int, Planned] = field(default_factory=dict)  # by vehicle, from 0
    cancelled: list[str] = field(default_factory=list)  # ids
    untimed: list[int] = field(default_factory=list)  # vehicles whose times were worked out
    left_out: dict[int, str] = field(default_factory=dict)  # what it says of those stops


def earlier_plan(instance: Instance, plan: Source | Routes, depart: Depart) -> EarlierPlan:
    is_file, earlier, routes = isinstance(plan, Source), EarlierPlan(), list[list[int]]()
    for number, listed in enumerate(read_any_plan(plan, instance) if is_file else plan):  # type: ignore[arg-type]
        is_known = [is_customer(instance, it) or is_reload(instance, number, it) for it in listed]
        routes.append([int(it) for it, known in zip(listed, is_known, strict=True) if known])
        earlier.cancelled += [it.strip("'") for it in listed if isinstance(it, str)]
    _require_usable(instance, routes, has_strangers=bool(earlier.cancelled))
    printed: dict[int, Printed] = {}
    if isinstance(plan, Source):
        printed, earlier.left_out = printed_times(plan, instance)
    paired, tick = {*chain.from_iterable(pairs_of(instance))}, tick_of(instance)
    other: Depart = "early" if depart == "late" else "late"
    timed = [Timetabler(instance, paired, it).itineraries(routes) for it in (depart, other)]
    for own in zip(*timed, strict=True):
        number, exact = own[0].number - 1, [*map(_as_driven, own)]
        if not exact[0].visits:
            continue
        if (given := _as_printed(instance, number, exact[0], printed)) is None:
            earlier.untimed.append(number)
        # Rounding may make a day a second too long, so times that can be worked out again are.
        earlier.days[number] = next(
            (it for it in exact if not given or _are_alike(it, given, tick)), given or exact[0]
        )
    return earlier


def _require_usable(instance: Instance, routes: Routes, *, has_strangers: bool) -> None:
    visits = Counter(it for route in routes for it in route if is_customer(instance, it))
    if has_strangers and instance.customers and not visits:
        raise InputError("the earlier plan has none of these stops")
    if any(routes[fleet_size(instance) :]):
        raise InputError(
            "the earlier plan uses a vehicle that the fleet lacks: "
            "keep it in the fleet, and name it by --out-of-service"
        )
    for stop in (stop for stop, count in visits.items() if count > 1):
        raise InputError(
            f"the earlier plan visits {instance.label(stop)} {visits[stop]} times, "
            "but only stops that are served in one visit can be re-planned"
        )


def _as_driven(route: Itinerary) -> Planned:
    visits, trip, loading = list[Visit](), 0, 0.0
    for event in route.only("start", "reload", "stop"):
        if event.activity != "stop":
            trip, loading = 1 + (visits[-1].trip if visits else 0), event.start
        elif event.node:
            times = event.arrival, event.start, event.departure
            visits.append(Visit(event.node, trip, loading, *times))
    return Planned(visits, [(event.start, event.departure) for event in route.only("break")])


def _as_printed(
    instance: Instance, number: int, driven: Planned, printed: dict[int, Printed]
) -> Planned | None:
    """None if the file lacks some times, or if rows were moved and kept theirs."""
    rows = [printed[it.node] for it in driven.visits if it.node in printed]
    if len(rows) < len(driven.visits) or any(a.start > b.start for a, b in pairwise(rows)):
        return None
    if any(row.leaves > row.start or row.breaks is not rows[0].breaks for row in rows):
        return None
    vehicle_type = vehicle_type_of(instance, number)
    loading = 0.0 if vehicle_type.start is None else vehicle_type.service.item(vehicle_type.start)
    visits = [
        Visit(
            it.node,
            it.trip,
            row.leaves - loading,
            row.arrival,
            row.start,
            max(row.departure, row.start),
        )
        for it, row in zip(driven.visits, rows, strict=True)
    ]
    # Any that it lacks have yet to be taken.
    breaks = rows[0].breaks[: None if vehicle_type.vehicle.break_duration else len(driven.breaks)]
    return Planned(visits, breaks, 0.499999 * tick_of(instance))


def _are_alike(one: Planned, other: Planned, tick: float) -> bool:
    times = (chain(*day.breaks, *(it[2:] for it in day.visits)) for day in (one, other))
    gaps = (abs(a - b) for a, b in zip(*times, strict=True))
    return len(one.breaks) == len(other.breaks) and max(gaps) < 0.51 * tick


class VehicleProgress(NamedTuple):
    """Of a vehicle that has begun its day."""

    done: list[Visit]  # They have started.
    locked: list[Visit]  # those, and the stop that it is driving to
    to_come: list[Visit]  # the rest of its present trip
    is_homebound: bool  # It serves no more on that trip.
    is_out_of_service: bool


def progress_of(day: Planned, now: float, tick: float, *, is_out: bool) -> VehicleProgress | None:
    done = list[Visit]()
    for visit in day.visits:
        # Someone may have made a stop last longer, and left the later times as they were.
        if visit.start > now + tick / 2 or (done and visit.start < done[-1].departure - tick):
            break
        done.append(visit)
    rest = day.visits[len(done) :]
    is_driving = not done or done[-1].departure < now - tick / 2
    is_loaded = bool(rest) and rest[0].loading < now - tick / 2
    locked = [*done, *rest[: is_driving and is_loaded and not is_out]]
    if not locked:
        return None
    is_homebound = is_out or (is_driving and locked == done)
    to_come = [it for it in day.visits[len(locked) :] if it.trip == locked[-1].trip]
    return VehicleProgress(done, locked, [] if is_homebound else to_come, is_homebound, is_out)


def route_of(visits: list[Visit], depot: int | None) -> list[int]:
    """With a reload between trips."""
    route = [visit.node for visit in visits[:1]]
    for before, visit in pairwise(visits):
        route += [depot or 0] * (visit.trip != before.trip) + [visit.node]
    return route
