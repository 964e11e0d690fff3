"""Placing an instance in one of the six classes of Table 3, by its data alone."""

import numpy as np

from vrptw_toolkit.plugin import Floats, Instance

_SAMPLE = 500
_NEAR = 3
_LONG_ROUTE = 20  # stops
# In an even scatter, the quartiles of the distance to the third nearest customer are
# 1.4 and 2.1 spacings. Clusters lower both, and a mixture only the first.
_CROWDED = 1.3
_SCATTERED = 1.6
_UNEVEN = 1.85


def classify(instance: Instance) -> str:
    """One of C1, C2, R1, R2, RC1 and RC2."""
    if instance.customers <= 2 * _NEAR:
        return "R1"
    customers = np.arange(1, instance.customers + 1)
    sample = customers[:: 1 + instance.customers // _SAMPLE, None]
    distances = np.sort(instance.distance(sample, customers), axis=1)
    times = np.sort(instance.travel_time(sample, customers), axis=1)
    is_long = _stops_per_route(instance, float(np.median(times[:, _NEAR]))) > _LONG_ROUTE
    return _layout(distances) + ("2" if is_long else "1")


def _layout(distances: Floats) -> str:
    """Compare how close the customers' neighbours are with an even scatter's."""
    reachable = distances[np.isfinite(distances)]
    spacing = reachable.mean() / np.sqrt(distances.shape[1])
    dense, sparse = np.quantile(np.minimum(distances[:, _NEAR], reachable.max()), [0.25, 0.75])
    if dense >= _CROWDED * spacing:
        return "R"
    return "RC" if sparse > max(_UNEVEN * dense, _SCATTERED * spacing) else "C"


def _stops_per_route(instance: Instance, leg_time: float) -> float:
    """As many as the capacity allows, and as the windows leave time for."""
    opening = np.minimum(instance.due[1:], instance.due[0]).max() - instance.ready[1:].min()
    by_time = opening / np.clip(instance.service[1:].mean() + leg_time, 1e-12, 1e12)
    by_load = instance.capacity / max(instance.demand[1:].mean(), 1e-12)
    return float(min(by_time, by_load, instance.customers))
