"""Which of a fleet's places are weighed for a task: near ones, idle vehicles, and at times all."""

from vrptw_toolkit.kernel.compiler import helper, inline
from vrptw_toolkit.kernel.fleets.legs import direct_leg, may_serve, running_cost
from vrptw_toolkit.kernel.fleets.routes import idle_route, is_idle, routes_in_use
from vrptw_toolkit.kernel.fleets.shortlist import ROOM, enlist, listed, price_to_beat
from vrptw_toolkit.kernel.fleets.weighing import settle, weigh
from vrptw_toolkit.kernel.insertion import least_delay
from vrptw_toolkit.kernel.neighbours import neighbour
from vrptw_toolkit.kernel.place import NOWHERE, Place, no_place
from vrptw_toolkit.kernel.places import WIDTH, anchor_of, learn
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.problem import is_customer, route_end, route_start
from vrptw_toolkit.kernel.random import below, uniform
from vrptw_toolkit.kernel.step import Step, is_out

_FULL_SCAN_CHANCE = 0.01
_DEAR_LEGS = 3
_NEAREST = 6  # A request tries the routes of so many neighbours of each of its stops.
_KINDS_TRIED = 3


@inline
def _may_use(plan: Plan, step: Step, task: int, route: int) -> bool:
    if route == step.shortlist.barred or not may_serve(plan.problem, route, task):
        return False
    return not is_idle(plan, route) or routes_in_use(plan) < plan.fleet_limit


@inline
def _try_anchor(plan: Plan, step: Step, task: int, anchor: int, floor: float) -> None:
    """`floor` is a distance that the detour cannot be less than."""
    route = plan.route_of[anchor]
    floor *= plan.problem.fleet.distance_cost[route]
    floor += step.shortlist.severity * step.time_weight[route] * least_delay(plan, task, anchor)
    if floor < price_to_beat(step.shortlist) and _may_use(plan, step, task, route):
        weigh(plan, step, task, anchor)


@helper
def _try_route(plan: Plan, step: Step, task: int, route: int) -> None:
    problem = plan.problem
    if step.scanned[route] == step.scan or not _may_use(plan, step, task, route):
        return
    step.scanned[route] = step.scan
    anchor, end = route_start(problem, route), route_end(problem, route)
    weight = step.shortlist.severity * step.time_weight[route]
    while anchor != end:
        if weight * least_delay(plan, task, anchor) < price_to_beat(step.shortlist):
            weigh(plan, step, task, anchor)
        anchor = plan.next[anchor]


@inline
def _try_edited(plan: Plan, step: Step, task: int) -> None:
    for index in range(plan.stale.count):
        _try_route(plan, step, task, plan.stale.items[index])


@inline
def _try_near(plan: Plan, step: Step, task: int) -> None:
    problem, places = plan.problem, step.places
    if problem.partner[task]:
        _try_edited(plan, step, task)
        for rank in range(min(_NEAREST, plan.neighbours.count)):
            for stop in (task, problem.partner[task]):
                near = neighbour(plan.neighbours, stop, rank)
                if not is_out(plan, near):
                    _try_route(plan, step, task, plan.route_of[near])
        return
    for index in range(step.gaps + WIDTH):
        slot = task * WIDTH + index - step.gaps
        if index >= step.gaps and is_out(plan, abs(places.table[slot])):
            continue
        is_gap = index < step.gaps
        anchor = step.gap_anchors[index] if is_gap else anchor_of(plan, places.table[slot])
        if step.tried[anchor] != step.scan and not is_out(plan, anchor):
            step.tried[anchor] = step.scan
            reach = 0.0 if is_gap else places.reach[slot] - plan.leg_distance[anchor]
            # This assumes the triangle inequality, which a leg to anywhere is far from.
            floor = 2 * max(reach, 0.0) * is_customer(problem, max(anchor, plan.next[anchor]))
            _try_anchor(plan, step, task, anchor, floor)


@inline
def _try_idle(plan: Plan, step: Step, task: int, kinds: int) -> None:
    problem, fleet = plan.problem, plan.problem.fleet
    first = below(plan.random, fleet.kinds)
    for turn in range(first, first + min(kinds, fleet.kinds)):
        kind = turn - fleet.kinds * (turn >= fleet.kinds)
        route = fleet.first_route[kind]
        length, time = direct_leg(problem, route, route_start(problem, route), task)
        least = fleet.fixed_cost[route] + running_cost(problem, route, length, time)
        if least < price_to_beat(step.shortlist) and may_serve(problem, route, task):
            route = idle_route(plan, kind)
            if route >= 0:
                _try_route(plan, step, task, route)


@inline
def _begin(step: Step, limit: float, barred: int) -> None:
    step.scan += 1
    step.shortlist.barred = barred
    enlist(step.shortlist, ROOM, no_place(limit), 0.0)


@helper
def edited_place(plan: Plan, step: Step, task: int, limit: float, barred: int) -> Place:
    _begin(step, limit, barred)
    _try_edited(plan, step, task)
    settle(plan, step, task)
    return listed(step.shortlist, ROOM)


@helper
def fleet_place(plan: Plan, step: Step, task: int, limit: float, barred: int) -> Place:
    """No place will do that costs more than leaving the task out."""
    problem, shortlist = plan.problem, step.shortlist
    _begin(step, min(limit, step.prizes[task] * step.eagerness), barred)
    _try_near(plan, step, task)
    settle(plan, step, task)
    is_dear = (
        price_to_beat(shortlist) * plan.served
        >= _DEAR_LEGS * plan.distance * problem.distance_price
    )
    is_thorough = uniform(plan.random) < (step.thoroughness if is_dear else _FULL_SCAN_CHANCE)
    if is_thorough:
        near = shortlist.anchors[ROOM]
        _try_edited(plan, step, task)
        for index in range(plan.vehicles):
            _try_route(plan, step, task, plan.routes[index])
        settle(plan, step, task)
        if shortlist.anchors[ROOM] not in (near, NOWHERE):
            learn(plan, step.places, task, shortlist.anchors[ROOM])
    _try_idle(plan, step, task, problem.fleet.kinds if is_thorough else _KINDS_TRIED)
    if shortlist.count:
        settle(plan, step, task)
    return listed(shortlist, ROOM)
