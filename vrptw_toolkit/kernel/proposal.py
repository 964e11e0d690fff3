"""A route as a compiled rule sees it: `model.route.Route`, with each figure made on demand."""

from typing import Any

import numpy as np

from vrptw_toolkit.kernel.compiler import inline
from vrptw_toolkit.kernel.fleets.labels import Day, new_day
from vrptw_toolkit.kernel.fleets.timetable import time_day, work_at, write_starts
from vrptw_toolkit.kernel.problem import Problem
from vrptw_toolkit.kernel.struct import Fixed, Floats, Longs, Struct, view


@inline
def _total(values: Floats, count: int) -> float:
    total = 0.0
    for index in range(count):
        total += values[index]
    return total


class Proposal(Struct):
    problem: Problem
    size: int
    nodes: Longs  # its start, its stops and its end
    leg_distances: Floats  # from each of those to the next
    leg_times: Floats
    reloading: Longs  # whether each leg goes by way of a reload
    clocks: Floats
    day: Day

    # In a part of a larger problem, rules still know stops by their numbers in the whole.
    is_part: Fixed[int]
    numbers: Longs  # by customer
    shown: Longs  # `nodes` by those numbers

    @property
    @inline
    def vehicle(self) -> int:
        if self.problem.has_fleet:
            return self.problem.fleet.kind[self.day.route]
        return 0

    @property
    @inline
    def reloads(self) -> Longs:
        return view(self.reloading, 0, self.size)

    @property
    @inline
    def stops(self) -> Longs:
        return view(self.shown, 1, self.size)

    @property
    @inline
    def legs(self) -> Floats:
        return view(self.leg_distances, 0, self.size + 1)

    @property
    @inline
    def distance(self) -> float:
        return _total(self.leg_distances, self.size + 1)

    @property
    @inline
    def starts(self) -> Floats:
        problem = self.problem
        if problem.has_fleet and problem.fleet.is_intricate:
            write_starts(self.day)
            return view(self.clocks, 0, self.size)
        clock = problem.ready[self.nodes[0]]
        for index in range(self.size):
            clock += problem.service[self.nodes[index]] + self.leg_times[index]
            self.clocks[index] = clock = max(clock, problem.ready[self.nodes[index + 1]])
        return view(self.clocks, 0, self.size)

    @property
    @inline
    def duration(self) -> float:
        problem, node = self.problem, self.nodes[0]
        if problem.has_fleet and problem.fleet.is_intricate:
            time_day(self.day, True)
            return self.day.duration
        # The vehicle may leave as late as `leaves`, and be back as early as `clock`.
        clock, leaves, busy = problem.ready[node], problem.due[node], 0.0
        for index in range(self.size + 1):
            leg = problem.service[node] + self.leg_times[index]
            node = self.nodes[index + 1]
            clock, busy = max(clock + leg, problem.ready[node]), busy + leg
            leaves = min(leaves, max(problem.due[node], clock) - busy)
        return max(busy, clock - leaves)

    @property
    @inline
    def driving(self) -> float:
        return _total(self.leg_times, self.size + 1)

    @property
    @inline
    def working(self) -> float:
        total = 0.0
        for index in range(self.size):
            if self.problem.has_fleet:
                total += work_at(self.day, index)
            else:
                total += self.problem.service[self.nodes[index + 1]]
        return total

    @property
    @inline
    def lateness(self) -> float:
        problem, node = self.problem, self.nodes[0]
        if problem.has_fleet and problem.fleet.is_intricate:
            time_day(self.day, False)
            return self.day.lateness
        clock, total = problem.ready[node], 0.0
        for index in range(self.size + 1):
            clock += problem.service[node] + self.leg_times[index]
            node = self.nodes[index + 1]
            clock = max(clock, problem.ready[node])
            total += max(clock - problem.due[node], 0.0)
        return total

    @property
    @inline
    def late_cost(self) -> float:
        if self.problem.has_fleet and self.problem.fleet.is_intricate:
            time_day(self.day, False)
            return self.day.late_cost
        return 0.0


def new_proposal(
    problem: Problem, whole: Proposal | None = None, stops: Longs | None = None
) -> Proposal:
    """A part gives the `whole` one, and its `stops` by their numbers there."""
    length = problem.customers + 2
    shared: dict[str, Any] = {name: np.zeros(length, np.int64) for name in ("nodes", "reloading")}
    shared |= {name: np.zeros(length) for name in ("leg_times", "clocks")}
    day = new_day(problem, **shared)
    if whole is None:
        shared |= {"numbers": (), "shown": shared["nodes"]}
    else:
        numbers = whole.numbers[stops] if whole.is_part else stops
        shared |= {"is_part": True, "numbers": numbers, "shown": np.zeros(length)}
    return Proposal(problem=problem, day=day, leg_distances=np.zeros(length), **shared)
