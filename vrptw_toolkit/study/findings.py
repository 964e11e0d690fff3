"""A study's outcomes, arranged for comparison.

Under the fleet objective a distance means little beside one from another fleet size. So an
instance's distances are taken only at its least fleet: the smallest that any run reached.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from vrptw_toolkit.study.grid import Case, Run
from vrptw_toolkit.study.store import Outcome

ALL = "all"
_TIE = 1e-7  # Relative differences below this are rounding.
_FLEET_FIRST = 1e6  # As a difference, one vehicle outranks any distance.


@dataclass(frozen=True)
class Contest:
    """One instance, with each recipe's feasible runs."""

    case: Case
    runs: dict[str, list[Outcome]]

    @property
    def group(self) -> str:
        """The class that a benchmark's name gives, such as RC2."""
        named = re.match(r"l?(rc|r|c)[12]", self.case.name.lower())
        return named[0].upper() if named else "other"

    def counted(self, vehicles: int) -> int:
        return vehicles if self.case.objective == "fleet" else 0

    def cost(self, outcome: Outcome) -> tuple[int, float]:
        return self.counted(outcome.vehicles), outcome.distance

    @cached_property
    def least(self) -> tuple[int, float]:
        """The cost of the best run of all."""
        return min(self.cost(outcome) for runs in self.runs.values() for outcome in runs)

    def best(self, label: str) -> Outcome:
        return min(self.runs[label], key=self.cost)

    def at_least_fleet(self, label: str) -> list[Outcome]:
        return [run for run in self.runs.get(label, []) if self.cost(run)[0] == self.least[0]]

    def mean_cost(self, label: str) -> tuple[float, float]:
        distances = [run.distance for run in self.at_least_fleet(label)]
        fleet = fmean(self.counted(run.vehicles) for run in self.runs[label])
        return fleet, fmean(distances) if distances else math.inf

    def gap(self, distance: float) -> float | None:
        """To the record, of a distance at the least fleet."""
        record = self.case.record
        return record and record.gap(self.case.objective, self.least[0], distance)

    def excess_at(self, outcome: Outcome, seconds: float) -> float | None:
        """Over the best distance of all, once the run has the least fleet."""
        reached = [
            distance
            for at, vehicles, distance in outcome.curve
            if at <= seconds and self.counted(vehicles) == self.least[0]
        ]
        return reached[-1] / (self.least[1] or 1) - 1 if reached else None


class Findings:
    def __init__(self, runs: Sequence[Run], outcomes: Sequence[Outcome | None]) -> None:
        self.labels = list(dict.fromkeys(run.label for run in runs))
        self.planned = len(runs)
        self.outcomes = [outcome for outcome in outcomes if outcome]
        self.failures = [outcome for outcome in self.outcomes if outcome.failure]
        contests = {run.case.name: Contest(run.case, {}) for run in runs}
        for run, outcome in zip(runs, outcomes, strict=True):
            if outcome and not outcome.failure:
                contests[run.case.name].runs.setdefault(run.label, []).append(outcome)
        self.contests = [contest for contest in contests.values() if contest.runs]
        self.labels = [x for x in self.labels if any(x in c.runs for c in self.contests)]

    @cached_property
    def groups(self) -> dict[str, list[Contest]]:
        """By class, and then all together: the instances that every recipe has solved."""
        whole = [c for c in self.contests if len(c.runs) == len(self.labels)]
        classes = {
            name: [c for c in whole if c.group == name] for name in sorted({c.group for c in whole})
        }
        return (classes if len(classes) > 1 else {}) | ({ALL: whole} if whole else {})

    def comparable(self, group: str) -> list[Contest]:
        """The group's instances on which every recipe has reached the least fleet."""
        return [c for c in self.groups[group] if all(map(c.at_least_fleet, self.labels))]

    def convergence_seconds(self, group: str, label: str) -> float:
        """The mean time of the last improvement."""
        runs = [run for contest in self.groups[group] for run in contest.runs[label]]
        return fmean(run.curve[-1][0] if run.curve else 0.0 for run in runs)

    def mean_excess(self, group: str, label: str, seconds: float) -> float | None:
        """None until every run that will reach the least fleet has."""
        means = []
        for contest in self.comparable(group):
            excesses = [contest.excess_at(run, seconds) for run in contest.at_least_fleet(label)]
            if None in excesses:
                return None
            means.append(fmean(excess or 0.0 for excess in excesses))
        return fmean(means) if means else None

    @cached_property
    def last_improvement_seconds(self) -> float:
        """Of any run. Curves count from the start of the search, and `Outcome.seconds` does not."""
        return max((outcome.curve[-1][0] for outcome in self.outcomes if outcome.curve), default=0)

    def differences(self, first: str, second: str) -> list[float]:
        """For each instance and seed that both have solved. Negative favours the first."""
        differences = []
        for contest in self.contests:
            rivals = {run.seed: contest.cost(run) for run in contest.runs.get(second, [])}
            for run in contest.runs.get(first, []):
                if run.seed in rivals:
                    differences.append(difference(contest.cost(run), rivals[run.seed]))
        return differences


def difference(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Between two costs: by the fleet if that differs, and else by relative distance."""
    if first[0] != second[0]:
        return (first[0] - second[0]) * _FLEET_FIRST
    if math.isclose(first[1], second[1], rel_tol=_TIE):
        return 0.0
    return (first[1] - second[1]) / min(first[1], second[1])
