"""The state of one annealing run, as it is kept between generations and in checkpoints."""

from typing import NotRequired, TypedDict

from vrptw_toolkit.kernel.jit.struct import Floats, Ints


class AnnealingRun(TypedDict):
    """Fit for `island.memory`. The plans are itineraries, and the keys are in checkpoints."""

    begins: float  # as values of `island.progress`
    ends: float
    skip: float  # the share of the cooling, from its hot end, that is left out
    until: NotRequired[float]  # the share at which it stops, if not at the cold end
    brisk: bool  # whether it is one of many short runs
    strict: bool  # whether it forbids violations
    gave_up: NotRequired[bool]  # whether that is because it stayed infeasible for too long
    quenching: NotRequired[bool]  # whether it has gone back to its best plan, to descend from there
    current: Ints
    weights: Floats | None  # for the routes of `current`
    best: Ints | None  # None until the run has met a feasible plan of its own
    feasible: Ints  # the last one met
    feasible_at: float  # as a share of this run
    mending_at: float  # of the last try at a repair


def share_done(run: AnnealingRun, progress: float) -> float:
    length = max(run["ends"] - run["begins"], 1e-12)
    return min(max((progress - run["begins"]) / length, 0.0), 1.0)


def share_cooled(run: AnnealingRun, done: float) -> float:
    """Of the way from hot to cold."""
    until = run.get("until", 1.0)
    return until - (until - run["skip"]) * (1 - done)


def best_of(run: AnnealingRun) -> Ints:
    return run["feasible"] if run["best"] is None else run["best"]
