"""Turning any routes, even none, into a feasible plan by cheapest insertion."""

from vrptw_toolkit.plugin import (
    UNSERVED,
    Individual,
    Ints,
    Island,
    Plan,
    Routes,
    Timer,
    inline,
    insert_after,
    insertion_distance,
    insertion_penalty,
    kernel,
    reduce_penalty,
    refresh,
    removal_penalty,
    remove,
    route_start,
    spare_route,
    tunnel,
)

_CUSTOMERS_PER_PULSE = 250
_REPAIR_MOVES = 1000
_PENALTY_FIRST = 1e9
_KEPT_ROUTES = 0.8


def built(island: Island, routes: Routes, timer: Timer) -> Individual | None:
    plan = complete(island, routes, timer)
    return island.individual(plan) if plan else None


def complete(island: Island, routes: Routes = (), timer: Timer | None = None) -> Plan | None:
    """Keep what is feasible in the routes, and insert everyone else. It may exceed the fleet.

    Where roads are missing or detours are faster, even a lone customer may be late. It then
    searches until the timer expires, and may find nothing.
    """
    timer = timer or island.timer()
    while (plan := _inserted(island, routes)).infeasible:
        routes, awhile = island.routes(plan), island.timer(seconds=timer.elapsed)
        if found := tunnel(island, routes, awhile, vehicles=island.instance.customers):
            return island.load(found)
        if timer.expired:
            return None
        routes = [route for route in routes if island.random.random() < _KEPT_ROUTES]
    return plan


def _inserted(island: Island, routes: Routes) -> Plan:
    plan = island.load(routes)
    if plan.infeasible or plan.served < island.instance.customers:
        drop_offenders(plan)
        order = island.random.permutation(island.instance.customers).astype("int32") + 1
        for first in range(0, len(order), _CUSTOMERS_PER_PULSE):
            _insert_cheapest(plan, order[first : first + _CUSTOMERS_PER_PULSE])
            if first:
                island.pulse()
        reduce_penalty(plan, 0.0, plan.neighbours.count, _REPAIR_MOVES)
    return plan


@kernel
def drop_offenders(plan: Plan) -> None:
    """Take customers off each infeasible route until it is feasible, the worst first."""
    for route in range(plan.problem.routes):
        while plan.penalty[route] > 0:
            stop = worst = plan.next[route_start(plan.problem, route)]
            for _ in range(plan.size[route]):
                if removal_penalty(plan, stop) < removal_penalty(plan, worst):
                    worst = stop
                stop = plan.next[stop]
            remove(plan, worst)
            refresh(plan)


@inline
def _price(plan: Plan, stop: int, anchor: int) -> float:
    penalty = insertion_penalty(plan, stop, anchor)
    return insertion_distance(plan, stop, anchor) + _PENALTY_FIRST * penalty


@kernel
def _insert_cheapest(plan: Plan, order: Ints) -> None:
    problem = plan.problem
    for turn in range(len(order)):
        stop = int(order[turn])
        if plan.route_of[stop] != UNSERVED:
            continue
        best = route_start(problem, spare_route(plan))
        least = _price(plan, stop, best)
        for index in range(plan.vehicles):
            route = plan.routes[index]
            if plan.load[route] + problem.demand[stop] > problem.capacity[route]:
                continue
            anchor = route_start(problem, route)
            for _ in range(plan.size[route] + 1):
                if plan.departure[anchor] > problem.due[stop]:
                    break
                price = _price(plan, stop, anchor)
                if price < least:
                    least, best = price, anchor
                anchor = plan.next[anchor]
        insert_after(plan, stop, best)
        refresh(plan)
