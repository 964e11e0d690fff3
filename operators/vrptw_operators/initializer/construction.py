"""Turning any routes, even none, into a feasible plan by cheapest insertion."""

from vrptw_toolkit.plugin import (
    UNSERVED,
    Ints,
    Island,
    Plan,
    Routes,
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
)

_CUSTOMERS_PER_PULSE = 250
_REPAIR_MOVES = 1000
_PENALTY_FIRST = 1e9


def complete(island: Island, routes: Routes = ()) -> Plan:
    """Keep what is feasible in the routes, and insert everyone else. It may exceed the fleet."""
    plan = island.load(routes)
    while plan.infeasible or plan.served < island.instance.customers:
        drop_offenders(plan)
        order = island.random.permutation(island.instance.customers).astype("int32") + 1
        for first in range(0, len(order), _CUSTOMERS_PER_PULSE):
            _insert_cheapest(plan, order[first : first + _CUSTOMERS_PER_PULSE])
            if first:
                island.pulse()
        # Where roads are missing or detours are faster, even a lone customer may be late.
        if not reduce_penalty(plan, 0.0, plan.neighbours.count, _REPAIR_MOVES):
            island.pulse()
            kept = [route for route in island.routes(plan) if island.random.random() < 0.8]
            plan = island.load(kept)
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
