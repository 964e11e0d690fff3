"""Finding places for unserved tasks without opening a route.

Each task counts its failures. Steps and ejections both trade hard tasks for easier ones.
"""

import math

import numpy as np

from vrptw_pdptw.operators.ejection import eject_for
from vrptw_toolkit.plugin import (
    NOWHERE,
    UNSERVED,
    Island,
    Longs,
    Plan,
    Routes,
    Step,
    Struct,
    Walk,
    Walker,
    begin_step,
    below,
    commit,
    discard_step,
    drop_offenders,
    find_place,
    finish_step,
    inline,
    is_out,
    keep_step,
    neighbour,
    offer,
    order_absentees,
    place_on_edited,
    plain_kernel,
    put_back,
    room_left,
    uniform,
)

_REMOVALS = 8.0
_FOCUS_CHANCE = 0.5  # of ruining beside a pooled task
_EJECTION_CHANCE = 0.005  # An ejection search costs as much as dozens of steps.
_TEMPERATURE = 0.5  # in mean legs. Shorter routes have more time to spare.
_WIDE_CHANCE = 0.05  # A pooled task has failed on the other routes, so it seldom looks at them.


class Pool(Struct):
    size: int
    tasks: Longs
    failures: Longs  # by task


def gathered(island: Island, routes: Routes) -> Pool:
    """Load the routes, less any offenders, and pool the tasks that they leave out."""
    drop_offenders(plan := island.load(routes))
    stops = np.arange(1, plan.problem.customers + 1)
    tasks = stops[(plan.route_of[stops] == UNSERVED) & (plan.problem.partner[stops] >= 0)]
    room = len(stops) + 1
    return Pool(size=len(tasks), tasks=np.resize(tasks, room), failures=np.ones(room))


def place_pooled(island: Island, pool: Pool, steps: int) -> bool:
    """Work until the pool is empty, which it reports, or for so many steps."""
    plan, walk, limit = island.plan, island.scratch(Walk), island.plan.fleet_limit
    walk.set_weights(None)
    walk.walker.step.removals, plan.fleet_limit = _REMOVALS, plan.vehicles
    _drain(plan, walk.walker, pool, steps)
    plan.fleet_limit = limit
    return not pool.size


@inline
def _seed(plan: Plan, pool: Pool) -> int:
    """A served customer: often the nearest to an end of a pooled task."""
    stop = pool.tasks[below(plan.random, pool.size)]
    stop = (below(plan.random, 2) and plan.problem.partner[stop]) or stop
    for rank in range(plan.neighbours.count if uniform(plan.random) < _FOCUS_CHANCE else 0):
        if not is_out(plan, neighbour(plan.neighbours, stop, rank)):
            return neighbour(plan.neighbours, stop, rank)
    while is_out(plan, stop):
        stop = 1 + below(plan.random, plan.problem.customers)
    return stop


@inline
def _has_room(plan: Plan, step: Step, pool: Pool) -> bool:
    """Whether the ruin has made room for any pooled task."""
    for index in range(pool.size):
        if place_on_edited(plan, step, pool.tasks[index], math.inf, UNSERVED).anchor != NOWHERE:
            return True
    return False


@inline
def _trade(plan: Plan, walker: Walker, pool: Pool) -> None:
    """One step, kept if it leaves fewer or easier tasks unserved, or the routes shorter."""
    step, before, left, after = walker.step, 0, 0, 0
    step.allowance = -_TEMPERATURE * plan.distance / plan.served * math.log(uniform(plan.random))
    begin_step(plan, walker, _seed(plan, pool))
    is_wide = uniform(plan.random) < _WIDE_CHANCE
    offered = pool.size if is_wide or _has_room(plan, step, pool) else 0
    for index in range(offered):
        offer(plan, step, pool.tasks[index])
        before += pool.failures[pool.tasks[index]]
    order_absentees(plan, step)
    for turn in range(step.absent):
        # With nothing to trade, only the distance counts, and a hopeless step can stop early.
        task, limit = step.absentees[turn], math.inf if offered else room_left(step)
        if is_wide or plan.route_of[task] != UNSERVED:
            place = find_place(plan, step, task, limit, UNSERVED)
        else:
            place = place_on_edited(plan, step, task, limit, UNSERVED)
        if not put_back(plan, step, task, place):
            step.absentees[left] = task
            left, after = left + 1, after + pool.failures[task]
            if left >= offered and after > before:
                break
    is_shorter = after == before and step.change < step.allowance
    if not ((left < offered or after < before or is_shorter) and finish_step(plan, step)):
        return discard_step(plan, step)
    pool.size, step.absent = pool.size - offered + left, left
    for index in range(left):
        pool.tasks[index] = step.absentees[index]
    return keep_step(plan, step)


@plain_kernel
def _drain(plan: Plan, walker: Walker, pool: Pool, steps: int) -> None:
    commit(plan)
    while steps > 0 and pool.size and plan.vehicles:
        steps -= 1
        if uniform(plan.random) < _EJECTION_CHANCE:
            pool.size = eject_for(plan, pool.tasks, pool.size, pool.failures)
        else:
            _trade(plan, walker, pool)
        for index in range(pool.size):
            pool.failures[pool.tasks[index]] += 1
