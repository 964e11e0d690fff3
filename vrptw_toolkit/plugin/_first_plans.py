"""What the initializers of every variant need when a feasible plan is hard to find."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from vrptw_toolkit.engine.clock import Timer
from vrptw_toolkit.engine.island import Island
from vrptw_toolkit.kernel.editing import set_weights
from vrptw_toolkit.kernel.individual import Individual, by_cost
from vrptw_toolkit.kernel.neighbours import distance_per_time
from vrptw_toolkit.kernel.struct import Ints
from vrptw_toolkit.kernel.tunnelling import stray
from vrptw_toolkit.model.solution import Routes

_FIRST_ATTEMPT_SECONDS, _LONGEST_ATTEMPT = 0.25, 0.25  # the second is a share of the run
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


def tunnel(
    island: Island,
    routes: Routes,
    timer: Timer,
    *,
    vehicles: int,
    pairs: Iterable[tuple[int, int]] = (),
) -> Individual | None:
    """Look for a feasible plan of at most so many vehicles, by way of infeasible ones.

    The routes must serve everyone, with each of the `pairs` on one route and in order.
    """
    plan = island.load(_joined(island, routes, vehicles))
    partners = np.zeros(island.instance.customers + 1, dtype=np.int32)
    for first, second in pairs:
        partners[first], partners[second] = second, -first
    weights, limit = (plan.load_weight, plan.time_weight), plan.fleet_limit
    plan.fleet_limit = vehicles
    found = _cool(island, partners, timer)
    while not found and not timer.expired:
        found = _cool(island, partners, timer)
    plan.fleet_limit = limit
    set_weights(plan, *weights)
    return found


def _joined(island: Island, routes: Routes, vehicles: int) -> Routes:
    joined: list[list[int]] = [[] for _ in range(min(vehicles, len(routes)))]
    for turn, index in enumerate(island.random.permutation(len(routes))):
        joined[turn % len(joined)] += routes[index]
    return joined


def _cool(island: Island, partners: Ints, timer: Timer) -> Individual | None:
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
            goal = best.distance * (1 - 1e-9) if best else math.inf
            if (left := stray(plan, partners, left, temperature, goal)) >= 0:
                best = island.individual(plan)
        island.pulse()
        if timer.expired:
            break
    return best


def _slowest_leg(island: Island) -> float:
    """A missing road counts, as kernels take it for a very slow one."""
    return float(island.plan.problem.travel_times.max(initial=0.0))
