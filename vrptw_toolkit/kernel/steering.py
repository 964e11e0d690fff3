"""Steering the walk's penalty weights, route by route."""

import math

from vrptw_toolkit.kernel.compiler import helper, kernel
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.problem import route_end
from vrptw_toolkit.kernel.struct import Floats
from vrptw_toolkit.kernel.walk import Walker

# Penalty weights, in multiples of the walk's units.
LEAST_WEIGHT, STRICT_WEIGHT = 0.1, 1e4
_WEIGHT_RATE = 0.015
_WEIGHT_SHARING = 0.02


@helper
def _steer(plan: Plan, weights: Floats, unit: float, broken: Floats, share: float) -> None:
    """`broken` has a place for each of the routes in use."""
    rise = math.exp(_WEIGHT_RATE * (1 - share) / math.sqrt(share))
    fall = math.exp(-_WEIGHT_RATE * math.sqrt(share))
    logs = 0.0
    for index in range(plan.vehicles):
        route = plan.routes[index]
        weight = weights[route] * (rise if broken[index] > 0 else fall)
        weights[route] = min(max(weight, LEAST_WEIGHT * unit), STRICT_WEIGHT * unit)
        logs += math.log(weights[route])

    # Routes trade stops all the time, so their weights drift to the mean. A new one starts there.
    usual = math.exp(logs / plan.vehicles)
    for index in range(plan.vehicles):
        weights[plan.routes[index]] *= (usual / weights[plan.routes[index]]) ** _WEIGHT_SHARING
    spares = plan.problem.routes if plan.problem.has_fleet else 2
    for index in range(plan.vehicles, min(plan.vehicles + spares, plan.problem.routes)):
        weights[plan.routes[index]] = usual


@kernel
def adapt_weights(plan: Plan, walker: Walker, share: float) -> None:
    """Steer each route's weights, so that it breaks each constraint for `share` of the time."""
    step, broken = walker.step, walker.step.scores
    if not plan.vehicles:
        return
    for index in range(plan.vehicles):
        broken[index] = plan.load[plan.routes[index]] - plan.problem.capacity[plan.routes[index]]
    _steer(plan, step.load_weight, walker.load_unit, broken, share)
    for index in range(plan.vehicles):
        broken[index] = plan.warp_before[route_end(plan.problem, plan.routes[index])]
    _steer(plan, step.time_weight, walker.time_unit, broken, share)
    if plan.rules.count:
        for index in range(plan.vehicles):
            broken[index] = plan.breach[plan.routes[index]]
        _steer(plan, step.rule_weight, 1.0, broken, share)
