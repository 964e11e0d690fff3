"""Route exchange for a fleet: a route comes over with its kind of vehicle."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from vrptw_toolkit.plugin import Individual, Island, Plan, Walk, drop_offenders, mean_leg

_Routes = dict[int, list[int]]  # by vehicle
_STEPS_PER_STOP, _REMOVALS, _COLD = 3, 10.0, 0.02


def fleet_children(
    island: Island, first: Individual, second: Individual, most: int
) -> Iterator[Plan]:
    """The walk puts back whoever the exchange leaves out, and smooths the seams."""
    mine, theirs = (
        {vehicle: route for vehicle, route in enumerate(parent.routes) if route}
        for parent in (first, second)
    )
    seeds = 1 + np.flatnonzero((first.successors != second.successors)[1:])
    for seed in island.random.permutation(seeds).tolist():
        donors = _routes_near(island, theirs, seed, 1 + int(island.random.integers(most)))
        child, disturbed = _grafted(island, mine, donors)
        plan = island.load([child.get(vehicle, []) for vehicle in range(1 + max(child, default=0))])
        drop_offenders(plan)
        steps, temperature = _STEPS_PER_STOP * len(disturbed), _COLD * mean_leg(plan)
        island.scratch(Walk).wander(
            steps, temperature=temperature, removals=_REMOVALS, around=disturbed
        )
        yield plan
        island.pulse()


def _routes_near(island: Island, routes: _Routes, seed: int, count: int) -> _Routes:
    vehicle_of = {stop: vehicle for vehicle, route in routes.items() for stop in route}
    neighbours = island.plan.neighbours
    near = [seed, *neighbours.table[seed * neighbours.count :][: neighbours.count].tolist()]
    vehicles = dict.fromkeys(vehicle_of[stop] for stop in near if stop in vehicle_of)
    return {vehicle: routes[vehicle] for vehicle in [*vehicles][:count]}


def _grafted(island: Island, own: _Routes, donors: _Routes) -> tuple[_Routes, list[int]]:
    """The routes that overlap the donors most give way. Also returns the stops at the seams."""
    depots, firsts = set(island.instance.depot_nodes), island.plan.problem.fleet.first_vehicle
    given = {stop for route in donors.values() for stop in route} - depots
    overlap = Counter({vehicle: len(given.intersection(route)) for vehicle, route in own.items()})
    leaving = [vehicle for vehicle, shared in overlap.most_common(len(donors)) if shared]
    child = {vehicle: route for vehicle, route in own.items() if vehicle not in leaving}
    grafts: _Routes = {}
    for vehicle, route in donors.items():
        kind = np.searchsorted(firsts, vehicle, side="right") - 1
        alike = range(firsts[kind], min(firsts[kind + 1], firsts[kind] + len(own) + len(donors)))
        free = (other for other in (vehicle, *alike) if other not in grafts)
        grafts[min(free, key=lambda other: (other in child, -overlap[other]))] = route
    seams = {
        stop for vehicle in own if overlap[vehicle] or vehicle in grafts for stop in own[vehicle]
    }
    kept = {
        vehicle: [stop for stop in route if stop not in given] for vehicle, route in child.items()
    }
    return kept | grafts, sorted(seams - given - depots)
