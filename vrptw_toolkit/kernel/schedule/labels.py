"""Labels, as in a resource-constrained shortest path: the ways a route can have gone so far.

`drive` and `visit` extend one. Every time that a rule is shown comes from those two.
"""

from typing import NamedTuple

from vrptw_toolkit.kernel.jit.compiler import inline
from vrptw_toolkit.kernel.jit.struct import Floats, Longs, Struct
from vrptw_toolkit.kernel.problem.from_instance import SLACK
from vrptw_toolkit.kernel.problem.problem import Problem
from vrptw_toolkit.kernel.schedule.visits import HARD, Visits

WIDTH = 64  # the most labels on a leg, of which half may reach its end
_TIE = 1e-9  # so that rounding breaks none


class CandidateRoute(Struct):
    """A route that need not exist yet, with room to time it."""

    problem: Problem
    route: int
    size: int  # how many stops it has
    nodes: Longs  # its start, its stops and its end
    leg_distances: Floats  # from each of those to the next
    leg_times: Floats
    reloading: Longs  # whether each leg goes by way of a reload
    start_times: Floats  # of each stop's service
    hooks: Visits  # the route with its waits and detours, if rules have any say in them

    # For labelling. The labels from `first` up to `count` are at the present node.
    known: int  # how much has been worked out
    minds_duration: int
    best: int  # the label that ends the best schedule
    first: int
    count: int
    figures: Floats
    links: Longs


class Label(NamedTuple):
    clock: float  # the earliest departure from a node, or arrival at the end of a leg
    busy: float  # time since the route began, without waiting
    latest: float  # the latest that the route may begin
    lateness: float
    late_cost: float
    start: float  # at a node, of its service. On a leg, of a break at the earliest
    breaks: int  # taken so far
    parent: int  # the label at the node before


@inline
def drive(it: Label, time: float, parent: int) -> Label:
    """Along a leg."""
    clock, busy = it.clock + time, it.busy + time
    return Label(clock, busy, it.latest, it.lateness, it.late_cost, it.clock, it.breaks, parent)


@inline
def visit(it: Label, opens: float, closes: float, rate: float, work: float) -> Label:
    """Through the work at a node, in one of its windows. Lateness costs `rate`, or is `HARD`."""
    start = max(it.clock, opens)
    latest = min(it.latest, max(closes, start) - it.busy)
    late = start - closes if start > closes + SLACK else 0.0
    lateness = it.lateness + (late if rate == HARD else 0.0)
    cost = it.late_cost + max(rate, 0.0) * late
    return Label(start + work, it.busy + work, latest, lateness, cost, start, it.breaks, it.parent)


@inline
def pinned(it: Label, work: float) -> Label:
    """After a visit with so much work, whose start no later departure may move."""
    latest = min(it.latest, it.start - (it.busy - work))
    return Label(
        it.clock, it.busy, latest, it.lateness, it.late_cost, it.start, it.breaks, it.parent
    )


@inline
def duration_of(label: Label) -> float:
    return max(label.busy, label.clock - label.latest)


@inline
def label_at(schedule: CandidateRoute, index: int) -> Label:
    at, figures = 6 * index, schedule.figures
    clock, busy, latest = figures[at], figures[at + 1], figures[at + 2]
    lateness, late_cost, start = figures[at + 3], figures[at + 4], figures[at + 5]
    breaks, parent = schedule.links[2 * index], schedule.links[2 * index + 1]
    return Label(clock, busy, latest, lateness, late_cost, start, breaks, parent)


@inline
def store(schedule: CandidateRoute, index: int, it: Label) -> None:
    at, figures = 6 * index, schedule.figures
    figures[at], figures[at + 1], figures[at + 2] = it.clock, it.busy, it.latest
    figures[at + 3], figures[at + 4], figures[at + 5] = it.lateness, it.late_cost, it.start
    schedule.links[2 * index], schedule.links[2 * index + 1] = it.breaks, it.parent


@inline
def _dominates(schedule: CandidateRoute, one: Label, other: Label) -> bool:
    """Of two that have taken as many breaks."""
    if one.lateness != other.lateness:
        return one.lateness < other.lateness
    if one.clock > other.clock + _TIE or one.late_cost > other.late_cost + _TIE:
        return False
    if not schedule.minds_duration:
        return True
    # Once late at a soft window a vehicle may leave no later, so being early can lengthen a route.
    is_early = one.clock < min(other.clock, other.latest + other.busy) - _TIE
    return one.latest >= other.latest - _TIE and not (
        is_early and schedule.problem.fleet.has_soft_windows
    )


@inline
def _precedes(one: Label, other: Label) -> bool:
    if one.breaks != other.breaks:
        return one.breaks < other.breaks
    return one.clock < other.clock - _TIE


@inline
def keep(schedule: CandidateRoute, label: Label) -> None:
    """Unless it is dominated. They stay sorted, so that ties fall as they do in the checker."""
    first = slot = schedule.first
    for index in range(first, schedule.count):
        rival = label_at(schedule, index)
        if rival.breaks == label.breaks:
            if slot == index and _dominates(schedule, rival, label):
                return
            if _dominates(schedule, label, rival):
                continue
        if slot != index:
            store(schedule, slot, rival)
        slot += 1
    if slot < first + WIDTH // 2:
        schedule.count = slot + 1
        while slot > first and _precedes(label, label_at(schedule, slot - 1)):
            store(schedule, slot, label_at(schedule, slot - 1))
            slot -= 1
        store(schedule, slot, label)
