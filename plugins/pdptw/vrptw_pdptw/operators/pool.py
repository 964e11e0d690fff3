"""Finding places for unserved requests without opening a route.

Each request counts its failures. Ruin-and-recreate and ejections both trade requests
that are hard to place for easier ones.
"""

import math

import numpy as np

from vrptw_pdptw.operators.ejection import NOBODY, find_ejection, try_ejection
from vrptw_pdptw.operators.steps import Step, new_step, reinsert, ruin, sort_requests
from vrptw_pdptw.pairing import delivery_of
from vrptw_toolkit.plugin import (
    UNSERVED,
    Island,
    Longs,
    Plan,
    Struct,
    below,
    helper,
    inline,
    kernel,
    rollback,
    uniform,
)

_REMOVALS = 8.0
_FOCUS_CHANCE = 0.5  # of ruining beside a pooled request
_EJECTION_CHANCE = 0.005  # An ejection search costs as much as dozens of steps.
_TEMPERATURE = 0.5  # in mean legs. Shorter routes have more time to spare.
# A pooled request has failed on the other routes, so it seldom looks beyond the edited ones.
_WIDE_CHANCE = 0.05


class Pool(Struct):
    step: Step
    size: int
    requests: Longs
    failures: Longs  # by request


def new_pool(island: Island) -> Pool:
    stops = island.instance.customers + 1
    return Pool(
        step=island.scratch(new_step),
        requests=np.zeros(stops),
        failures=np.ones(stops),
    )


@kernel
def gather(plan: Plan, pool: Pool) -> None:
    """Fill the pool with the plan's unserved requests, and reset every failure count."""
    pool.size = 0
    for stop in range(1, plan.problem.customers + 1):
        pool.failures[stop] = 1
        if plan.route_of[stop] == UNSERVED and delivery_of(plan, stop):
            pool.requests[pool.size] = stop
            pool.size += 1


@inline
def _holds(pool: Pool, pickup: int) -> bool:
    found = False
    for index in range(pool.size):
        found |= pool.requests[index] == pickup
    return found


@inline
def _seed(plan: Plan, pool: Pool) -> int:
    if uniform(plan.random) > _FOCUS_CHANCE:
        return 1 + below(plan.random, plan.problem.customers)
    pickup = pool.requests[below(plan.random, pool.size)]
    return pickup if below(plan.random, 2) else delivery_of(plan, pickup)


@helper
def _trade(plan: Plan, pool: Pool) -> None:
    """One ruin-and-recreate step, kept if it leaves fewer or easier requests unserved."""
    step, before = pool.step, 0
    scale = _TEMPERATURE * plan.distance / plan.served
    most = plan.distance - scale * math.log(uniform(plan.random))
    ruin(plan, step, _seed(plan, pool), _REMOVALS)
    for index in range(pool.size):
        step.requests[step.count] = pool.requests[index]
        step.count += 1
        before += pool.failures[pool.requests[index]]
    sort_requests(plan, step)
    left = after = 0
    for turn in range(step.count):
        pickup = step.requests[turn]
        widely = not _holds(pool, pickup) or uniform(plan.random) < _WIDE_CHANCE
        if not reinsert(plan, step, pickup, math.inf, widely):
            step.requests[left] = pickup
            left, after = left + 1, after + pool.failures[pickup]
            if left >= pool.size and after > before:
                break
    easier = left < pool.size or after < before or (after == before and plan.distance < most)
    if easier and not plan.infeasible:
        pool.size = left
        for index in range(left):
            pool.requests[index] = step.requests[index]
    else:
        rollback(plan)


@helper
def _eject_for_one(plan: Plan, pool: Pool) -> None:
    index = below(plan.random, pool.size)
    pickup = pool.requests[index]
    ejection = find_ejection(plan, pickup, pool.failures)
    if ejection.first != NOBODY and try_ejection(plan, pickup, ejection):
        pool.requests[index] = ejection.first
        if ejection.second != NOBODY:
            pool.requests[pool.size] = ejection.second
            pool.size += 1


@kernel
def drain(plan: Plan, pool: Pool, steps: int) -> bool:
    """Work until the pool is empty, which it reports, or for so many steps."""
    for _ in range(steps):
        if not pool.size or not plan.vehicles:
            break
        if uniform(plan.random) < _EJECTION_CHANCE:
            _eject_for_one(plan, pool)
        else:
            _trade(plan, pool)
        for index in range(pool.size):
            pool.failures[pool.requests[index]] += 1
    return pool.size == 0
