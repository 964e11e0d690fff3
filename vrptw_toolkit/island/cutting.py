"""Cutting a plan into parts, each with a share of the idle vehicles and of the stops left out."""

from typing import NamedTuple

import numpy as np

from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.individual import Individual
from vrptw_toolkit.kernel.struct import Ints
from vrptw_toolkit.kernel.tours import FIRST_VEHICLE, routes_of

_SPARES = 8  # of each kind, in a part. A large or short-handed one gets more


class Cutting(NamedTuple):
    """One part, by the numbers of the whole."""

    itinerary: Ints
    left_out: Ints
    idle: Ints  # with a fleet: the routes of its idle vehicles
    most_routes: int

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.itinerary > 0)) + len(self.left_out)


def cut(island: Island, plan: Individual, count: int) -> list[Cutting]:
    """By the recipe's decomposition. The parts' itineraries, one after another, are a plan."""
    groups = island.toolbox.decompose(routes_of(plan.tour), count)
    owners = np.zeros(plan.vehicles, dtype=int)
    for number, routes in enumerate(groups):
        owners[routes] = number
    entries = plan.itinerary
    by_entry = owners[np.cumsum(entries == 0) - (entries == 0)]
    stops, hosts = _hosts(island, entries, by_entry)
    spares = _spares(island, plan, len(groups))
    cuttings = []
    for number, routes in enumerate(groups):
        own, left_out = entries[by_entry == number], stops[hosts == number]
        size = int(np.count_nonzero(own > 0)) + len(left_out)
        idle = np.zeros(0, dtype=np.int32)
        if island.instance.has_fleet:
            wanted = _SPARES + len(left_out) + len(routes) // 4
            idle = _idle(island, entries, slice(spares.turns[number], None, len(groups)))
            idle = _at_most(island, own, idle, wanted, size)
        cuttings.append(Cutting(own, left_out, idle, min(len(routes) + spares.each[number], size)))
    return cuttings


class _Spares(NamedTuple):
    turns: list[int]  # by part: when it is dealt one
    each: list[int]


def _spares(island: Island, plan: Individual, parts: int) -> _Spares:
    instance, turns = island.instance, island.random.permutation(parts).tolist()
    if instance.has_fleet:
        may_open = instance.objective != "fleet" or _is_short_handed(island, plan)
        return _Spares(turns, [instance.customers * may_open] * parts)
    may_open = not instance.counted_vehicles(plan.vehicles)
    spare = ((instance.vehicles or instance.customers) - plan.vehicles) * may_open
    return _Spares(turns, [len(range(turn, spare, parts)) for turn in turns])


def _is_short_handed(island: Island, plan: Individual) -> bool:
    return plan.cost[0] >= island.plan.problem.routes


def _hosts(island: Island, entries: Ints, by_entry: Ints) -> tuple[Ints, Ints]:
    """The stops left out, and for each the part of its nearest served neighbour, or else any."""
    problem, neighbours = island.plan.problem, island.plan.neighbours
    owners = np.full(problem.customers + 1, -1)
    owners[entries[entries > 0]] = by_entry[entries > 0]
    stops = 1 + np.flatnonzero(owners[1:] < 0).astype(np.int32)
    near = owners[neighbours.table.reshape(len(owners), neighbours.count)[stops]]
    near = np.column_stack([near, island.random.integers(by_entry.max() + 1, size=len(stops))])
    owners[stops] = near[np.arange(len(stops)), (near >= 0).argmax(axis=1)]
    partners = problem.partner[stops]
    return stops, owners[np.where(partners < 0, -partners, stops)]


def routes_in(itinerary: Ints) -> Ints:
    """Of a fleet."""
    return FIRST_VEHICLE - itinerary[itinerary <= FIRST_VEHICLE]


def _idle(island: Island, entries: Ints, share: slice) -> Ints:
    is_idle = np.ones(island.plan.problem.routes - 1, dtype=bool)
    is_idle[routes_in(entries)] = False
    return np.flatnonzero(is_idle)[share].astype(np.int32)


def _at_most(island: Island, own: Ints, idle: Ints, wanted: int, customers: int) -> Ints:
    """Of each kind. A kind has no more routes than there are customers."""
    fleet = island.plan.problem.fleet
    kinds = fleet.kind[idle]
    used = np.bincount(fleet.kind[routes_in(own)], minlength=fleet.kinds)
    place = np.arange(len(idle)) - np.searchsorted(kinds, kinds)
    return idle[place < np.minimum(wanted, customers - used[kinds])]
