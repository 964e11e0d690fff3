"""Selective route exchange over requests (Nagata and Kobayashi 2010)."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from vrptw_pdptw.operators.construction import drop_until_feasible, insert_unserved
from vrptw_pdptw.operators.pool import drain, gather, new_pool
from vrptw_toolkit.plugin import About, Individual, Ints, Island, Plan, supports

_SQUEEZE_STEPS = 30


@supports("pdptw")
def pair_srex(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    routes: Annotated[int, About("The most routes exchanged in one child.", low=1)] = 5,
) -> Iterator[Plan]:
    """Selective route exchange: some routes of the second parent replace those most like them.

    Requests that are left out are fitted in, on new routes if they must be.
    """
    ours, theirs = _route_numbers(first), _route_numbers(second)
    shared = np.zeros((first.vehicles, second.vehicles), dtype=int)
    np.add.at(shared, (ours[1:], theirs[1:]), 1)
    own_routes, donors = first.routes, second.routes
    for _ in range(second.vehicles * routes):
        seed, more = island.random.integers([second.vehicles, routes]).tolist()
        dropped, taken = _exchange(shared, seed, min(1 + more, first.vehicles, second.vehicles))
        moved = {stop for route in taken for stop in donors[route]}
        kept = [
            [stop for stop in route if stop not in moved]
            for number, route in enumerate(own_routes)
            if number not in dropped
        ]
        yield _completed(island, island.load(kept + [donors[route] for route in taken]))


def _route_numbers(individual: Individual) -> Ints:
    """By customer."""
    numbers = np.zeros(len(individual.successors), dtype=np.int32)
    numbers[individual.tour] = np.cumsum(individual.tour == 0)
    return numbers


def _exchange(shared: np.ndarray, seed: int, count: int) -> tuple[list[int], list[int]]:
    """Grow two sets of routes in turn, each by the route that shares most with the other set."""
    dropped: list[int] = []
    taken = [seed]
    while len(dropped) < count:
        dropped.append(_most(shared[:, taken].sum(axis=1), dropped))
        if len(taken) < count:
            taken.append(_most(shared[dropped].sum(axis=0), taken))
    return dropped, taken


def _most(counts: np.ndarray, used: list[int]) -> int:
    counts[used] = -1
    return int(counts.argmax())


def _completed(island: Island, plan: Plan) -> Plan:
    pool = island.scratch(new_pool)
    limit, plan.fleet_limit = plan.fleet_limit, plan.vehicles
    drop_until_feasible(plan)
    gather(plan, pool)
    drain(plan, pool, _SQUEEZE_STEPS)
    insert_unserved(plan, pool.requests[: pool.size])
    plan.fleet_limit = limit
    return plan
