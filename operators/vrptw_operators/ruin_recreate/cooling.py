"""One annealing run from hot to cold, spread over many generations."""

from dataclasses import dataclass
from typing import Annotated, Any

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
from vrptw_toolkit.plugin import About, Individual, Island, Plan, current_tour, route_start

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

Cycle = dict[str, Any]  # all of a run's state, fit for `island.memory`


def start_cycle(
    start: Individual, begins: float, ends: float, *, skip: float = 0.0, brisk: bool = False
) -> Cycle:
    """A run between two values of `island.progress`. `skip` leaves out its hottest part."""
    return {
        "begins": begins,
        "ends": ends,
        "skip": skip,
        "brisk": brisk,
        "current": start.tour,
        "best": None,
        "feasible": start.tour,
        "feasible_at": 0.0,
        "weights": None,
        "strict": False,
    }


@dataclass(frozen=True, kw_only=True)
class Cooling:
    hot: float
    cold: float
    removals: float

    def advance(self, island: Island, cycle: Cycle) -> Individual:
        """Anneal for one generation, and return the best plan of the run so far."""
        walk, tours = island.scratch(new_walk), island.scratch(new_tours)
        best = island.adopt(cycle["feasible"] if cycle["best"] is None else cycle["best"])
        plan = self._resume(island, walk, cycle, best)
        for _ in range(_PULSES_PER_GENERATION):
            done = min((island.progress - cycle["begins"]) / (cycle["ends"] - cycle["begins"]), 1)
            self._step(
                plan,
                walk,
                cycle["skip"] + (1 - cycle["skip"]) * max(done, 0),
                tours,
                brisk=cycle["brisk"],
            )
            if walk.best_length:
                cycle["best"] = tours[0][: walk.best_length].copy()
            if walk.feasible_length:
                cycle["feasible"], cycle["feasible_at"] = (
                    tours[1][: walk.feasible_length].copy(),
                    done,
                )
            elif plan.infeasible and done - cycle["feasible_at"] > _PATIENCE * (1.05 - done):
                # Where the fleet is very tight, the way back to feasibility can be lost.
                island.load(cycle["feasible"])
                set_all_weights(walk, STRICT_WEIGHT)
                walk.strict = cycle["strict"] = True
            if done >= 1:
                break
            island.pulse()

        cycle["current"] = current_tour(plan)[0]
        routes = plan.routes[: plan.vehicles]
        in_tour_order = sorted(
            routes, key=lambda route: plan.next[route_start(plan.problem, route)]
        )
        draft = walk.draft
        cycle["weights"] = np.array([draft.load_weight, draft.time_weight])[:, in_tour_order]
        return best if cycle["best"] is None else island.individual(island.load(cycle["best"]))

    def _resume(self, island: Island, walk: Walk, cycle: Cycle, best: Individual) -> Plan:
        plan, instance = island.load(cycle["current"]), island.instance
        first_weight = _BRISK_FIRST_WEIGHT if cycle["brisk"] else FIRST_WEIGHT
        set_all_weights(walk, STRICT_WEIGHT if cycle["strict"] else first_weight)
        if cycle["weights"] is not None:
            load_weights, time_weights = cycle["weights"]
            walk.draft.load_weight[: plan.vehicles] = load_weights
            walk.draft.time_weight[: plan.vehicles] = time_weights
        walk.strict, walk.removals = cycle["strict"], self.removals
        # A run that starts cool has to beat its start's neighbours, and not the start itself.
        walk.best_distance = np.inf if cycle["best"] is None else best.distance
        counts_vehicles = best.cost[0] > 0
        walk.best_vehicles = best.vehicles if counts_vehicles else 0
        fleet = instance.vehicles or instance.customers
        plan.fleet_limit = best.vehicles if counts_vehicles else fleet
        return plan

    def _step(self, plan: Plan, walk: Walk, cooled: float, tours: Any, *, brisk: bool) -> None:
        customers, vehicles = plan.problem.customers, plan.vehicles
        hot = self.hot * (customers / vehicles / _SHORT_ROUTE) ** _LONG_ROUTE_EXPONENT
        mean_leg = plan.distance / (customers + vehicles) or plan.problem.typical_leg
        walk.best_length = walk.feasible_length = 0
        take_steps(plan, walk, _STEPS_PER_PULSE, mean_leg * _slide(hot, self.cold, cooled), *tours)
        if not walk.strict:
            first = min(max(_FIRST_VIOLATING_SHARE, _FIRST_VIOLATING_ROUTES / vehicles), 0.6)
            share = _slide(first, min(_LAST_VIOLATING_ROUTES / vehicles, 0.1), cooled)
            for _ in range(_BRISK_ADAPTATIONS if brisk else 1):
                adapt_weights(plan, walk, share)


def _slide(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
