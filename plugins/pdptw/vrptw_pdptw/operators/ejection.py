"""Making room for a task by ejecting one or two others (Nagata and Kobayashi 2010)."""

import math

from vrptw_toolkit.plugin import (
    NOWHERE,
    Longs,
    Plan,
    below,
    cheapest_on_route,
    commit,
    feasible_only,
    helper,
    inline,
    insert_task,
    is_customer,
    no_place,
    refresh,
    remove_task,
    rollback,
    route_start,
)

_NOBODY = 0
_MOST_TRIALS = 2000  # of two at a time, so that long routes cannot stall the search


@inline
def _next_task(plan: Plan, node: int) -> int:
    node = plan.next[node]
    while plan.problem.partner[node] < 0:
        node = plan.next[node]
    return node if is_customer(plan.problem, node) else _NOBODY


@helper
def _swap_in(plan: Plan, task: int, first: int, second: int) -> bool:
    """Put the task on the route of those that it ejects. Returns whether that is feasible."""
    route = plan.route_of[first]
    remove_task(plan, first)
    if second != _NOBODY:
        remove_task(plan, second)
    refresh(plan)
    place = cheapest_on_route(plan, feasible_only(), task, route, no_place(math.inf))
    if place.anchor != NOWHERE:
        insert_task(plan, task, place)
        refresh(plan)
    return place.anchor != NOWHERE and not plan.infeasible


@helper
def eject_for(plan: Plan, pool: Longs, size: int, failures: Longs) -> int:
    """Trade a random task of the pool for those that have failed least. Returns its new size."""
    index, offset = below(plan.random, size), below(plan.random, plan.vehicles)
    least, ejected, trials, vehicles = 2**62, (_NOBODY, _NOBODY), 0, plan.vehicles
    for turn in range(2 * vehicles):
        in_twos = turn >= vehicles
        if turn == vehicles and ejected[0] != _NOBODY:  # Two go only if no one would do.
            break
        first = _next_task(plan, route_start(plan.problem, plan.routes[(offset + turn) % vehicles]))
        while first != _NOBODY:
            second = _next_task(plan, first) if in_twos else _NOBODY
            while trials <= _MOST_TRIALS and (second != _NOBODY or not in_twos):
                cost = failures[first] + in_twos * failures[second]
                if cost < least:
                    trials += in_twos
                    if _swap_in(plan, pool[index], first, second):
                        least, ejected = cost, (first, second)
                    rollback(plan)
                if not in_twos:
                    break
                second = _next_task(plan, second)
            first = _next_task(plan, first)
    if ejected[0] == _NOBODY:
        return size
    _swap_in(plan, pool[index], ejected[0], ejected[1])
    commit(plan)
    pool[index], pool[size] = ejected
    return size + (ejected[1] != _NOBODY)
