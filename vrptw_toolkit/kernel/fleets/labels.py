"""The ways in which a day can have gone so far, of which only the unbeaten are kept."""

from typing import NamedTuple

import numpy as np

from vrptw_toolkit.kernel.compiler import inline
from vrptw_toolkit.kernel.problem import Problem
from vrptw_toolkit.kernel.struct import Floats, Longs, Struct

WIDTH = 32  # the most labels on a leg, of which half may reach its end


class Day(Struct):
    problem: Problem
    route: int
    size: int
    nodes: Longs  # as in its proposal, as are the next three
    leg_times: Floats
    reloading: Longs
    clocks: Floats

    known: int  # how well it has been timed
    minds_duration: int
    lateness: float
    late_cost: float
    duration: float
    chosen: int  # the label that ends the best day

    # The labels from `first` up to `count` are at the present node.
    first: int
    count: int
    figures: Floats
    links: Longs


class Label(NamedTuple):
    clock: float  # at the earliest
    busy: float  # time since the day began, without waiting
    leaves: float  # the latest that the day may begin
    lateness: float
    late_cost: float
    mark: float  # on a leg, the arrival if no break waits. At a node, the start of its service
    breaks: int  # taken so far
    parent: int  # at the node before


def new_day(problem: Problem, **shared: Floats | Longs) -> Day:
    labels = WIDTH * (2 * problem.customers + 4) if problem.fleet.is_intricate else 0
    return Day(
        problem=problem,
        **shared,
        figures=np.zeros(6 * labels),
        links=np.zeros(2 * labels, dtype=np.int64),
    )


@inline
def label_at(day: Day, index: int) -> Label:
    at, figures = 6 * index, day.figures
    clock, busy, leaves = figures[at], figures[at + 1], figures[at + 2]
    lateness, late_cost, mark = figures[at + 3], figures[at + 4], figures[at + 5]
    breaks, parent = day.links[2 * index], day.links[2 * index + 1]
    return Label(clock, busy, leaves, lateness, late_cost, mark, breaks, parent)


@inline
def store(day: Day, index: int, label: Label) -> None:
    at, figures = 6 * index, day.figures
    figures[at], figures[at + 1], figures[at + 2] = label.clock, label.busy, label.leaves
    figures[at + 3], figures[at + 4], figures[at + 5] = label.lateness, label.late_cost, label.mark
    day.links[2 * index], day.links[2 * index + 1] = label.breaks, label.parent


@inline
def _beats(day: Day, one: Label, other: Label) -> bool:
    if one.breaks != other.breaks or one.lateness != other.lateness:
        return one.breaks == other.breaks and one.lateness < other.lateness
    is_as_short = not day.minds_duration or one.leaves >= other.leaves
    return one.clock <= other.clock and one.late_cost <= other.late_cost and is_as_short


@inline
def keep(day: Day, label: Label) -> None:
    slot = day.count
    for index in range(day.first, day.count):
        rival = label_at(day, index)
        if _beats(day, rival, label):
            return
        slot = index if _beats(day, label, rival) else slot
    if slot < day.first + WIDTH // 2:
        store(day, slot, label)
        day.count += slot == day.count
