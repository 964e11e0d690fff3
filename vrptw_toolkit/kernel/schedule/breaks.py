"""Where a break is placed: on any leg, and in any of its windows. Each choice is a label."""

from vrptw_toolkit.kernel.jit.compiler import helper, inline
from vrptw_toolkit.kernel.problem.from_instance import OPEN, SLACK
from vrptw_toolkit.kernel.problem.problem import is_customer
from vrptw_toolkit.kernel.problem.windows import first_open
from vrptw_toolkit.kernel.schedule.labels import WIDTH, CandidateRoute, Label, label_at, store


@inline
def windows_to_try(schedule: CandidateRoute, owner: int, clock: float) -> tuple[int, int]:
    """Of a node or a break. A later one ends the route later, but may let it begin later still."""
    problem = schedule.problem
    first = first_open(problem, owner, clock)
    return first, problem.fleet.first_window[owner + 1] if schedule.minds_duration else first + 1


@inline
def _next_break(schedule: CandidateRoute, label: Label) -> int:
    """As the owner of its windows, or 0 if all are taken."""
    fleet = schedule.problem.fleet
    if label.breaks == fleet.breaks[schedule.route]:
        return 0
    return schedule.problem.nodes + fleet.first_break[schedule.route] + label.breaks


@inline
def has_missed_break(schedule: CandidateRoute, label: Label) -> bool:
    fleet, owner = schedule.problem.fleet, _next_break(schedule, label)
    return owner != 0 and label.clock > fleet.closes[fleet.first_window[owner + 1] - 1] + SLACK


@inline
def can_put_off_break(schedule: CandidateRoute, label: Label, node: int, done: float) -> bool:
    """Whether the leg after a node, whose work is `done` by then, will do as well."""
    fleet, owner = schedule.problem.fleet, _next_break(schedule, label)
    if not owner:
        return True
    is_last = node == schedule.nodes[schedule.size + 1]
    opens = fleet.opens[first_open(schedule.problem, owner, label.start)]
    return done <= opens and not (is_last or fleet.limits_breaks or schedule.minds_duration)


@helper
def is_light_enough(schedule: CandidateRoute, pause: int, leg: int, is_reloaded: bool) -> bool:
    """For a break on the leg to the stop of that index."""
    problem, fleet = schedule.problem, schedule.problem.fleet
    for unit in range(fleet.units):
        room, row = fleet.break_room[pause * fleet.units + unit], unit * fleet.rows
        load = requests = 0.0
        for index in range(schedule.size if room < OPEN else 0):
            stop = schedule.nodes[index + 1]
            if schedule.reloading[index]:
                if index > leg or (index == leg and not is_reloaded):
                    break
                load = requests
            gained = fleet.gained[row + stop] if index < leg else 0.0
            load += fleet.brought[row + stop] + gained
            requests += gained if problem.partner[stop] else 0.0
        if load > room:
            return False
    return True


@inline
def add_breaks(
    schedule: CandidateRoute, node: int, time: float, work: float, leg: tuple[int, bool]
) -> None:
    """To the labels on a leg of that `time`, add those that take their next break on it.

    `leg` is the index of the next stop, and whether any reload before that has been made.
    """
    problem, fleet, index = schedule.problem, schedule.problem.fleet, schedule.first
    is_last = node == schedule.nodes[schedule.size + 1]
    while index < schedule.count:
        it, index = label_at(schedule, index), index + 1
        owner = _next_break(schedule, it)
        if not owner:
            continue
        done = max(it.clock, fleet.opens[first_open(problem, node, it.clock)]) + work
        if can_put_off_break(schedule, it, node, done if is_customer(problem, node) else OPEN):
            continue
        pause, taken = owner - problem.nodes, it.breaks + 1
        is_light = not fleet.limits_breaks or is_light_enough(schedule, pause, leg[0], leg[1])
        if not (is_light or is_last):
            continue
        duration = fleet.break_duration[pause]
        first, end = windows_to_try(schedule, owner, it.start)
        for window in range(first, min(end, first + schedule.first + WIDTH - schedule.count)):
            start, closes = max(it.start, fleet.opens[window]), fleet.closes[window]
            late = it.lateness + max(start - closes - SLACK, 0.0) + (1 - is_light) * (duration + 1)
            latest = min(it.latest, max(closes, start) - (it.busy - time))
            # The time until the break starts is spent driving, as far as the leg goes.
            clock, ends = max(it.clock, start) + duration, start + duration
            busy = it.busy + duration
            rested = Label(clock, busy, latest, late, it.late_cost, ends, taken, it.parent)
            store(schedule, schedule.count, rested)
            schedule.count += 1
