"""Backhauls: a vehicle is emptied before it collects."""

from typing import Annotated, Any

import numpy as np

from vrptw_toolkit.plugin import Column, Computed, Instance, Route, excess, ordering


def _collects(instance: Instance, values: dict[str, Any]) -> Any:
    return sum(instance.collect.values(), np.zeros(instance.nodes)) > 0


@ordering(_collects)
def deliveries_first(route: Route, *, collects: Annotated[Column, Computed(_collects)]) -> float:
    """No delivery follows a collection, and no route has only collections."""
    collections, late = 0, 0
    for stop in route.stops:
        if collects[stop]:
            collections += 1
        elif collections:
            late += 1
    if collections == route.size:
        return excess(collections, 0, "it collects, but delivers nothing")
    return excess(late, 0, "it makes {amount} of its deliveries after a collection")
