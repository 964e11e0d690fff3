"""Selective route exchange, SREX (Nagata and Kobayashi 2010)."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from vrptw_toolkit.plugin import (
    UNSERVED,
    About,
    Individual,
    Ints,
    Island,
    Plan,
    TaskPool,
    Walk,
    drop_offenders,
    exchange_routes,
    feasible_only,
    handles_fleets,
    insert_unserved,
    mean_leg,
    supports,
)

_BANK_STEPS = 30
_STEPS_PER_STOP, _REMOVALS, _TEMPERATURE = 3, 10.0, 0.02


@handles_fleets()
@supports("vrptw", "pdptw")
def srex(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    routes: Annotated[int, About("The most routes exchanged in one child.", low=1)] = 5,
) -> Iterator[Plan]:
    """Selective route exchange: nearby routes of the second parent replace the first's.

    Whoever that leaves out is inserted again. With a fleet, the LNS does so.
    """
    stops = slice(island.instance.customers + 1)
    for _ in range(second.vehicles * routes):
        plan = island.load(first)
        homes = plan.route_of[stops].copy()
        exchange_routes(island, second, routes)
        if plan.problem.has_fleet:
            _reinsert_by_lns(island, homes, second)
        elif plan.problem.paired:  # No repair can mend a pair, so it must fit.
            bank = TaskPool(island, island.routes(plan))
            bank.place(_BANK_STEPS)
            insert_unserved(plan, bank.tasks, feasible_only().rules, 0)
        else:
            unassigned = np.flatnonzero(plan.route_of[stops] == UNSERVED)[1:]
            insert_unserved(plan, island.random.permutation(unassigned), 1.0, 0)
        yield plan


def _reinsert_by_lns(island: Island, homes: Ints, donor: Individual) -> None:
    """Around the stops of the edited routes, but for those that are now as in the donor."""
    plan = island.plan
    drop_offenders(plan)
    following = plan.next[: len(homes)] * (plan.next[: len(homes)] < len(homes))
    is_foreign = (following != donor.successors) | (plan.route_of[: len(homes)] == UNSERVED)
    seams = np.flatnonzero(is_foreign & (homes != UNSERVED) & (plan.edited.holds[homes] > 0))
    island.scratch(Walk).wander(
        _STEPS_PER_STOP * len(seams),
        temperature=_TEMPERATURE * mean_leg(plan),
        removals=_REMOVALS,
        around=seams.tolist(),
    )
    island.pulse()
