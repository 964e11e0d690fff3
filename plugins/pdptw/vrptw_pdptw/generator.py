"""Random requests, made from the stops of a plain instance."""

import numpy as np

from vrptw_pdptw.requests import extras_for
from vrptw_toolkit.plugin import InputError, Instance

_NEAR = 8  # A stop's partner is one of the nearest so many that are still free.


def with_random_requests(base: Instance, random: np.random.Generator) -> Instance:
    """Pair nearby stops, and widen any window that would make a request impossible."""
    if base.customers % 2:
        raise InputError(f"requests need an even number of stops, not {base.customers}")
    demand, due = base.demand.copy(), base.due.copy()
    free, pairs = random.permutation(base.customers) + 1, []
    while free.size:
        stop, free = free[0], free[1:]
        index = random.choice(base.distance(stop, free).argsort(kind="stable")[:_NEAR])
        pickup, delivery = sorted((int(stop), int(free[index])), key=lambda node: due[node])
        free = np.delete(free, index)
        pairs.append((pickup, delivery))
        demand[delivery] = -demand[pickup]

        clock = float(base.ready[0])
        for here, there in ((0, pickup), (pickup, delivery), (delivery, 0)):
            clock = max(clock, base.ready[here]) + base.service[here]
            clock += float(base.travel_time(here, there))
            due[there] = max(due[there], np.ceil(clock))
    return base.replace(
        name=f"l{base.name}",
        variant="pdptw",
        demand=demand,
        due=due,
        extras=extras_for(pairs, base.customers + 1),
    )
