"""For each customer, a short list of the places where it is worth inserting.

Most of a list is its best neighbours, on the side where their windows fit. The rest is
learned: a long leg may pass close by though both its ends are far, and an occasional
scan of every route finds such places.
"""

import math

import numpy as np

from vrptw_toolkit.kernel.compiler import inline, kernel
from vrptw_toolkit.kernel.neighbours import distance_per_time, neighbour, remoteness
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.problem import distance, is_customer
from vrptw_toolkit.kernel.random import below
from vrptw_toolkit.kernel.struct import Floats, Ints, Struct

_EACH_SIDE = 6
_LEARNED = 10
WIDTH = 2 * _EACH_SIDE + _LEARNED
_WAITING_WEIGHT = 0.2
_STOPS_AT_ONCE = 5000


class Places(Struct):
    table: Ints  # WIDTH for each customer: n is after customer n, and -n is before it
    reach: Floats  # the distance between the customer and n


def list_places(plan: Plan, table: Ints | None = None) -> Places:
    """New lists, or those of an earlier `table`."""
    if table is None:
        stops = np.arange(plan.problem.customers + 1, dtype=np.int32)
        # A customer's own number fills up a short list: it is absent, so it never wins.
        table = np.repeat(stops, WIDTH).reshape(-1, WIDTH)
        pace = distance_per_time(plan.problem)
        for first in range(1, len(stops), _STOPS_AT_ONCE):
            rows = slice(first, first + _STOPS_AT_ONCE)
            best = _best_sides(plan, pace, stops[rows])[:, :WIDTH]
            table[rows, : best.shape[1]] = best
    places = Places(table=table, reach=np.zeros(table.size))
    _measure(plan, places)
    return places


def _best_sides(plan: Plan, pace: float, stops: Ints) -> Ints:
    """A row for each stop: the places after and before its neighbours by turns, best first."""
    count = plan.neighbours.count
    scores = np.zeros((len(stops), 2, count))
    _score_sides(plan, pace, stops, scores.ravel())
    nearby = plan.neighbours.table.reshape(plan.problem.customers + 1, 1, count)[stops]
    order = scores.argsort(kind="stable")[:, :, : WIDTH // 2]
    ranked = np.take_along_axis(nearby * np.array([[1], [-1]], dtype=np.int32), order, 2)
    return ranked.transpose(0, 2, 1).reshape(len(stops), -1)


@kernel
def _score_sides(plan: Plan, pace: float, stops: Ints, scores: Floats) -> None:
    problem, count = plan.problem, plan.neighbours.count
    for row in range(len(stops)):
        stop = int(stops[row])
        for side in range(2):
            for rank in range(count):
                other = neighbour(plan.neighbours, stop, rank)
                first, second = (stop, other) if side else (other, stop)
                score = remoteness(problem, first, second, pace * _WAITING_WEIGHT, pace)
                if problem.has_fleet:  # Two phases meet at only one place on a route.
                    rise = problem.fleet.phase[second] - problem.fleet.phase[first]
                    score = math.inf if rise < 0 else score * (1 + (rise > 0))
                scores[(2 * row + side) * count + rank] = score


@inline
def _reach(plan: Plan, stop: int, place: int) -> float:
    first, second = (place, stop) if place > 0 else (stop, -place)
    return distance(plan.problem, first, second)


@kernel
def _measure(plan: Plan, places: Places) -> None:
    for slot in range(WIDTH, (plan.problem.customers + 1) * WIDTH):
        places.reach[slot] = _reach(plan, slot // WIDTH, places.table[slot])


@inline
def anchor_of(plan: Plan, place: int) -> int:
    before = plan.previous[abs(place)]
    return place if place > 0 else before


@inline
def learn(plan: Plan, places: Places, stop: int, anchor: int) -> None:
    """List the place after `anchor`, in the stead of a random one learned before."""
    place = anchor if is_customer(plan.problem, anchor) else -plan.next[anchor]
    if is_customer(plan.problem, abs(place)):
        slot = (stop + 1) * WIDTH - 1 - below(plan.random, _LEARNED)
        places.table[slot], places.reach[slot] = place, _reach(plan, stop, place)
