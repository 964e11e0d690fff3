"""A route as a compiled rule sees it: `model.route.Route`, with each figure made on demand."""

import numpy as np

from vrptw_toolkit.kernel.compiler import inline
from vrptw_toolkit.kernel.problem import Problem
from vrptw_toolkit.kernel.struct import Floats, Longs, Struct, view


class Proposal(Struct):
    problem: Problem
    size: int
    nodes: Longs  # its start, its stops and its end
    leg_distances: Floats  # from each of those to the next
    leg_times: Floats
    clocks: Floats

    @property
    @inline
    def stops(self) -> Longs:
        return view(self.nodes, 1, self.size)

    @property
    @inline
    def legs(self) -> Floats:
        return view(self.leg_distances, 0, self.size + 1)

    @property
    @inline
    def distance(self) -> float:
        total = 0.0
        for index in range(self.size + 1):
            total += self.leg_distances[index]
        return total

    @property
    @inline
    def starts(self) -> Floats:
        problem = self.problem
        clock = problem.ready[self.nodes[0]]
        for index in range(self.size):
            clock += problem.service[self.nodes[index]] + self.leg_times[index]
            self.clocks[index] = clock = max(clock, problem.ready[self.nodes[index + 1]])
        return view(self.clocks, 0, self.size)

    @property
    @inline
    def duration(self) -> float:
        problem, node = self.problem, self.nodes[0]
        # The vehicle may leave as late as `leaves`, and be back as early as `clock`.
        clock, leaves, busy = problem.ready[node], problem.due[node], 0.0
        for index in range(self.size + 1):
            leg = problem.service[node] + self.leg_times[index]
            node = self.nodes[index + 1]
            clock, busy = max(clock + leg, problem.ready[node]), busy + leg
            leaves = min(leaves, max(problem.due[node], clock) - busy)
        return max(busy, clock - leaves)


def new_proposal(problem: Problem) -> Proposal:
    names = "nodes", "leg_distances", "leg_times", "clocks"
    return Proposal(problem=problem, **{name: np.zeros(problem.customers + 2) for name in names})
