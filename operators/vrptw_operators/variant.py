"""The plain problem."""

from numpy.random import Generator

from vrptw_toolkit.plugin import Instance, Island, Plan, Variant


class Vrptw(Variant):
    """Deliveries from one depot, with a capacity and time windows."""

    recipe = "default"

    def allows(self, island: Island, plan: Plan) -> bool:
        return True

    def generate(self, base: Instance, random: Generator) -> Instance:
        return base
