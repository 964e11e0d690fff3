"""The plain problem."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.random import Generator

from vrptw_toolkit.plugin import Instance, Variant

if TYPE_CHECKING:  # These load numba, which reading and checking can do without.
    from vrptw_toolkit.plugin import Island, Plan


class Vrptw(Variant):
    """Deliveries from one depot, with a capacity and time windows."""

    recipe = "default"

    def allows(self, island: Island, plan: Plan) -> bool:
        return True

    def generate(self, base: Instance, random: Generator) -> Instance:
        return base
