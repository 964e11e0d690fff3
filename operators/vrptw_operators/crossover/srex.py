"""Selective route exchange (Nagata and Kobayashi 2010)."""

import math
from collections.abc import Iterator
from typing import Annotated

from vrptw_operators.crossover.transplant import new_graft, transplant
from vrptw_toolkit.plugin import (
    UNSERVED,
    About,
    Individual,
    Island,
    Plan,
    below,
    insert_after,
    insertion_distance,
    insertion_penalty,
    kernel,
    refresh,
    route_start,
    supports,
)


@supports("vrptw")
def srex(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    routes: Annotated[int, About("The most routes exchanged in one child.", low=1)] = 5,
) -> Iterator[Plan]:
    """Selective route exchange: nearby routes of the second parent replace the first's."""
    plan, graft = island.load(first), island.scratch(new_graft)
    for _ in range(second.vehicles * routes):
        transplant(plan, graft, second.tour, routes)
        _insert_unserved(plan)
        yield plan


@kernel
def _insert_unserved(plan: Plan) -> None:
    """Put each customer that was left out where distance and penalty grow least."""
    customers = plan.problem.customers
    offset = below(plan.random, customers)
    for turn in range(customers):
        stop = 1 + (offset + turn) % customers
        if plan.route_of[stop] != UNSERVED:
            continue
        least, best = math.inf, 0
        for index in range(plan.vehicles):
            route = plan.routes[index]
            anchor = route_start(plan.problem, route)
            for _ in range(plan.size[route] + 1):
                price = insertion_distance(plan, stop, anchor)
                if price < least:
                    price += insertion_penalty(plan, stop, anchor)
                    if price < least:
                        least, best = price, anchor
                anchor = plan.next[anchor]
        insert_after(plan, stop, best)
        refresh(plan)
