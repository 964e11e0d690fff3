"""Selective route exchange (Nagata and Kobayashi 2010)."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from vrptw_operators.crossover.fleet_srex import fleet_children
from vrptw_toolkit.plugin import (
    UNSERVED,
    About,
    Individual,
    Island,
    Plan,
    exchange_routes,
    handles_fleets,
    insert_unserved,
    supports,
)


@handles_fleets("pdptw")
@supports("vrptw")
def srex(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    routes: Annotated[int, About("The most routes exchanged in one child.", low=1)] = 5,
) -> Iterator[Plan]:
    """Selective route exchange: nearby routes of the second parent replace the first's."""
    if island.instance.has_fleet:
        yield from fleet_children(island, first, second, routes)
        return
    plan = island.load(first)
    for _ in range(second.vehicles * routes):
        exchange_routes(island, second, routes)
        left_out = 1 + np.flatnonzero(plan.route_of[1 : plan.problem.customers + 1] == UNSERVED)
        insert_unserved(plan, island.random.permutation(left_out), 1.0, 0)
        yield plan
