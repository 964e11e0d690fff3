"""What the initializers of every variant need when a feasible plan is hard to find."""

import math
from collections.abc import Callable

import numpy as np

from vrptw_toolkit.island.clock import Timer
from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.building import drop_offenders, insert_unserved
from vrptw_toolkit.kernel.descent import reduce_penalty
from vrptw_toolkit.kernel.editing import set_weights
from vrptw_toolkit.kernel.individual import Individual, by_cost
from vrptw_toolkit.kernel.neighbours import distance_per_time
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.tunnelling import stray
from vrptw_toolkit.model.solution import Routes

_FIRST_ATTEMPT_SECONDS, _LONGEST_ATTEMPT = 0.25, 0.25  # the second is a share of the run
_STOPS_PER_PULSE, _REPAIR_MOVES, _PENALTY_FIRST, _KEPT_ROUTES = 250, 1000, 1e9, 0.8
_ATTEMPTS_PER_PULSE = 500
_SHORTEST_COOLING = 16  # pulses
_LIGHTEST, _HEAVIEST = 3.0, 300.0  # the price of a violation, over that of a like distance
_GENTLE_CHANCE = 0.3  # of a cooler start, which spares the sound routes of a large plan
_HOT, _COLD = 0.2, 0.05  # in slowest legs at that price, and in typical legs


def first_plan(
    island: Island, attempt: Callable[[Routes, Timer], Individual | None]
) -> Individual | None:
    """The best that `attempt` makes of `island.starts`, or of no routes, in the time it is given.

    Attempts grow longer until one succeeds on any island, or the run's budget is spent.
    """
    budget, seconds = island.timer(), _FIRST_ATTEMPT_SECONDS
    while True:
        timer = island.timer(_LONGEST_ATTEMPT, seconds)
        made = [attempt(routes, timer) for routes in island.starts or [()]]
        own = min(filter(None, made), key=by_cost, default=None)
        shared, all_gave_up = island.post.confer(own, budget.expired)
        if shared or all_gave_up:
            return own or shared
        seconds *= 2


def feasible_plan(island: Island, routes: Routes, timer: Timer) -> Individual | None:
    """Keep what is sound in the routes, and insert every other task. It may exceed the fleet.

    Where roads are missing or detours are faster, even a lone task may be late. It then
    searches until the timer expires, and may find nothing.
    """
    routes = _whole_tasks(island, routes)
    while (plan := _inserted(island, routes)).infeasible:
        routes, awhile = island.routes(plan), island.timer(seconds=timer.elapsed)
        found = tunnel(island, routes, awhile, vehicles=island.instance.customers)
        if found or timer.expired:
            return found
        routes = [route for route in routes if island.random.random() < _KEPT_ROUTES]
    return island.individual(plan)


def _whole_tasks(island: Island, routes: Routes) -> Routes:
    partner = island.plan.problem.partner

    def sound(route: list[int]) -> list[int]:
        place = {stop: at for at, stop in enumerate(route)}
        firsts = [stop for stop in route if place.get(partner[stop], -1) > place[stop]]
        paired = {*firsts, *partner[firsts]}
        return [stop for stop in route if stop in paired or not partner[stop]]

    return [sound(list(route)) for route in routes] if island.plan.problem.paired else routes


def _inserted(island: Island, routes: Routes) -> Plan:
    plan, customers = island.load(routes), island.instance.customers
    if plan.infeasible or plan.served < customers:
        drop_offenders(plan)
        order = island.random.permutation(customers).astype(np.int64) + 1
        for first in range(0, customers, _STOPS_PER_PULSE):
            insert_unserved(
                plan, order[first : first + _STOPS_PER_PULSE], _PENALTY_FIRST, customers
            )
            if first:
                island.pulse()
        reduce_penalty(plan, 0.0, plan.neighbours.count, _REPAIR_MOVES)
    return plan


def tunnel(island: Island, routes: Routes, timer: Timer, *, vehicles: int) -> Individual | None:
    """Look for a feasible plan of at most so many vehicles, by way of infeasible ones.

    The routes must serve everyone, with each pair on one route and in order.
    """
    plan = island.load(_joined(island, routes, vehicles))
    weights, limit = (plan.load_weight, plan.time_weight), plan.fleet_limit
    plan.fleet_limit = vehicles
    found = _cool(island, timer)
    while not found and not timer.expired:
        found = _cool(island, timer)
    plan.fleet_limit = limit
    set_weights(plan, *weights)
    return found


def _joined(island: Island, routes: Routes, vehicles: int) -> Routes:
    joined: list[list[int]] = [[] for _ in range(min(vehicles, len(routes)))]
    for turn, index in enumerate(island.random.permutation(len(routes))):
        joined[turn % len(joined)] += routes[index]
    return joined


def _cool(island: Island, timer: Timer) -> Individual | None:
    """One cooling. No one length or price suits all instances, so both are drawn at random."""
    plan, problem, random = island.plan, island.plan.problem, island.random
    price = _LIGHTEST * (_HEAVIEST / _LIGHTEST) ** random.random()
    usual_load = float(np.abs(island.instance.demand[1:]).mean()) or 1.0
    set_weights(plan, price * problem.typical_leg / usual_load, price * distance_per_time(problem))
    cold = _COLD * problem.typical_leg
    hot = _HOT * max(plan.time_weight * island.scratch(_slowest_leg), price * problem.typical_leg)

    if random.random() < _GENTLE_CHANCE:
        hot *= (cold / hot) ** random.random()

    best = None
    pulses = _SHORTEST_COOLING * 2 ** int(random.geometric(0.5) - 1)
    for pulse in range(pulses):
        temperature, left = hot * (cold / hot) ** (pulse / pulses), _ATTEMPTS_PER_PULSE
        while left > 0:
            goal = best.cost[1] * (1 - 1e-9) if best else math.inf
            if (left := stray(plan, price, left, temperature, goal)) >= 0:
                best = island.individual(plan)
        island.pulse()
        if timer.expired:
            break
    return best


def _slowest_leg(island: Island) -> float:
    """A missing road counts, as kernels take it for a very slow one."""
    return float(island.plan.problem.travel_times.max(initial=0.0))
