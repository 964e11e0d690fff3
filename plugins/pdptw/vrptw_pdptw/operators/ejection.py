"""Making room for a request by ejecting one or two others (Nagata and Kobayashi 2010)."""

import math
from typing import NamedTuple

from vrptw_pdptw.operators.placing import NOWHERE, below_cost, best_on_route
from vrptw_pdptw.pairing import delivery_of, insert_request, remove_request
from vrptw_toolkit.plugin import (
    Longs,
    Plan,
    below,
    commit,
    helper,
    inline,
    is_customer,
    refresh,
    rollback,
    route_start,
)

NOBODY = 0
_MOST_TRIALS = 2000  # of two at a time, so that long routes cannot stall the search


class Ejection(NamedTuple):
    cost: float  # the sum of the failure counts of the ejected
    route: int
    first: int
    second: int


@inline
def _next_pickup(plan: Plan, node: int) -> int:
    node = plan.next[node]
    while is_customer(plan.problem, node) and not delivery_of(plan, node):
        node = plan.next[node]
    return node if is_customer(plan.problem, node) else NOBODY


@helper
def try_ejection(plan: Plan, pickup: int, ejection: Ejection) -> bool:
    """Make it, and insert the request. If that is not feasible, roll back to the last commit."""
    remove_request(plan, ejection.first)
    if ejection.second != NOBODY:
        remove_request(plan, ejection.second)
    refresh(plan)
    places = best_on_route(plan, pickup, ejection.route, below_cost(math.inf), 0.0)
    if places.pickup_anchor != NOWHERE:
        insert_request(plan, pickup, places.pickup_anchor, places.delivery_anchor)
        refresh(plan)
        if not plan.infeasible:
            return True
    rollback(plan)
    return False


@inline
def _better(plan: Plan, pickup: int, best: Ejection, rival: Ejection) -> Ejection:
    if rival.cost < best.cost and try_ejection(plan, pickup, rival):
        rollback(plan)
        return rival
    return best


@helper
def find_ejection(plan: Plan, pickup: int, failures: Longs) -> Ejection:
    """The one that costs least, if there is any. Two are ejected only if no one would do."""
    commit(plan)
    best, trials = Ejection(math.inf, 0, NOBODY, NOBODY), 0
    offset = below(plan.random, plan.vehicles)
    for turn in range(2 * plan.vehicles):
        in_twos = turn >= plan.vehicles
        if trials > _MOST_TRIALS or (turn == plan.vehicles and best.first != NOBODY):
            break
        route = plan.routes[(offset + turn) % plan.vehicles]
        first = _next_pickup(plan, route_start(plan.problem, route))
        while first != NOBODY:
            second = _next_pickup(plan, first) if in_twos else NOBODY
            if not in_twos:
                alone = Ejection(float(failures[first]), route, first, NOBODY)
                best = _better(plan, pickup, best, alone)
            while second != NOBODY and trials <= _MOST_TRIALS:
                both = Ejection(float(failures[first] + failures[second]), route, first, second)
                trials += both.cost < best.cost
                best = _better(plan, pickup, best, both)
                second = _next_pickup(plan, second)
            first = _next_pickup(plan, first)
    return best
