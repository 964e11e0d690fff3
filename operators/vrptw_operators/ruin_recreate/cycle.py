"""The state of one annealing run, as it is kept between generations."""

from typing import TypedDict

import numpy as np

from vrptw_operators.ruin_recreate.walk import FIRST_WEIGHT, STRICT_WEIGHT, Walk, set_all_weights
from vrptw_toolkit.plugin import Floats, Individual, Ints, Island, Plan, current_tour, route_start

# A brisk run is too short to wait for its penalty weights to settle.
_BRISK_FIRST_WEIGHT = 3.0
REHEAT_SKIP = 0.35  # of the cooling, which a second run from the same plan leaves out


class Cycle(TypedDict):
    """Fit for `island.memory`. The plans are tours."""

    begins: float  # as values of `island.progress`
    ends: float
    skip: float  # the share of the cooling, from its hot end, that is left out
    brisk: bool
    strict: bool
    current: Ints
    weights: Floats | None  # of load and of time, for the routes of `current`
    best: Ints | None  # None until the run has met a feasible plan of its own
    feasible: Ints  # the last one met
    feasible_at: float  # as a share of this run
    mending_at: float


def start_cycle(
    start: Individual, begins: float, ends: float, *, skip: float = 0.0, brisk: bool = False
) -> Cycle:
    return Cycle(
        begins=begins,
        ends=ends,
        skip=skip,
        brisk=brisk,
        strict=False,
        current=start.tour,
        weights=None,
        best=None,
        feasible=start.tour,
        feasible_at=0.0,
        mending_at=0.0,
    )


def best_tour(cycle: Cycle) -> Ints:
    return cycle["feasible"] if cycle["best"] is None else cycle["best"]


def resume(island: Island, walk: Walk, cycle: Cycle) -> None:
    best, instance = island.adopt(best_tour(cycle)), island.instance
    plan = island.load(cycle["current"])
    first_weight = _BRISK_FIRST_WEIGHT if cycle["brisk"] else FIRST_WEIGHT
    set_all_weights(walk, STRICT_WEIGHT if cycle["strict"] else first_weight)
    if cycle["weights"] is not None:
        walk.draft.load_weight[: plan.vehicles] = cycle["weights"][0]
        walk.draft.time_weight[: plan.vehicles] = cycle["weights"][1]
    walk.strict = cycle["strict"]
    # A run need not beat its start: a worse plan of its own is still worth breeding.
    walk.best_distance = np.inf if cycle["best"] is None else best.distance
    counts_vehicles = best.cost[0] > 0
    walk.best_vehicles = best.vehicles if counts_vehicles else 0
    plan.fleet_limit = best.vehicles if counts_vehicles else instance.vehicles or instance.customers


def suspend(plan: Plan, walk: Walk, cycle: Cycle) -> None:
    """A tour lists routes by their first customers, so the weights are kept in that order."""
    routes = plan.routes[: plan.vehicles].tolist()
    routes.sort(key=lambda route: plan.next[route_start(plan.problem, route)])
    cycle["current"] = current_tour(plan)[0]
    cycle["weights"] = np.array([walk.draft.load_weight[routes], walk.draft.time_weight[routes]])
