"""The judge of every plan that reaches a user. It shares no code with the kernels."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from vrptw_toolkit.model.arrays import TOLERANCE
from vrptw_toolkit.model.day import Day, drive
from vrptw_toolkit.model.fleet import fleet_size, kind_of
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes, Visit, route_distance, timetable
from vrptw_toolkit.model.stakes import Pairs, lost_prizes, required_among
from vrptw_toolkit.model.wording import plural, vehicle_label


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What the checker found. It is true when the plan is feasible."""

    vehicles: int
    distance: float
    violations: list[str]
    surcharge: float = 0.0  # from priced rules
    unserved: list[int] = field(default_factory=list)  # the customers that a fleet leaves out
    fleet_cost: float | None = None  # of a fleet's days and lost prizes, in place of the distance

    @property
    def cost(self) -> float:
        return (self.distance if self.fleet_cost is None else self.fleet_cost) + self.surcharge

    @property
    def feasible(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible


def check_routes(
    instance: Instance, routes: Routes, *, any_fleet: bool = False, pairs: Pairs = ()
) -> Verdict:
    """List every violation of coverage, fleet size, capacity and time windows.

    `any_fleet` excuses a fleet that is too small: a plain plan may then use more vehicles, and a
    fleet's plan may leave out required stops.
    """
    if instance.has_fleet:
        return _check_fleet(instance, routes, any_fleet, pairs)
    paired = {stop for pair in pairs for stop in pair}
    violations = []
    visits: Counter[int] = Counter()
    vehicles, distance = 0, 0.0
    for number, listed in enumerate(routes, start=1):
        route: list[int] = []
        for stop in listed:
            if is_customer(instance, stop):
                route.append(int(stop))
            else:
                violations.append(f"route {number}: {_stranger(instance, stop)}")
        if route:
            visits.update(route)
            vehicles += 1
            distance += route_distance(instance, route)
            faults = _faults(instance, timetable(instance, route, paired))
            violations += [f"route {number}: {fault}" for fault in faults]

    for stop in range(1, instance.customers + 1):
        if visits[stop] != 1:
            fault = f"is visited {visits[stop]} times" if visits[stop] else "is not visited"
            violations.append(f"{instance.label(stop)} {fault}")
    if not any_fleet and instance.vehicles is not None and vehicles > instance.vehicles:
        violations.append(
            f"the plan uses {vehicles} vehicles, but the fleet is {instance.vehicles}"
        )
    return Verdict(vehicles=vehicles, distance=distance, violations=violations)


def is_customer(instance: Instance, stop: object) -> bool:
    return isinstance(stop, int | np.integer) and 1 <= int(stop) <= instance.customers


def is_reload(instance: Instance, number: int, stop: object) -> bool:
    """Whether it is the start of that vehicle, from 0."""
    is_node = instance.has_fleet and isinstance(stop, int | np.integer)
    return is_node and bool(stop == kind_of(instance, number).start)


def known_routes(instance: Instance, routes: Routes) -> list[list[int]]:
    """Each in its place, with only its customers and reloads. With no customer it is empty."""
    known = []
    for number, route in enumerate(routes):
        own = [
            int(it) for it in route if is_customer(instance, it) or is_reload(instance, number, it)
        ]
        known.append(own if any(is_customer(instance, stop) for stop in own) else [])
    return known


def route_label(instance: Instance, number: int) -> str:
    """Of the route with that place in a plan, from 0."""
    if instance.has_fleet and number < fleet_size(instance):
        return vehicle_label(kind_of(instance, number).name(number))
    return f"route {number + 1}"


def broken_requests(instance: Instance, routes: Routes, pairs: Pairs) -> dict[tuple[int, int], str]:
    """Those of a fleet that are half served, shared between vehicles, or out of order."""
    places = {stop: (n, at) for n, route in enumerate(routes) for at, stop in enumerate(route)}
    broken = {}
    for pair in pairs:
        loaded, unloaded = ends = [places.get(stop) for stop in pair]
        if not any(ends) or (
            loaded and unloaded and loaded[0] == unloaded[0] and loaded < unloaded
        ):
            continue
        first, second = (end and route_label(instance, end[0]) for end in ends)
        if not unloaded:
            fault = f"is picked up by {first}, but never delivered"
        elif not loaded:
            fault = f"is delivered by {second}, but never picked up"
        elif loaded[0] != unloaded[0]:
            fault = f"is picked up by {first}, but delivered by {second}"
        else:
            fault = f"is delivered before it is picked up, by {first}"
        pickup, delivery = map(instance.label, pair)
        broken[pair] = f"the request from {pickup} to {delivery} {fault}"
    return broken


def _check_fleet(instance: Instance, routes: Routes, any_fleet: bool, pairs: Pairs) -> Verdict:
    known, size = known_routes(instance, routes), fleet_size(instance)
    paired = {stop for pair in pairs for stop in pair}
    violations, days = list[str](), list[Day]()
    for number, (listed, route) in enumerate(zip(routes, known, strict=True)):
        faults = [
            _stranger(instance, stop)
            for stop in listed
            if not (is_customer(instance, stop) or is_reload(instance, number, stop))
        ]
        if route:
            days.append(drive(instance, number, route, paired))
            surplus = f"no vehicle is left for it, as the fleet has {plural(size, 'vehicle')}"
            faults += days[-1].faults if number < size else [surplus]
        violations += [f"{route_label(instance, number)}: {fault}" for fault in faults]

    visits = Counter(stop for route in known for stop in route)
    customers = range(1, instance.customers + 1)
    unserved = [stop for stop in customers if not visits[stop]]
    missed = [] if any_fleet else required_among(instance, pairs, unserved)
    violations += [
        f"{instance.label(it)} is visited {visits[it]} times" for it in customers if visits[it] > 1
    ]
    violations += [f"{instance.label(stop)} is not visited" for stop in missed]
    violations += broken_requests(instance, known, pairs).values()
    return Verdict(
        vehicles=len(days),
        distance=math.fsum(day.distance for day in days),
        violations=violations,
        unserved=unserved,
        fleet_cost=math.fsum([lost_prizes(instance, pairs, unserved), *(day.cost for day in days)]),
    )


def _stranger(instance: Instance, stop: object) -> str:
    if instance.has_fleet and isinstance(stop, int | np.integer) and stop in instance.depot_nodes:
        return f"it calls at {instance.label(int(stop))}, but may reload only where it starts"
    # Text is a stop's id, which the range of numbers would not explain.
    known = "of this instance" if isinstance(stop, str) else f"(1 to {instance.customers})"
    return f"{stop} is not a customer {known}"


def _faults(instance: Instance, visits: Sequence[Visit]) -> Iterator[str]:
    load = max(visit.load for visit in visits)
    if load > instance.capacity + TOLERANCE:
        yield f"the load {load:.10g} is over the capacity {instance.capacity:.10g}"
    for before, visit in pairwise(visits):
        place, due = instance.label(visit.node), instance.due[visit.node]
        if math.isinf(visit.arrival):
            yield f"there is no road from {instance.label(before.node)} to {place}"
            return
        if visit.arrival > due + TOLERANCE:
            reached, closes = instance.show_time(visit.arrival), instance.show_time(due)
            yield f"{place} is reached at {reached}, but closes at {closes}"
