"""A route as a compiled rule sees it: the checker's `Route`, with each figure made on demand."""

import numpy as np

from vrptw_toolkit.kernel.jit.compiler import helper, inline
from vrptw_toolkit.kernel.jit.struct import Fixed, Floats, Longs, method, view
from vrptw_toolkit.kernel.problem.legs import direct_leg, leg_between
from vrptw_toolkit.kernel.problem.problem import Problem
from vrptw_toolkit.kernel.schedule.labels import WIDTH, CandidateRoute, duration_of, label_at
from vrptw_toolkit.kernel.schedule.timing import (
    DURATION,
    LATENESS,
    STARTS,
    follows_hooks,
    time_route,
    work_at,
)
from vrptw_toolkit.kernel.schedule.visits import STOP, Visits, most_visits
from vrptw_toolkit.model.schedule.proposals import ANYWHERE


@inline
def _total(values: Floats, count: int) -> float:
    total = 0.0
    for index in range(count):
        total += values[index]
    return total


class CompiledRoute(CandidateRoute):
    # In a part of a larger problem, rules still know stops by their numbers in the whole.
    is_part: Fixed[int]
    numbers: Longs  # by customer
    shown: Longs  # `nodes` by those numbers
    stop_of: Longs  # by those too, if stops are cut into pieces: the number of the first

    @property
    @inline
    def vehicle(self) -> int:
        if self.problem.has_fleet:
            return self.problem.fleet.kind[self.route]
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
        if follows_hooks(self, LATENESS):
            return _legs_with_detours(self)
        return view(self.leg_distances, 0, self.size + 1)

    @property
    @inline
    def distance(self) -> float:
        return self.hooks.distance if follows_hooks(self, LATENESS) else direct_distance(self)

    @property
    @inline
    def added_distance(self) -> float:
        has_detours = follows_hooks(self, LATENESS) and self.hooks.detours
        return self.hooks.distance - direct_distance(self) if has_detours else 0.0

    @property
    @inline
    def starts(self) -> Floats:
        time_route(self, STARTS)
        return view(self.start_times, 0, self.size)

    @property
    @inline
    def departures(self) -> Floats:
        departures = self.starts.copy()
        for index in range(self.size):
            departures[index] += work_at(self, index)
        return departures

    @property
    @inline
    def arrivals(self) -> Floats:
        return _arrivals_by_hooks(self) if follows_hooks(self, STARTS) else _arrivals(self)

    @property
    @inline
    def loads(self) -> Floats:
        return _loads(self)

    @property
    @inline
    def duration(self) -> float:
        return duration_of(time_route(self, DURATION))

    @property
    @inline
    def driving(self) -> float:
        if follows_hooks(self, DURATION):
            return self.hooks.driving
        return _total(self.leg_times, self.size + 1)

    @property
    @inline
    def added_driving(self) -> float:
        return self.driving - _total(self.leg_times, self.size + 1)

    @property
    @inline
    def working(self) -> float:
        total = 0.0
        for index in range(self.size):
            total += work_at(self, index)
        return total

    @property
    @inline
    def lateness(self) -> float:
        return time_route(self, LATENESS).lateness

    @property
    @inline
    def late_cost(self) -> float:
        return time_route(self, LATENESS).late_cost

    @method
    def lasts_at_most(self, limit: float) -> bool:
        self.hooks.enough = limit
        duration = self.duration
        self.hooks.enough = 0.0
        return duration <= limit

    @method
    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        return leg_between(self.problem, self.hooks.places, self.route, origin, destination)


@inline
def node_shown(route: CompiledRoute, node: int) -> int:
    """The number by which hooks know a node of the problem."""
    problem = route.problem
    if node <= problem.customers:
        return route.numbers[node] if route.is_part else node
    row = problem.row[node]
    row += (row > 0) * (route.hooks.places.customers - problem.customers)
    return row if problem.fleet.is_located[node] else ANYWHERE


@inline
def direct_distance(route: CandidateRoute) -> float:
    """Without any detours."""
    return _total(route.leg_distances, route.size + 1)


@helper
def _legs_with_detours(route: CandidateRoute) -> Floats:
    visits, legs = route.hooks, np.zeros(route.size + 1)
    for at in range(1, visits.size):
        legs[visits.stop_at[at]] += visits.distance_at[at]
    return legs


@helper
def _arrivals_by_hooks(route: CandidateRoute) -> Floats:
    visits, arrivals = route.hooks, np.zeros(route.size)
    for at in range(1, visits.size):
        if visits.role_at[at] == STOP:
            origin, leaves = visits.node_at[at - 1], visits.departure_at[at - 1]
            arrivals[visits.stop_at[at]] = visits.arrival(origin, visits.node_at[at], leaves)
    return arrivals


@helper
def _arrivals(route: CompiledRoute) -> Floats:
    problem, start, label = route.problem, route.nodes[0], time_route(route, STARTS)
    arrivals = np.zeros(route.size)
    if problem.has_fleet and problem.fleet.needs_labelling:
        label = label_at(route, label.parent)
        for index in range(route.size - 1, -1, -1):
            label, is_reloaded = label_at(route, label.parent), route.reloading[index]
            origin = start if is_reloaded else route.nodes[index]
            time = direct_leg(problem, route.route, origin, route.nodes[index + 1])[1]
            arrivals[index] = label.clock + time
            label = label_at(route, label.parent) if is_reloaded else label
        return arrivals
    leaves = problem.ready[start] + problem.service[start]
    for index in range(route.size):
        arrivals[index] = leaves + route.leg_times[index]
        leaves = route.start_times[index] + work_at(route, index)
    return arrivals


@helper
def _loads(route: CandidateRoute) -> Floats:
    """A trip's deliveries go on at its depot, where its collections come off."""
    problem, loads, carried, collected = route.problem, np.zeros(route.size), 0.0, 0.0
    changes = np.zeros((route.size, 2))  # what is brought for each stop, and what is loaded there
    for index in range(route.size):
        stop = route.nodes[index + 1]
        if problem.has_fleet:
            brought = problem.fleet.brought[stop]
            changes[index] = brought, problem.fleet.gained[stop] + brought
        else:
            is_loaded_there = problem.partner[stop] != 0 or problem.has_signed_demands != 0
            changes[index, int(is_loaded_there)] = problem.demand[stop]
        collected *= 1 - route.reloading[index]
        carried += changes[index, 1] * (problem.partner[stop] != 0)
        collected += changes[index, 1] * (problem.partner[stop] == 0)
        loads[index] = carried + collected
    to_come = 0.0
    for index in range(route.size - 1, -1, -1):
        loads[index] += to_come
        to_come = (to_come + changes[index, 0]) * (1 - route.reloading[index])
    return loads


def new_route(
    problem: Problem,
    hooks: Visits,
    whole: CompiledRoute | None = None,
    stops: Longs | None = None,
    stop_of: Longs | None = None,
) -> CompiledRoute:
    """A part gives the `whole` one, and its `stops` by their numbers there."""
    length = problem.customers + 2
    calls = most_visits(problem) // 2 if hooks.address else length
    nodes, labels = np.zeros(length, np.int64), WIDTH * (calls + 2) * problem.fleet.needs_labelling
    by_leg = "leg_distances", "leg_times", "reloading", "start_times"
    return CompiledRoute(
        problem=problem,
        nodes=nodes,
        hooks=hooks,
        figures=np.zeros(6 * labels),
        links=np.zeros(2 * labels, np.int64),
        is_part=whole is not None,
        numbers=() if whole is None else whole.numbers[stops] if whole.is_part else stops,
        stop_of=whole.stop_of if whole is not None else () if stop_of is None else stop_of,
        shown=nodes if whole is None else np.zeros(length),
        **{name: np.zeros(length) for name in by_leg},
    )
