"""One annealing run from hot to cold, spread over many generations."""

from dataclasses import dataclass
from typing import Annotated, TypedDict

import numpy as np

from vrptw_operators.ruin_recreate.walk import (
    FIRST_WEIGHT,
    STRICT_WEIGHT,
    Walk,
    adapt_weights,
    new_tours,
    new_walk,
    set_all_weights,
    take_steps,
)
from vrptw_toolkit.plugin import (
    About,
    Floats,
    Individual,
    Ints,
    Island,
    Plan,
    current_tour,
    route_start,
)

Hot = Annotated[float, About("The first temperature, in mean legs of a short route.", low=1e-6)]
Cold = Annotated[float, About("The last temperature, in mean legs.", low=1e-6)]
Removals = Annotated[float, About("Customers removed in a step, on average.", low=1, high=1000)]

_STEPS_PER_PULSE = 300
_PULSES_PER_GENERATION = 60
# Long routes lock into a poor structure unless they start hotter.
_SHORT_ROUTE, _LONG_ROUTE_EXPONENT = 11, 0.8
# How many routes are in violation: at first the greater of a share and a number.
_FIRST_VIOLATING_SHARE, _FIRST_VIOLATING_ROUTES, _LAST_VIOLATING_ROUTES = 0.1, 4, 0.3
# A brisk run is too short to wait for its penalty weights to settle.
_BRISK_FIRST_WEIGHT, _BRISK_ADAPTATIONS = 3.0, 4
# How much of the rest of the run the walk may stay infeasible for.
_PATIENCE = 0.3


class Cycle(TypedDict):
    """All of a run's state, fit for `island.memory`. The plans are tours."""

    begins: float  # as values of `island.progress`
    ends: float
    skip: float  # the share of the cooling, from its hot end, that is left out
    brisk: bool
    strict: bool
    current: Ints
    weights: Floats | None  # of load and of time, for the routes of `current`
    best: Ints | None  # None until the run has met a feasible plan of its own
    feasible: Ints  # the last one met
    feasible_at: float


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
    )


@dataclass(frozen=True, kw_only=True)
class Cooling:
    hot: float
    cold: float
    removals: float

    def advance(self, island: Island, cycle: Cycle) -> Individual:
        """Anneal for one generation, and return the best plan of the run so far."""
        walk = island.scratch(new_walk)
        walk.removals = self.removals
        _resume(island, walk, cycle)
        try:
            for _ in range(_PULSES_PER_GENERATION):
                done = (island.progress - cycle["begins"]) / (cycle["ends"] - cycle["begins"])
                self._work(island, walk, cycle, min(max(done, 0.0), 1.0))
                if done >= 1:
                    break
                island.pulse()
            _suspend(island.plan, walk, cycle)
        finally:  # A pulse may end the whole search, and this generation's gains must count.
            best = island.individual(island.load(_best_tour(cycle)))
        return best

    def _work(self, island: Island, walk: Walk, cycle: Cycle, done: float) -> None:
        plan, (best, feasible) = island.plan, island.scratch(new_tours)
        cooled = cycle["skip"] + (1 - cycle["skip"]) * done
        walk.best_length = walk.feasible_length = 0
        take_steps(plan, walk, _STEPS_PER_PULSE, self._temperature(plan, cooled), best, feasible)
        if not walk.strict:
            for _ in range(_BRISK_ADAPTATIONS if cycle["brisk"] else 1):
                adapt_weights(plan, walk, _violating_share(plan.vehicles, cooled))

        if walk.best_length:
            cycle["best"] = best[: walk.best_length].copy()
        if walk.feasible_length:
            cycle["feasible"], cycle["feasible_at"] = feasible[: walk.feasible_length].copy(), done
        elif plan.infeasible and done - cycle["feasible_at"] > _PATIENCE * (1.05 - done):
            # Where the fleet is very tight, the way back to feasibility can be lost.
            island.load(cycle["feasible"])
            set_all_weights(walk, STRICT_WEIGHT)
            walk.strict = cycle["strict"] = True

    def _temperature(self, plan: Plan, cooled: float) -> float:
        customers, vehicles = plan.problem.customers, plan.vehicles
        hot = self.hot * (customers / vehicles / _SHORT_ROUTE) ** _LONG_ROUTE_EXPONENT
        mean_leg = plan.distance / (customers + vehicles) or plan.problem.typical_leg
        return mean_leg * _slide(hot, self.cold, cooled)


def _violating_share(vehicles: int, cooled: float) -> float:
    first = min(max(_FIRST_VIOLATING_SHARE, _FIRST_VIOLATING_ROUTES / vehicles), 0.6)
    return _slide(first, min(_LAST_VIOLATING_ROUTES / vehicles, 0.1), cooled)


def _slide(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share


def _best_tour(cycle: Cycle) -> Ints:
    return cycle["feasible"] if cycle["best"] is None else cycle["best"]


def _resume(island: Island, walk: Walk, cycle: Cycle) -> None:
    best, instance = island.adopt(_best_tour(cycle)), island.instance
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


def _suspend(plan: Plan, walk: Walk, cycle: Cycle) -> None:
    """A tour lists routes by their first customers, so the weights are kept in that order."""
    routes = plan.routes[: plan.vehicles].tolist()
    routes.sort(key=lambda route: plan.next[route_start(plan.problem, route)])
    cycle["current"] = current_tour(plan)[0]
    cycle["weights"] = np.array([walk.draft.load_weight[routes], walk.draft.time_weight[routes]])
