"""A recipe once it is resolved: every plugin found, and every value checked."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Annotated, Any

from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.instance import Objective, Rounding
from vrptw_toolkit.model.schedule.day import Depart
from vrptw_toolkit.registry.choice import Choice
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.parameters import About

FORMAT_VERSION = 3
MAX_ISLANDS = 4096
TOP_KEYS = "run", "island", "migration", "groups", "rules"
LNS_ROLES = "ruin", "recreate", "acceptance"
OPERATOR_ROLES = (
    "algorithm",
    "initializer",
    "selection",
    "crossover",
    "repair",
    "education",
    "mutation",
    "replacement",
    "decomposition",
)
_SECONDS_IN = {"": 1, "s": 1, "m": 60, "h": 3600}


def parse_duration(value: object) -> float:
    """Seconds, from a number or from text such as "90", "10m" or "1.5h"."""
    match = re.fullmatch(r"(\d+\.?\d*(?:e-?\d+)?|\.\d+) ?([smh]?)", str(value).strip().lower())
    if not match or not 0 < (seconds := float(match[1]) * _SECONDS_IN[match[2]]) < math.inf:
        raise InputError(f"{value!r} is not a time above zero, such as 60, '10m' or '2h'")
    return seconds


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """The [run] table. What is left as None is decided from the instance and the machine."""

    time_limit: Annotated[float | None, About("Seconds, or text such as '10m'.")] = None
    generations: Annotated[int | None, About("Stop after this many.", low=1)] = None
    islands: Annotated[int | None, About("Processes.", low=1, high=MAX_ISLANDS)] = None
    seed: Annotated[int, About("Split among the islands.", low=0)] = 1
    objective: Objective | None = None
    rounding: Rounding | None = None
    depart: Depart | None = None
    stall_limit: Annotated[float | None, About("Stop after so long without a gain.")] = None
    target_cost: Annotated[float | None, About("Stop at a plan that costs no more.")] = None

    def brief(self, seconds: float) -> float:
        """A fixed allowance of time, which shrinks with a limit of under a second."""
        return seconds * min(self.time_limit or 1.0, 1.0)


def _chance(of_what: str) -> About:
    return About(f"The chance {of_what}.", low=0, high=1)


@dataclass(frozen=True, kw_only=True)
class IslandSettings:
    """The keys of [island] that are not plugins."""

    neighbours: Annotated[int, About("N_v: the customers that moves try.", low=1, high=1000)] = 50
    time_aware: Annotated[bool, About("Rank neighbours by their windows too.")] = False

    # Of each LNS step.
    full_scan: Annotated[float, _chance("that an insertion tries every route")] = 0.01
    dear_full_scan: Annotated[float, _chance("of that, where its candidates are all dear")] = 0.15
    infeasible_focus: Annotated[float, _chance("of a ruin on an infeasible route")] = 0.05
    unassigned_focus: Annotated[float, _chance("of a ruin near a task that must be assigned")] = 0.5
    prize_noise: Annotated[float, _chance("that a step's insertions overrate the prizes")] = 0.3

    # Of the request bank, which removes routes.
    bank_prize: Annotated[
        float, About("A task's first prize in the request bank, in mean legs.", low=1e-6)
    ] = 10.0
    bank_prize_rise: Annotated[
        float, About("Its rise in each step that the task waits.", low=0)
    ] = 0.01
    bank_temperature: Annotated[float, About("The bank's temperature, in mean legs.", low=0)] = 0.5
    bank_removals: Annotated[
        float, About("Customers removed in a step of the bank, on average.", low=1, high=1000)
    ] = 8.0
    bank_anneals_from: Annotated[
        int, About("Routes of so many stops are annealed before a hard one goes. 0: never.", low=0)
    ] = 25
    bank_hot: Annotated[float, About("The first temperature of that annealing.", low=1e-6)] = 4.0
    bank_annealing_steps: Annotated[
        int, About("The steps of that annealing, for each stop.", low=1)
    ] = 10
    bank_annealing_share: Annotated[
        float, About("The largest share of the run for that annealing.", low=0, high=1)
    ] = 0.015
    tunnelling: Annotated[bool, About("Use `tunnel` for first plans where roads are missing.")] = (
        True
    )


@dataclass(frozen=True, kw_only=True)
class Group:
    """One kind of island."""

    share: float
    settings: IslandSettings
    operators: dict[str, Choice]
    moves: list[Choice]
    lns: dict[str, list[Choice]]  # by role: those to choose among

    def lns_choices(self) -> list[Choice]:
        return [choice for choices in self.lns.values() for choice in choices]

    def choices(self) -> list[Choice]:
        return [*self.operators.values(), *self.moves, *self.lns_choices()]

    @property
    def population(self) -> int:
        return int(self.operators["algorithm"].values.get("population") or 1)

    @property
    def handles_infeasible(self) -> bool:
        """Whether its algorithm does, or one that this runs on parts."""
        return any(plugin.handles_infeasible for plugin in self.operators["algorithm"].plugins())

    def table(self) -> dict[str, Any]:
        operators = {role: choice.table() for role, choice in self.operators.items()}
        table = {**asdict(self.settings), **operators, "moves": [m.table() for m in self.moves]}
        for role, choices in self.lns.items():
            table[role] = [it.table() for it in choices] if choices[1:] else choices[0].table()
        return table


@dataclass(frozen=True, kw_only=True)
class Recipe:
    run: RunSettings
    groups: list[Group]
    migration: Choice
    synchronous: bool
    rules: list[dict[str, Any]]  # which a run adds to its instance's

    @property
    def repeatable(self) -> bool:
        """Whether the search ignores the real clock. A lone island is in step with itself."""
        is_alone = self.run.islands == 1 and self.run.time_limit is None
        return (self.synchronous or is_alone) and self.run.generations is not None

    def plugins(self) -> Iterator[Plugin]:
        yield from self.migration.plugins()
        for group in self.groups:
            for choice in group.choices():
                yield from choice.plugins()

    def group_of_each(self, islands: int) -> list[int]:
        """Deal islands to groups by share. Every group gets one before any gets two."""
        counts = [0] * len(self.groups)
        dealt = []
        for _ in range(islands):
            claims = [
                (not count, group.share / (count + 0.5))
                for count, group in zip(counts, self.groups, strict=True)
            ]
            dealt.append(claims.index(max(claims)))
            counts[dealt[-1]] += 1
        return dealt

    def table(self) -> dict[str, Any]:
        """The recipe with nothing left to defaults. Resolving it gives the same recipe."""
        table: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "run": {key: value for key, value in asdict(self.run).items() if value is not None},
            "migration": {**self.migration.table(), "synchronous": self.synchronous},
        }
        if self.rules:
            table["rules"] = self.rules
        if len(self.groups) == 1:
            return table | {"island": self.groups[0].table()}
        return table | {"groups": [{"share": g.share, **g.table()} for g in self.groups]}
