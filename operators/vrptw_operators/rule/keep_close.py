"""Staying close to yesterday's plan."""

from typing import Annotated, Any

import numpy as np

from vrptw_toolkit.plugin import About, Column, Computed, Floats, Instance, Route, priced


def _group_sizes(instance: Instance, values: dict[str, Any]) -> Floats:
    """By node, how many customers shared its earlier route."""
    _, group, sizes = np.unique(values["plan"][1:], return_inverse=True, return_counts=True)
    return np.concatenate([[0.0], sizes[group]])


@priced
def keep_close(
    route: Route,
    *,
    plan: Annotated[Column, About("The earlier plan's file, or a column of each stop's route.")],
    price: Annotated[float, About("For each stop that leaves, as a distance.", low=0)],
    sizes: Annotated[Column, Computed(_group_sizes)],
) -> float:
    """A price on each stop that leaves its companions of an earlier plan.

    A stop stays if its route has more than half of its earlier route's stops. New stops are free.
    """
    leavers, group, stays = 0, 0.0, True
    for stop in route.stops:
        if plan[stop] != group:
            group, together = plan[stop], 0
            for other in route.stops:
                together += plan[other] == group
            stays = group == 0 or 2 * together > sizes[stop]
        leavers += not stays
    return price * leavers
