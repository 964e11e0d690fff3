"""The heart of SREX: some of one parent's routes, put whole into the other."""

import numpy as np

from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.jit.compiler import inline, kernel, later_stage
from vrptw_toolkit.kernel.jit.struct import Ints, Struct
from vrptw_toolkit.kernel.problem.neighbourhood import neighbour
from vrptw_toolkit.kernel.problem.problem import is_customer, route_start
from vrptw_toolkit.kernel.random import below
from vrptw_toolkit.kernel.state.editing import insert_after, remove, spare_route
from vrptw_toolkit.kernel.state.individual import Individual
from vrptw_toolkit.kernel.state.plan import UNSERVED, Plan
from vrptw_toolkit.kernel.state.totals import refresh
from vrptw_toolkit.kernel.state.tours import FIRST_VEHICLE, RELOAD
from vrptw_toolkit.kernel.state.undo import rollback

_TAKEN = -1  # as the overlap of a route that may not give way


def exchange_routes(island: Island, donor: Individual, most: int) -> None:
    """Roll the island's plan back, and swap in up to `most` nearby routes of the donor.

    As many of its own give way. Their customers that the new routes lack are left unserved.
    A fleet's route comes with its type of vehicle.
    """
    _exchange(island.plan, island.scratch(_new_exchange), donor.itinerary, most)


class ExchangedRoutes(Struct):
    count: int
    chosen: Ints  # where each chosen route starts in the donor's itinerary
    start_of: Ints  # by customer: where its route starts there, or -1
    overlap: Ints  # by route of the plan: its customers on the chosen routes


def _new_exchange(island: Island) -> ExchangedRoutes:
    by_stop = {name: np.zeros(island.instance.customers + 2) for name in ("chosen", "start_of")}
    return ExchangedRoutes(**by_stop, overlap=np.zeros(island.plan.problem.routes))


@inline
def _choose_routes(plan: Plan, exchange: ExchangedRoutes, donor: Ints, most: int) -> None:
    """The donor's routes that pass nearest to a random customer."""
    for stop in range(plan.problem.customers + 1):
        exchange.start_of[stop] = -1
    start = 0
    for index in range(len(donor)):
        exchange.start_of[max(donor[index], 0)] = start
        start = start if donor[index] else index + 1
    seed, wanted = 1 + below(plan.random, plan.problem.customers), 1 + below(plan.random, most)
    exchange.count = 0
    for rank in range(-1, plan.neighbours.count):
        start = exchange.start_of[seed if rank < 0 else neighbour(plan.neighbours, seed, rank)]
        is_known = start < 0
        for index in range(exchange.count):
            is_known |= exchange.chosen[index] == start
        if not is_known and exchange.count < wanted:
            exchange.chosen[exchange.count] = start
            exchange.count += 1


@inline
def _empty(plan: Plan, route: int) -> None:
    start = route_start(plan.problem, route)
    while is_customer(plan.problem, plan.next[start]):
        remove(plan, plan.next[start])


@inline
def _empty_most_overlapping(plan: Plan, exchange: ExchangedRoutes) -> None:
    route = plan.routes[0]
    for index in range(plan.vehicles):
        if exchange.overlap[plan.routes[index]] > exchange.overlap[route]:
            route = plan.routes[index]
    if exchange.overlap[route] or not plan.problem.has_fleet:
        exchange.overlap[route] = _TAKEN
        _empty(plan, route)


@inline
def _vehicle_like(plan: Plan, exchange: ExchangedRoutes, vehicle: int) -> int:
    """An idle one of that type, or else the one whose route overlaps most, emptied."""
    fleet, most = plan.problem.fleet, _TAKEN
    for route in range(
        fleet.first_route[fleet.kind[vehicle]], fleet.first_route[fleet.kind[vehicle] + 1]
    ):
        if not plan.size[route]:
            return route
        if exchange.overlap[route] > most:
            vehicle, most = route, exchange.overlap[route]
    _empty(plan, vehicle)
    return vehicle


@later_stage
@kernel
def _exchange(plan: Plan, exchange: ExchangedRoutes, donor: Ints, most: int) -> None:
    rollback(plan)
    _choose_routes(plan, exchange, donor, most)
    for index in range(plan.vehicles):
        exchange.overlap[plan.routes[index]] = 0
    for turn in range(exchange.count):
        index = exchange.chosen[turn]
        while donor[index]:
            if donor[index] > 0 and plan.route_of[donor[index]] != UNSERVED:
                exchange.overlap[plan.route_of[donor[index]]] += 1
            index += 1
    for _ in range(min(exchange.count, plan.vehicles)):
        _empty_most_overlapping(plan, exchange)
    refresh(plan)

    for turn in range(exchange.count):
        index = exchange.chosen[turn]
        if plan.problem.has_fleet:
            route = _vehicle_like(plan, exchange, FIRST_VEHICLE - donor[index])
        else:
            route = spare_route(plan)
        anchor, exchange.overlap[route] = route_start(plan.problem, route), _TAKEN
        while donor[index]:
            stop = int(donor[index])
            if stop > 0:
                if plan.route_of[stop] != UNSERVED:
                    remove(plan, stop)
                insert_after(plan, stop, anchor)
                plan.reloads[anchor], anchor = index > 0 and donor[index - 1] == RELOAD, stop
            index += 1
        refresh(plan)
