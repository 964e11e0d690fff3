"""One protocol per role. A role is the entry-point group `vrptw_toolkit.<role>`.

An operator is a function with the role's arguments, followed by its own keyword-only
parameters. It may also be a class that takes those parameters and is then called.
A move is a subclass of `Move`, and a variant of `Variant`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from numpy.random import Generator

    from vrptw_toolkit.formats.io.source import Source
    from vrptw_toolkit.island.island import Island
    from vrptw_toolkit.kernel.state.individual import Individual
    from vrptw_toolkit.kernel.state.plan import Plan
    from vrptw_toolkit.kernel.step.step import Step
    from vrptw_toolkit.model.instance.instance import Instance
    from vrptw_toolkit.model.schedule.route import Route
    from vrptw_toolkit.model.solution import Routes


class Algorithm(Protocol):
    """A plugin of the role `algorithm`, as the type of a parameter that takes one."""

    def __call__(self, island: Island, population: list[Individual], /) -> list[Individual]:
        """Run one generation. A parameter named `population` sizes the first one."""


class Initializer(Protocol):
    def __call__(self, island: Island, size: int, /) -> list[Individual]:
        """Build the first population, from `island.starts` if there are any."""


class Selection(Protocol):
    """A plugin of the role `selection`, as the type of a parameter that takes one."""

    def __call__(
        self, island: Island, population: list[Individual], /
    ) -> list[tuple[Individual, Individual]]:
        """Choose the pairs of parents."""


class Crossover(Protocol):
    def __call__(self, island: Island, first: Individual, second: Individual, /) -> Iterator[Plan]:
        """Yield `island.plan` as each child in turn: complete, but perhaps infeasible."""


class Improver(Protocol):
    """The roles `repair`, `education` and `mutation`."""

    def __call__(self, island: Island, plan: Plan, /) -> None:
        """Change a complete plan in place, and leave it complete."""


class Replacement(Protocol):
    def __call__(
        self,
        island: Island,
        population: list[Individual],
        offspring: list[tuple[Individual, Individual]],
        /,
    ) -> list[Individual]:
        """Form the next population, given (first parent, best child) pairs."""


class Decomposition(Protocol):
    def __call__(self, island: Island, routes: Routes, count: int, /) -> list[list[int]]:
        """Deal the routes, by their indexes, into about `count` parts with equally many stops."""


class Ruin(Protocol):
    def __call__(self, plan: Plan, step: Step, /) -> None:
        """Compiled. Take about `step.removals` customers out, around `step.seed`."""


class Recreate(Protocol):
    def __call__(self, plan: Plan, step: Step, /) -> None:
        """Compiled. Put the step's absent tasks back. If one stays out, the step is undone."""


class Acceptance(Protocol):
    def __call__(self, plan: Plan, step: Step, /) -> float:
        """Compiled. Before a step, say how much dearer it may make the plan."""


class Rule(Protocol):
    def __call__(self, route: Route, /) -> float:
        """Compiled. How badly a route breaks the rule or, if it is `@priced`, what it costs."""


class Migration(Protocol):
    def __call__(self, island: Island, population: list[Individual], /) -> list[Individual]:
        """Called after every generation, to co-operate if it is time to."""


class Topology(Protocol):
    """A plugin of the role `topology`, as the type of a parameter that takes one."""

    def __call__(self, islands: int, random: Generator, /) -> list[list[tuple[int, int]]]:
        """One round's hops, each a list of (source, target). All islands get equal draws."""


class Emigration(Protocol):
    """A plugin of the role `emigration`, as the type of a parameter that takes one."""

    def __call__(self, island: Island, population: list[Individual], /) -> list[Individual]:
        """Choose whose copies to send."""


class Immigration(Protocol):
    """A plugin of the role `immigration`, as the type of a parameter that takes one."""

    def __call__(
        self, island: Island, population: list[Individual], immigrant: Individual, /
    ) -> list[Individual]:
        """Form the population after one arrival.

        Earlier arrivals of the round are held aside, but for one that replaced the best.
        """


class Format(Protocol):
    def recognises(self, source: Source, /) -> bool:
        """Whether the content is in this format, even if it has mistakes."""

    def read(self, source: Source, /) -> Instance: ...
