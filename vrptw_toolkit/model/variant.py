"""What a problem adds to deliveries with a capacity and time windows."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from numpy.random import Generator

from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes

if TYPE_CHECKING:
    from vrptw_toolkit.engine.island import Island
    from vrptw_toolkit.kernel.plan import Plan


class Variant:
    """A subclass sets `recipe`, and overrides what it needs."""

    recipe: ClassVar[str | Path]
    """The default recipe: a built-in name or a file."""

    extras: ClassVar[tuple[str, ...]] = ()
    """The columns of `Instance.extras`. Compiled code reads them by their place here."""

    def validate(self, instance: Instance) -> None:
        """Raise `StopError` or `InputError` if the extras make no sense."""

    def impossible(self, instance: Instance) -> list[str]:
        """Proofs that there is no feasible plan, beyond those about single stops."""
        return []

    def violations(self, instance: Instance, routes: Routes) -> list[str]:
        """What a plan breaks, beyond coverage, time windows, capacity and fleet size.

        The routes hold only customers, but may repeat or omit some.
        """
        return []

    def allows(self, island: Island, plan: Plan) -> bool:
        """Whether there are no `violations`. It is asked after every operator, so speed pays."""
        return not self.violations(island.instance, island.routes(plan))

    def tasks(self, instance: Instance) -> list[str]:
        """By node, what is done there, for the timetables. Empty if there is nothing to say."""
        return []

    def generate(self, base: Instance, random: Generator) -> Instance:
        """A random, feasible instance on the stops of a plain one."""
        raise NotImplementedError

    def text(self, instance: Instance) -> str | None:
        """A generated instance in the variant's own file format. Without one, JSON is used."""
        return None
