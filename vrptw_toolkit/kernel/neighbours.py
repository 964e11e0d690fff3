"""Each customer's nearest others, which are the only partners that a move tries."""

import math

import numpy as np

from vrptw_toolkit.kernel.compiler import inline, kernel
from vrptw_toolkit.kernel.problem import Problem, distance, travel_time
from vrptw_toolkit.kernel.struct import Fixed, Floats, Ints, Struct


class Neighbours(Struct):
    count: Fixed[int]
    table: Ints  # `count` customers for each node, nearest first


@inline
def neighbour(neighbours: Neighbours, stop: int, rank: int) -> int:
    """The customer of that rank, from 0 for the nearest to below `neighbours.count`."""
    return neighbours.table[stop * neighbours.count + rank]


def find_neighbours(
    problem: Problem, count: int, *, waiting: float = 0.0, lateness: float = 0.0
) -> Neighbours:
    """Rank by distance in the closer direction.

    `waiting` and `lateness` add that share of the least wait, and of the least delay,
    that serving the two stops in a row would cause.
    """
    count = max(min(count, problem.customers - 1), 0)
    neighbours = Neighbours(count=count, table=np.zeros((problem.customers + 1) * count))
    if count:
        pace = distance_per_time(problem)
        _rank(problem, neighbours, waiting * pace, lateness * pace, np.zeros(count))
    return neighbours


def distance_per_time(problem: Problem) -> float:
    """A typical speed, to weigh times against distances whatever their units."""
    moving = problem.travel_times[::7] > 0
    if not moving.any():
        return 1 / problem.pace
    return float(np.median(problem.distances[::7][moving] / problem.travel_times[::7][moving])) or 1


@inline
def remoteness(problem: Problem, first: int, second: int, waiting: float, lateness: float) -> float:
    gap = problem.service[first] + travel_time(problem, first, second)
    wait = max(problem.ready[second] - gap - problem.due[first], 0.0)
    delay = max(problem.ready[first] + gap - problem.due[second], 0.0)
    return distance(problem, first, second) + waiting * wait + lateness * delay


@kernel
def _rank(
    problem: Problem, neighbours: Neighbours, waiting: float, lateness: float, scores: Floats
) -> None:
    last = neighbours.count - 1
    for stop in range(1, problem.customers + 1):
        row = stop * neighbours.count
        for rank in range(neighbours.count):
            scores[rank] = math.inf
        for other in range(1, problem.customers + 1):
            score = min(
                remoteness(problem, stop, other, waiting, lateness),
                remoteness(problem, other, stop, waiting, lateness),
            )
            if score >= scores[last] or other == stop:
                continue
            rank = last
            while rank > 0 and scores[rank - 1] > score:
                scores[rank] = scores[rank - 1]
                neighbours.table[row + rank] = neighbours.table[row + rank - 1]
                rank -= 1
            scores[rank] = score
            neighbours.table[row + rank] = other
