"""Selective route exchange over requests (Nagata and Kobayashi 2010)."""

from collections.abc import Iterator
from typing import Annotated

from vrptw_pdptw.operators.pool import gathered, place_pooled
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    Plan,
    exchange_routes,
    feasible_only,
    insert_unserved,
    supports,
)

_SQUEEZE_STEPS = 30


@supports("pdptw")
def pair_srex(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    routes: Annotated[int, About("The most routes exchanged in one child.", low=1)] = 5,
) -> Iterator[Plan]:
    """Selective route exchange: nearby routes of the second parent replace the first's.

    Requests that are left out are fitted in, on new routes if they must be.
    """
    for _ in range(second.vehicles * routes):
        island.load(first)
        exchange_routes(island, second, routes)
        pool = gathered(island, island.routes(island.plan))
        place_pooled(island, pool, _SQUEEZE_STEPS)
        insert_unserved(island.plan, pool.tasks[: pool.size], feasible_only().rules, 0)
        yield island.plan
