"""Proofs that an instance has no feasible plan, found before any search."""

import math
from collections.abc import Callable

import numpy as np

from vrptw_toolkit.model.arrays import TOLERANCE, Numbers
from vrptw_toolkit.model.instance import Instance

_SAMPLED_STOPS = 100
_FAR_SLOWER = 1.5


def capacity_bound(instance: Instance) -> int:
    """The fewest vehicles that can carry the total demand."""
    needed = math.ceil(instance.demand.sum() / (instance.capacity + TOLERANCE))
    return max(needed, min(instance.customers, 1))


def direct_is_fastest(instance: Instance) -> bool:
    """Whether no detour can save time. Rounding may save more than a stop on the way costs."""
    if instance.distances is not None or instance.travel_times is not None:
        return False
    shortest_stop = instance.service[1:].min(initial=np.inf)
    return instance.rounding == "exact" or bool(shortest_stop * instance.speed >= 1.5)


def needs_detours(instance: Instance) -> bool:
    """Whether some roads are missing, or far slower than going by way of another stop.

    Leaving out a stop can then make a route infeasible. It is judged from a sample.
    """
    if instance.distances is None and instance.travel_times is None:
        return False
    nodes = np.arange(0, instance.customers + 1, 1 + instance.customers // _SAMPLED_STOPS)
    direct = instance.travel_time(nodes[:, None], nodes)
    detours = (direct[:, :, None] + instance.service[nodes, None] + direct).min(axis=1)
    return bool(np.isinf(direct).any() or (direct > _FAR_SLOWER * detours).any())


def impossible_stops(instance: Instance) -> list[str]:
    """Describe every stop that no vehicle can serve, however many there are."""
    reasons, at = [], instance.show_time
    arrival, back = _round_trips(instance)
    for stop in range(1, instance.customers + 1):
        label, demand, due = instance.label(stop), instance.demand[stop], instance.due[stop]
        if demand > instance.capacity + TOLERANCE:
            reasons.append(
                f"{label} is too heavy: its demand is {demand:.10g}, "
                f"and the capacity is {instance.capacity:.10g}"
            )
        if math.isinf(arrival[stop]):
            reasons.append(f"{label} has no usable road from the depot")
        elif arrival[stop] > due + TOLERANCE:
            reasons.append(
                f"{label} cannot be reached before {at(arrival[stop])}, but closes at {at(due)}"
            )
        elif math.isinf(back[stop]):
            reasons.append(f"{label} has no road back to the depot")
        elif back[stop] > instance.due[0] + TOLERANCE:
            reasons.append(
                f"a vehicle serving {label} cannot be back before {at(back[stop])}, "
                f"but the depot closes at {at(instance.due[0])}"
            )
    return reasons


def fleet_shortfall(instance: Instance) -> str | None:
    """Say so when the fleet cannot carry the total demand."""
    needed = capacity_bound(instance)
    if instance.vehicles is None or instance.vehicles >= needed:
        return None
    return (
        f"the total demand of {instance.demand.sum():.10g} needs at least {needed} vehicles "
        f"of capacity {instance.capacity:.10g}, but the fleet is {instance.vehicles}"
    )


def _round_trips(instance: Instance) -> tuple[Numbers, Numbers]:
    """For each stop, times of arrival and of return that are late only if all are."""
    nodes = np.arange(instance.customers + 1)

    def leave(arrival: Numbers) -> Numbers:
        return np.maximum(arrival, instance.ready) + instance.service

    def onward(stop: int, arrival: float) -> Numbers:
        if arrival > instance.due[stop] + TOLERANCE:
            return np.full(len(nodes), np.inf)
        departure = max(arrival, float(instance.ready[stop])) + float(instance.service[stop])
        return departure + instance.travel_time(stop, nodes)

    def homeward(stop: int, remaining: float) -> Numbers:
        return instance.travel_time(nodes, stop) + float(instance.service[stop]) + remaining

    arrival, home = onward(0, float(instance.ready[0])), instance.travel_time(nodes, 0)
    back = leave(arrival) + home
    on_time = np.isfinite(back) & (arrival <= instance.due) & (back <= instance.due[0])
    if on_time[1:].all():
        return arrival, back
    # A detour may be faster than the direct road, so a proof needs shortest paths.
    arrival = _dijkstra(arrival, onward)
    return arrival, leave(arrival) + _dijkstra(home, homeward)


def _dijkstra(direct: Numbers, through: Callable[[int, float], Numbers]) -> Numbers:
    best = direct
    settled = np.arange(len(best)) == 0
    while not settled[stop := int(np.where(settled, np.inf, best).argmin())]:
        settled[stop] = True
        best = np.minimum(best, through(stop, float(best[stop])))
    return best
