"""Simulated annealing over ruin-and-recreate steps, through infeasible plans too."""

import math

import numpy as np

from vrptw_operators.ruin_recreate.draft import Draft, begin, discard, new_draft, violation
from vrptw_operators.ruin_recreate.places import Places, list_places
from vrptw_operators.ruin_recreate.recreate import insertion_priorities, reinsert
from vrptw_operators.ruin_recreate.ruin import remove_strings
from vrptw_toolkit.plugin import (
    Fixed,
    Floats,
    Ints,
    Island,
    Plan,
    Struct,
    below,
    distance_per_time,
    inline,
    kernel,
    random_infeasible_route,
    refresh,
    route_end,
    route_start,
    uniform,
    write_tour,
)

_FOCUS_CHANCE = 0.05
# Penalty weights, in multiples of the walk's units.
LEAST_WEIGHT, FIRST_WEIGHT, STRICT_WEIGHT = 0.1, 30.0, 1e4
_WEIGHT_RATE = 0.015
_WEIGHT_SHARING = 0.02


class Walk(Struct):
    draft: Draft
    places: Places
    priorities: Floats
    load_unit: Fixed[float]  # the distance that a unit of load is roughly worth
    time_unit: Fixed[float]

    removals: float
    strict: int  # whether to refuse every infeasible plan

    # `take_steps` writes out a feasible plan that beats these, and any one feasible plan.
    best_vehicles: int
    best_distance: float
    best_length: int
    feasible_length: int


def new_walk(island: Island) -> Walk:
    plan, problem = island.plan, island.plan.problem
    places = list_places(plan, island.memory.get("places"))
    island.memory["places"] = places.table
    return Walk(
        draft=new_draft(problem),
        places=places,
        priorities=insertion_priorities(island.instance),
        load_unit=problem.typical_leg / (float(island.instance.demand[1:].mean()) or 1.0),
        time_unit=distance_per_time(problem),
    )


def new_tours(island: Island) -> tuple[Ints, Ints]:
    """Room for the two plans that `take_steps` writes."""
    best, feasible = np.zeros((2, 2 * island.instance.customers), dtype=np.int32)
    return best, feasible


def set_all_weights(walk: Walk, weight: float) -> None:
    walk.draft.load_weight[:] = weight * walk.load_unit
    walk.draft.time_weight[:] = weight * walk.time_unit


@inline
def _seed(plan: Plan) -> int:
    """Where to ruin: anywhere, but more often on a route that is in violation."""
    if plan.infeasible and uniform(plan.random) < _FOCUS_CHANCE:
        route = random_infeasible_route(plan)
        stop = route_start(plan.problem, route)
        for _ in range(1 + below(plan.random, plan.size[route])):
            stop = plan.next[stop]
        return stop
    return 1 + below(plan.random, plan.problem.customers)


@inline
def _is_feasible(plan: Plan, draft: Draft) -> bool:
    total = 0.0
    for index in range(plan.stale.count):
        total += violation(plan, draft, plan.stale.items[index])
    return total == 0


@inline
def _record(plan: Plan, walk: Walk, best: Ints, feasible: Ints) -> None:
    # Under the fleet objective `best_vehicles` is the best's fleet, and otherwise 0.
    fewer = plan.vehicles < walk.best_vehicles
    if fewer or plan.distance < walk.best_distance * (1 - 1e-12):
        walk.best_distance, walk.best_length = write_tour(plan, best), plan.served + plan.vehicles
    if fewer:
        walk.best_vehicles = plan.fleet_limit = plan.vehicles
    if not walk.feasible_length:
        write_tour(plan, feasible)
        walk.feasible_length = plan.served + plan.vehicles


@kernel
def take_steps(
    plan: Plan, walk: Walk, steps: int, temperature: float, best: Ints, feasible: Ints
) -> None:
    draft = walk.draft
    for _ in range(steps):
        # Drawing the threshold first lets a hopeless step stop half-way.
        allowance = -temperature * math.log(uniform(plan.random))
        begin(draft)
        remove_strings(plan, draft, walk.places, _seed(plan), walk.removals)
        accepted = reinsert(plan, draft, walk.places, walk.priorities, allowance)
        if accepted and (not walk.strict or _is_feasible(plan, draft)):
            refresh(plan)
            if not plan.infeasible:
                _record(plan, walk, best, feasible)
        else:
            discard(plan, draft)


@inline
def _adapt(weights: Floats, route: int, factor: float, unit: float) -> float:
    weights[route] = min(max(weights[route] * factor, LEAST_WEIGHT * unit), STRICT_WEIGHT * unit)
    return math.log(weights[route])


@kernel
def adapt_weights(plan: Plan, walk: Walk, share: float) -> None:
    """Steer each route's weights, so that it breaks each constraint for `share` of the time."""
    draft = walk.draft
    rise = math.exp(_WEIGHT_RATE * (1 - share) / math.sqrt(share))
    fall = math.exp(-_WEIGHT_RATE * math.sqrt(share))
    load_logs = time_logs = 0.0
    for index in range(plan.vehicles):
        route = plan.routes[index]
        heavy = plan.load[route] > plan.problem.capacity[route]
        late = plan.warp_before[route_end(plan.problem, route)] > 0
        load_logs += _adapt(draft.load_weight, route, rise if heavy else fall, walk.load_unit)
        time_logs += _adapt(draft.time_weight, route, rise if late else fall, walk.time_unit)

    # Routes trade stops all the time, so their weights drift to the mean. A new one starts there.
    usual_load, usual_time = (
        math.exp(load_logs / plan.vehicles),
        math.exp(time_logs / plan.vehicles),
    )
    for index in range(min(plan.vehicles + 2, plan.problem.routes)):
        route, pull = plan.routes[index], _WEIGHT_SHARING if index < plan.vehicles else 1.0
        draft.load_weight[route] *= (usual_load / draft.load_weight[route]) ** pull
        draft.time_weight[route] *= (usual_time / draft.time_weight[route]) ** pull
