"""String removal, with a change of vehicle."""

from vrptw_operators.ruin.strings import cut_strings
from vrptw_toolkit.plugin import (
    Plan,
    Step,
    below,
    cross_tails,
    inline,
    route_start,
    spare_route,
    uniform,
)

_TRIES = 6
_LONGEST = 10


def vehicle(plan: Plan, step: Step) -> None:
    """Strings, and then one of their routes goes to another vehicle, which may be in use."""
    cut_strings(plan, step, _LONGEST)
    for _ in range(_TRIES if plan.problem.has_fleet and step.gaps else 0):
        route, other = _any_cut(plan, step), _draw_other(plan, step)
        kinds = plan.problem.fleet.kind
        if kinds[route] != kinds[other] and _fits(plan, route, other) and _fits(plan, other, route):
            starts = route_start(plan.problem, route), route_start(plan.problem, other)
            cross_tails(plan, step, starts[0], starts[1])
            return


@inline
def _any_cut(plan: Plan, step: Step) -> int:
    return plan.route_of[step.gap_anchors[below(plan.random, step.gaps)]]


@inline
def _draw_other(plan: Plan, step: Step) -> int:
    draw = uniform(plan.random)
    if draw < 0.4:
        return spare_route(plan)
    return _any_cut(plan, step) if draw < 0.7 else plan.routes[below(plan.random, plan.vehicles)]


@inline
def _fits(plan: Plan, route: int, vehicle: int) -> bool:
    return (
        plan.load[route] <= 1.05 * plan.problem.capacity[vehicle]
        or plan.problem.fleet.may_reload[vehicle] != 0
    )
