"""Small instances and repeatable islands to try a plugin on."""

import inspect
import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from vrptw_toolkit.island.clock import Clock
from vrptw_toolkit.island.island import Island
from vrptw_toolkit.island.mailbox import Mailbox
from vrptw_toolkit.island.toolbox import new_island
from vrptw_toolkit.island.transport import LocalTransport, Transport
from vrptw_toolkit.kernel.individual import Individual
from vrptw_toolkit.model.generator import generate
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.recipe.loading import override
from vrptw_toolkit.recipe.resolving import resolve_recipe
from vrptw_toolkit.recipe.schema import OPERATOR_ROLES, WALK_ROLES
from vrptw_toolkit.registry.choice import Choice
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.rules import arguments_of
from vrptw_toolkit.registry.variants import Demands, as_variant

GENERATIONS = 3
_CUSTOMERS, _POPULATION = 24, 4


class BrokenPromiseError(BaseException):
    """Its message follows the plugin's name. It is no `Exception`, so guards let it through."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise BrokenPromiseError(otherwise)


def interpreted(function: Callable[..., Any], choice: Choice, instance: Instance) -> Any:
    """A compiled plugin's function with its parameters' values, for Python to run."""
    wanted = inspect.getfullargspec(getattr(function, "py_func", function)).kwonlyargs
    return partial(
        function, **{k: v for k, v in arguments_of(choice, instance).items() if k in wanted}
    )


@cache
def sample_instances(variant: str) -> list[Instance]:
    """One on a plane, and one on roads that differ each way and by time and distance."""
    draws = np.random.default_rng(1)
    plane, roads = generate("r1", _CUSTOMERS), generate("rc1", _CUSTOMERS, seed=2)
    nodes = np.arange(_CUSTOMERS + 1)
    direct = roads.distance(nodes[:, None], nodes)
    roads = roads.replace(
        distances=direct * draws.uniform(1, 2, direct.shape),
        travel_times=direct * draws.uniform(0.6, 1, direct.shape),
        objective="distance",
    )
    return [as_variant(base.replace(capacity=90), variant, draws) for base in (plane, roads)]


@dataclass(frozen=True)
class Bench:
    """One instance, and the variant's default recipe with the plugin put in."""

    instance: Instance
    plugin: Plugin
    parameters: Mapping[str, Any]

    def island(
        self, transport: Transport | None = None, heed: Callable[[], None] = lambda: None
    ) -> Island:
        """A new one. Each starts with the same random state."""
        role, table = self.plugin.role, {"name": self.plugin.name, **self.parameters}
        recipe: dict[str, Any] = {}
        if role in (*OPERATOR_ROLES, *WALK_ROLES):
            recipe = {"island": {role: table}}
        elif role == "move":
            recipe = {"island": {"moves": [table]}}
        elif role == "migration":
            recipe = {"migration": table}
        elif role not in ("variant", "rule"):
            recipe = {"migration": {"name": "custom", role: table}}
        return _island(self.instance, recipe, transport, heed)

    def population(self, island: Island) -> list[Individual]:
        return [island.adopt(member.tour.copy()) for member in _population(self.instance)]

    def plans(self) -> list[Routes]:
        return [member.routes for member in _population(self.instance)]


@cache
def _population(instance: Instance) -> list[Individual]:
    """From the variant's own initializer, each with a seed of its own for variety."""
    members: list[Individual] = []
    for seed in range(_POPULATION):
        # With the fleet free, no time goes on making it smaller.
        loose = instance.replace(objective="distance", vehicles=None)
        members += _island(loose, {"run": {"seed": seed}}, None, lambda: None).toolbox.populate(1)
    return members


def _island(
    instance: Instance,
    recipe: dict[str, Any],
    transport: Transport | None,
    heed: Callable[[], None],
) -> Island:
    in_step = [override("migration.synchronous", True, "testing")]
    resolved = resolve_recipe(recipe, Demands.of(instance), in_step)
    clock = Clock(deadline=math.inf, spent=0, generations=GENERATIONS, repeatable=True)
    random.seed(1)  # DEAP's operators draw from this.
    mailbox = Mailbox(transport or LocalTransport.connect(1)[0])
    return new_island(instance, resolved, mailbox, clock, heed)
