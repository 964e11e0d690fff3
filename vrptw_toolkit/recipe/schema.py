"""A recipe once it is resolved: every plugin found, and every value checked."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Annotated, Any

from vrptw_toolkit.model.day import Depart
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import Objective, Rounding
from vrptw_toolkit.registry.choice import Choice
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.parameters import About

FORMAT_VERSION = 2
MAX_ISLANDS = 4096
TOP_KEYS = "run", "island", "migration", "groups", "rules"
WALK_ROLES = "ruin", "recreate", "acceptance"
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
class Run:
    """The [run] table. What is left as None is decided from the instance and the machine."""

    time_limit: Annotated[float | None, About("Seconds, or text such as '10m'.")] = None
    generations: Annotated[int | None, About("Stop after this many.", low=1)] = None
    islands: Annotated[int | None, About("Processes.", low=1, high=MAX_ISLANDS)] = None
    seed: Annotated[int, About("Split among the islands.", low=0)] = 1
    objective: Objective | None = None
    rounding: Rounding | None = None
    depart: Depart | None = None


@dataclass(frozen=True, kw_only=True)
class IslandSettings:
    """The keys of [island] that are not plugins."""

    neighbours: Annotated[int, About("N_v: the customers that moves try.", low=1, high=1000)] = 50
    time_aware: Annotated[bool, About("Rank neighbours by their windows too.")] = False


@dataclass(frozen=True, kw_only=True)
class Group:
    """One kind of island."""

    share: float
    settings: IslandSettings
    operators: dict[str, Choice]
    moves: list[Choice]
    walk: dict[str, list[Choice]]  # by role: those to choose among

    def walk_choices(self) -> list[Choice]:
        return [choice for choices in self.walk.values() for choice in choices]

    def choices(self) -> list[Choice]:
        return [*self.operators.values(), *self.moves, *self.walk_choices()]

    @property
    def population(self) -> int:
        return int(self.operators["algorithm"].values.get("population") or 1)

    def table(self) -> dict[str, Any]:
        operators = {role: choice.table() for role, choice in self.operators.items()}
        table = {**asdict(self.settings), **operators, "moves": [m.table() for m in self.moves]}
        for role, choices in self.walk.items():
            table[role] = [it.table() for it in choices] if choices[1:] else choices[0].table()
        return table


@dataclass(frozen=True, kw_only=True)
class Recipe:
    run: Run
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
