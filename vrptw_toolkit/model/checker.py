"""The judge of every plan that reaches a user. It shares no code with the kernels."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from vrptw_toolkit.model.arrays import TOLERANCE
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes, Visit, route_distance, timetable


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
    instance: Instance, routes: Routes, *, any_fleet: bool = False, paired: Collection[int] = ()
) -> Verdict:
    """List every violation of coverage, fleet size, capacity and time windows."""
    violations = []
    visits: Counter[int] = Counter()
    vehicles, distance = 0, 0.0
    for number, listed in enumerate(routes, start=1):
        route: list[int] = []
        for stop in listed:
            if is_customer(instance, stop):
                route.append(int(stop))
            else:
                # Text is a stop's id, which the range of numbers would not explain.
                known = (
                    "of this instance" if isinstance(stop, str) else f"(1 to {instance.customers})"
                )
                violations.append(f"route {number}: {stop} is not a customer {known}")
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
