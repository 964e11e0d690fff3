"""Proofs that no vehicle of a fleet can serve a request that must be served."""

from collections.abc import Iterator

import numpy as np

from vrptw_pdptw.requests import request_label, requests_of
from vrptw_toolkit.plugin import Instance, direct_is_fastest

TOLERANCE = 1e-6


def impossible_for_fleet(instance: Instance) -> Iterator[str]:
    """Only what takes both ends to see: the toolkit judges each stop by itself."""
    for pickup, delivery in requests_of(instance):
        ends, at = [pickup, delivery], instance.show_time
        has_prize = instance.prize is not None and np.isfinite(instance.prize[ends]).any()
        if has_prize or instance.priority is not None:
            continue
        label, due = request_label(instance, pickup, delivery), instance.due[delivery]
        loaders, unloaders = (_vehicles_for(instance, stop) for stop in ends)
        is_soft = instance.late_cost is not None and np.isfinite(instance.late_cost[delivery])
        if loaders and unloaders and not loaders & unloaders:
            yield f"no vehicle has the skills for, and is allowed at, both ends of {label}"
        elif not is_soft and (arrival := _earliest(instance, pickup, delivery)) > due + TOLERANCE:
            yield f"{label} cannot be delivered before {at(arrival)}, but is due by {at(due)}"


def _vehicles_for(instance: Instance, stop: int) -> set[str]:
    skills = set(instance.skills[stop] if instance.skills else ())
    able = {str(it.id) for it in instance.fleet if it.count and skills <= set(it.skills)}
    only = instance.only_vehicles[stop] if instance.only_vehicles else ()
    return able & set(only) if only else able


def _earliest(instance: Instance, pickup: int, delivery: int) -> float:
    """No vehicle arrives sooner, from any depot and on any shift."""
    opens = float(instance.ready[pickup])
    if instance.profiles:  # Each has legs and service times of its own.
        return opens
    if not (direct_is_fastest(instance) and instance.rounding == "exact"):
        return opens + float(instance.service[pickup])
    speeds = [(it.speed or instance.speed) * it.speed_factor for it in instance.fleet]
    fastest = max(speeds, default=instance.speed)
    if not any(vehicle.start == "anywhere" for vehicle in instance.fleet):
        depots = instance.depot_nodes
        reached = instance.ready[depots] + instance.distance(depots, pickup) / fastest
        opens = max(opens, float(reached.min()))
    return opens + float(instance.service[pickup] + instance.distance(pickup, delivery) / fastest)
