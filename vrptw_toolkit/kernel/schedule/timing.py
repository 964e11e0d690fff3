"""The one schedule that compiled rules read: a pass of labels along the route.

With one window a stop and no breaks, one label is all there is. Otherwise each choice of windows,
and of legs for breaks, is a label, and only those that are not dominated go further.
"""

import numpy as np

from vrptw_toolkit.kernel.jit.calling import call
from vrptw_toolkit.kernel.jit.compiler import helper, inline
from vrptw_toolkit.kernel.problem.from_instance import OPEN, SLACK
from vrptw_toolkit.kernel.problem.legs import direct_leg
from vrptw_toolkit.kernel.schedule.breaks import (
    add_breaks,
    can_put_off_break,
    has_missed_break,
    windows_to_try,
)
from vrptw_toolkit.kernel.schedule.labels import (
    WIDTH,
    CandidateRoute,
    Label,
    drive,
    duration_of,
    keep,
    label_at,
    store,
    visit,
)
from vrptw_toolkit.kernel.schedule.visits import HARD

LATENESS, DURATION, STARTS = 1, 2, 3  # what is wanted of a schedule. Each includes those before it


@inline
def work_at(schedule: CandidateRoute, index: int) -> float:
    """The service of the stop of that index, with its setup unless it is already there."""
    problem, stop = schedule.problem, schedule.nodes[index + 1]
    if problem.has_fleet:
        fleet, last = problem.fleet, schedule.nodes[0 if schedule.reloading[index] else index]
        cell = fleet.first_row[schedule.route] + stop
        return fleet.service[cell] + (fleet.site[last] != fleet.site[stop]) * fleet.setup[cell]
    return problem.service[stop]


@inline
def trip_ready(schedule: CandidateRoute, first: int) -> float:
    """When the trip that begins with the stop of that index may leave the depot."""
    ready = schedule.problem.fleet.trip_ready[schedule.nodes[first + 1]]
    for index in range(first + 1, schedule.size):
        if schedule.reloading[index]:
            break
        ready = max(ready, schedule.problem.fleet.trip_ready[schedule.nodes[index + 1]])
    return ready


@inline
def first_label(schedule: CandidateRoute) -> Label:
    return Label(schedule.problem.ready[schedule.nodes[0]], 0.0, OPEN, 0.0, 0.0, 0.0, 0, 0)


@inline
def advance(
    schedule: CandidateRoute,
    node: int,
    time: float,
    ready: float,
    work: float,
    leg: tuple[int, bool],
) -> None:
    """Take every label along one leg, and through the work at its end."""
    fleet, first, last = schedule.problem.fleet, schedule.first, schedule.count
    rate = fleet.late_cost[node]
    if first + 1 == last:  # The usual case, made quick.
        it = drive(label_at(schedule, first), time, first)
        window, end = windows_to_try(schedule, node, max(it.clock, ready))
        served = visit(it, max(fleet.opens[window], ready), fleet.closes[window], rate, work)
        if window + 1 == end and can_put_off_break(schedule, it, node, served.clock):
            store(schedule, last, served)
            schedule.first, schedule.count = last, last + 1
            return
    # The labels on the leg are needed only here, and lie beyond those that they lead to.
    schedule.first = schedule.count = on_leg = last + WIDTH
    for index in range(first, last):
        if index + 1 == last or not has_missed_break(schedule, label_at(schedule, index)):
            store(schedule, schedule.count, drive(label_at(schedule, index), time, index))
            schedule.count += 1
    if fleet.breaks[schedule.route]:
        add_breaks(schedule, node, time, work, leg)
    arrivals, schedule.first, schedule.count = schedule.count, last, last
    for index in range(on_leg, arrivals):
        it = label_at(schedule, index)
        soonest, end = windows_to_try(schedule, node, max(it.clock, ready))
        for window in range(soonest, end):
            opens, closes = max(fleet.opens[window], ready), fleet.closes[window]
            keep(schedule, visit(it, opens, closes, rate, work))


@inline
def choose_label(schedule: CandidateRoute) -> None:
    """The least violation, then the least cost, the shortest, and the earliest."""
    fleet, route, best = schedule.problem.fleet, schedule.route, (OPEN, OPEN, OPEN)
    # This stands if no label that there was room for has taken every break.
    schedule.best, it = schedule.count, label_at(schedule, schedule.first)
    store(schedule, schedule.best, Label(0.0, 0.0, 0.0, OPEN, 0.0, it.start, 0, it.parent))
    for index in range(schedule.first, schedule.count):
        it = label_at(schedule, index)
        duration = duration_of(it)
        violation = it.lateness + max(duration - fleet.max_duration[route], 0.0)
        cost = it.late_cost + fleet.time_cost[route] * duration
        merit = violation, np.rint(cost / SLACK), np.rint(duration / SLACK)
        if it.breaks == fleet.breaks[route] and merit < best:
            best, schedule.best = merit, index


@inline
def _label_route(schedule: CandidateRoute) -> None:
    problem, fleet, route = schedule.problem, schedule.problem.fleet, schedule.route
    start, size = schedule.nodes[0], schedule.size
    schedule.first, schedule.count = 0, 1
    store(schedule, 0, first_label(schedule))
    loading = fleet.is_located[start] * fleet.service[fleet.first_row[route] + problem.row[start]]
    index, is_loaded, driven = 0, False, 0.0
    while index <= size:
        if is_loaded:
            node, time, ready = schedule.nodes[index + 1], schedule.leg_times[index] - driven, -OPEN
            work, leg = work_at(schedule, index) if index < size else 0.0, index
            index, driven = index + 1, 0.0
            is_loaded = index >= size or not schedule.reloading[index]
        else:
            driven = direct_leg(problem, route, schedule.nodes[index], start)[1] if index else 0.0
            node, time, ready = start, driven, trip_ready(schedule, index)
            work, leg, is_loaded = loading, index, True
        advance(schedule, node, time, ready, work, (leg, node != start))
    choose_label(schedule)


@helper
def _work_out(schedule: CandidateRoute, wanted: int) -> None:
    fleet, route = schedule.problem.fleet, schedule.route
    if fleet.max_duration[route] < OPEN or fleet.time_cost[route] > 0:
        wanted = max(wanted, DURATION)
    if schedule.known < min(wanted, DURATION):
        schedule.minds_duration = wanted >= DURATION
        _label_route(schedule)
    schedule.known, label = wanted, label_at(schedule, schedule.best)
    for index in range(schedule.size - 1 if wanted == STARTS else -1, -1, -1):
        label = label_at(schedule, label.parent)
        schedule.start_times[index] = label.start
        if schedule.reloading[index]:
            label = label_at(schedule, label.parent)


@inline
def _visit_only_window(schedule: CandidateRoute, label: Label, index: int) -> Label:
    problem, node = schedule.problem, schedule.nodes[index]
    return visit(label, problem.ready[node], problem.due[node] - SLACK, HARD, problem.service[node])


@inline
def follows_hooks(schedule: CandidateRoute, wanted: int) -> bool:
    """Whether rules change the schedule. If so it has them time it, with starts in any case."""
    if schedule.problem.has_fleet and schedule.hooks.address:
        schedule.hooks.wanted = LATENESS if wanted == STARTS else wanted
        if schedule.known < schedule.hooks.wanted:
            call(schedule.hooks.address, (schedule,))
        return True
    return False


@inline
def time_route(schedule: CandidateRoute, wanted: int) -> Label:
    """The label that ends its best schedule. For `STARTS`, it fills in `start_times` too."""
    problem = schedule.problem
    if problem.has_fleet and problem.fleet.needs_labelling:
        if not follows_hooks(schedule, wanted) and schedule.known < wanted:
            _work_out(schedule, wanted)
        return label_at(schedule, schedule.best)
    label = _visit_only_window(schedule, first_label(schedule), 0)
    for index in range(schedule.size + 1):
        label = _visit_only_window(schedule, drive(label, schedule.leg_times[index], 0), index + 1)
        if wanted == STARTS:
            schedule.start_times[index] = label.start
    return label
