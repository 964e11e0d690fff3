"""Turning any routes, even none, into a plan by cheapest insertion of whole requests."""

import math

from vrptw_pdptw.operators.placing import NOWHERE, below_cost, best_anywhere, best_on_route
from vrptw_pdptw.pairing import delivery_of, insert_request, remove_request, request_of
from vrptw_pdptw.requests import requests_of
from vrptw_toolkit.plugin import (
    UNSERVED,
    Individual,
    Island,
    Longs,
    Plan,
    Routes,
    Timer,
    below,
    kernel,
    refresh,
    route_start,
    spare_route,
    tunnel,
)

_STOPS_PER_PULSE = 400
_KEPT_ROUTES = 0.8


def feasible_plan(island: Island, routes: Routes, timer: Timer) -> Individual | None:
    """Keep what is sound in the routes, and insert every other request. It may exceed the fleet.

    Where roads are missing or detours are faster, even a lone request may be late. It then
    searches until the timer expires, and may find nothing.
    """
    routes, requests = _whole_requests(island, routes), requests_of(island.instance)
    while (plan := _inserted(island, routes)).infeasible:
        routes, awhile = island.routes(plan), island.timer(seconds=timer.elapsed)
        found = tunnel(island, routes, awhile, vehicles=len(requests), pairs=requests)
        if found or timer.expired:
            return found
        routes = [route for route in routes if island.random.random() < _KEPT_ROUTES]
    return island.individual(plan)


def _inserted(island: Island, routes: Routes) -> Plan:
    plan = island.load(routes)
    drop_until_feasible(plan)
    order = island.random.permutation(island.instance.customers) + 1
    for first in range(0, len(order), _STOPS_PER_PULSE):
        insert_unserved(plan, order[first : first + _STOPS_PER_PULSE])
        if first:
            island.pulse()
    return plan


def _whole_requests(island: Island, routes: Routes) -> Routes:
    visit = {stop: (n, at) for n, route in enumerate(routes) for at, stop in enumerate(route)}
    sound: set[int] = set()
    for pickup, delivery in requests_of(island.instance) if visit else ():
        loading, unloading = visit.get(pickup, (-1, 0)), visit.get(delivery, (-2, 0))
        if loading[0] == unloading[0] and loading < unloading:
            sound |= {pickup, delivery}
    return [[stop for stop in route if stop in sound] for route in routes]


@kernel
def drop_until_feasible(plan: Plan) -> None:
    """Take random requests off each infeasible route."""
    for route in range(plan.problem.routes):
        while plan.penalty[route] > 0:
            stop = route_start(plan.problem, route)
            for _ in range(1 + below(plan.random, plan.size[route])):
                stop = plan.next[stop]
            remove_request(plan, request_of(plan, stop))
            refresh(plan)


@kernel
def insert_unserved(plan: Plan, stops: Longs) -> None:
    """Insert the unserved pickups among the stops. One with no place gets a route, late or not."""
    for turn in range(len(stops)):
        pickup = int(stops[turn])
        if plan.route_of[pickup] != UNSERVED or not delivery_of(plan, pickup):
            continue
        best = best_anywhere(plan, pickup, below_cost(math.inf), 0.0)
        if plan.vehicles < plan.fleet_limit:
            best = best_on_route(plan, pickup, spare_route(plan), best, 0.0)
        if best.pickup_anchor == NOWHERE:
            insert_request(plan, pickup, route_start(plan.problem, spare_route(plan)), pickup)
        else:
            insert_request(plan, pickup, best.pickup_anchor, best.delivery_anchor)
        refresh(plan)
