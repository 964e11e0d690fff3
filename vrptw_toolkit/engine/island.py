"""All that an operator is handed: the problem, a plan to work on, randomness and time."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from deap import base

from vrptw_toolkit.engine.clock import Clock, Timer
from vrptw_toolkit.engine.mailbox import Mailbox
from vrptw_toolkit.engine.post import Post
from vrptw_toolkit.kernel.editing import refresh
from vrptw_toolkit.kernel.individual import Cost, Individual
from vrptw_toolkit.kernel.moves import move_fault, new_search
from vrptw_toolkit.kernel.neighbours import find_neighbours
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.problem import compile_problem
from vrptw_toolkit.kernel.random import Random
from vrptw_toolkit.kernel.struct import Ints
from vrptw_toolkit.kernel.tours import (
    current_tour,
    empty_plan,
    load_tour,
    routes_of,
    tour_fault,
    tour_of,
)
from vrptw_toolkit.model.errors import PluginError
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Arrival, Decision
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.recipe.schema import Recipe
from vrptw_toolkit.registry.guard import InvalidPlanError
from vrptw_toolkit.registry.toolbox import fill_toolbox
from vrptw_toolkit.registry.variants import variant_of

Scratch = TypeVar("Scratch")

# The weights of waiting and lateness in a time-aware ranking (Vidal et al. 2013).
_TIME_AWARE = {"waiting": 0.2, "lateness": 1.0}


class Island:
    instance: Instance
    number: int
    count: int  # of islands in the run
    seed: int  # the run's, the same on every island
    toolbox: base.Toolbox
    random: np.random.Generator  # compiled code draws from `plan.random`
    plan: Plan
    post: Post
    generation: int
    stage: str  # shown in the progress display
    advice: str  # shown in the summary, if the time runs out while every island has some
    best: Individual | None
    starts: list[Routes]  # plans to begin from, which may be incomplete or infeasible
    memory: dict[str, Any]  # saved in checkpoints: JSON's types and arrays

    def __init__(
        self,
        instance: Instance,
        recipe: Recipe,
        mailbox: Mailbox,
        clock: Clock,
        heed: Callable[[], None],
    ) -> None:
        self.instance = instance
        self.number, self.count, self.seed = mailbox.rank, mailbox.size, recipe.run.seed
        self.generation, self.stage, self.best = 0, "starting", None
        self.starts, self.memory, self.advice = [], {}, ""
        self._clock, self._heed = clock, heed
        self._variant = variant_of(instance)
        self._scratch: dict[Any, Any] = {}
        self._arrivals: list[Arrival] = []
        self._choices: list[Decision] = []
        self._chosen: dict[str, Any] = {}

        groups = [recipe.groups[index] for index in recipe.group_of_each(self.count)]
        self._group = group = groups[self.number]
        self.random = np.random.default_rng([self.seed, self.number])
        for move in group.moves:
            if fault := move_fault(move.plugin.target):
                raise PluginError(f"{move.plugin} does not compile: {fault}")
        problem = compile_problem(instance, self._variant.extras)
        weights = _TIME_AWARE if group.settings.time_aware else {}
        self.plan = empty_plan(
            problem,
            find_neighbours(problem, group.settings.neighbours, **weights),
            new_search([move.plugin.target for move in group.moves]),
            Random(state=self.random.integers(2**63)),
        )
        self.plan.fleet_limit = instance.vehicles or instance.customers

        initializers = [other.operators["initializer"].table() for other in groups]
        team = [n for n, table in enumerate(initializers) if table == initializers[self.number]]
        self.post = Post(
            mailbox, synchronous=recipe.synchronous, team=team, adopt=self.adopt, heed=heed
        )
        self.toolbox = base.Toolbox()
        operators = [*group.operators.values(), recipe.migration]
        self._guards = fill_toolbox(self.toolbox, self, operators, group.moves)

    def load(self, source: Individual | Ints | Routes) -> Plan:
        """Put an individual, a tour or some routes into `plan`, and return it."""
        if isinstance(source, Individual):
            load_tour(self.plan, source.tour)
        else:
            tour = (
                source if isinstance(source, np.ndarray) and source.ndim == 1 else tour_of(source)
            )
            load_tour(self.plan, self._valid(tour))
        return self.plan

    def routes(self, plan: Plan) -> list[list[int]]:
        """The plan's routes as they stand, feasible or not."""
        refresh(plan)
        return routes_of(current_tour(plan)[0])

    def cost(self, plan: Plan) -> Cost:
        """The cost that the plan would have as an individual."""
        return self.instance.counted_vehicles(plan.vehicles), plan.distance

    def individual(self, plan: Plan) -> Individual:
        """A copy of a complete, feasible plan. The best ever made is the island's result."""
        individual = self._freeze(plan)
        if self.best is None or individual.cost < self.best.cost:
            self.best = individual
        return individual

    def adopt(self, tour: Ints) -> Individual:
        """Check a stored or received `Individual.tour`, without disturbing `plan`."""
        load_tour(self._checking_plan, self._valid(tour))
        return self._freeze(self._checking_plan)

    def pulse(self) -> None:
        """Call this every few milliseconds of work. It is where a run reports, and ends."""
        self._clock.pulses += 1
        self._heed()

    @property
    def progress(self) -> float:
        """How much of the run's budget is spent, from 0 to 1."""
        return self._clock.progress(self.generation)

    def timer(self, share: float = 1.0, seconds: float = math.inf) -> Timer:
        """Start timing a share of the run, or `seconds` if that is less."""
        return Timer(self._clock, min(share * self._clock.horizon, seconds))

    def scratch(self, make: Callable[..., Scratch], *arguments: Any) -> Scratch:
        """`make(island, *arguments)`, made once. It is not saved, so keep no progress in it."""
        key = make, arguments
        if key not in self._scratch:
            self._scratch[key] = make(self, *arguments)
        made: Scratch = self._scratch[key]
        return made

    def record_migrant(self, source: int, migrant: Individual, *, kept: bool) -> None:
        """Add an arrival to the island's part of the result."""
        seconds = round(self._clock.elapsed(), 3)
        self._arrivals.append(
            Arrival(seconds, self.generation, source, migrant.vehicles, migrant.distance, kept)
        )

    def record_choice(self, **settings: float | str) -> None:
        """Add settings that an operator chose for itself to the result, if any has changed."""
        if not settings.items() <= self._chosen.items():
            self._chosen |= settings
            seconds = round(self._clock.elapsed(), 3)
            self._choices.append(Decision(seconds, self.generation, settings))

    @cached_property
    def _checking_plan(self) -> Plan:
        return empty_plan(self.plan.problem, self.plan.neighbours, self.plan.search, Random())

    def _valid(self, tour: Ints) -> Ints:
        if fault := tour_fault(tour, self.instance.customers):
            raise InvalidPlanError(fault)
        return tour

    def _broken_rule(self, plan: Plan) -> str | None:
        if self._variant.allows(self, plan):
            return None
        faults = self._variant.violations(self.instance, self.routes(plan))
        return faults[0] if faults else f"the variant {self.instance.variant} does not allow it"

    def _freeze(self, plan: Plan) -> Individual:
        refresh(plan)
        if plan.served != self.instance.customers:
            raise InvalidPlanError(
                f"it serves {plan.served} of {self.instance.customers} customers"
            )
        if plan.infeasible:
            raise InvalidPlanError(f"{plan.infeasible} of its routes are late or overloaded")
        if broken := self._broken_rule(plan):
            raise InvalidPlanError(broken)
        tour, distance = current_tour(plan)
        cost = self.instance.counted_vehicles(plan.vehicles), distance
        individual = Individual(tour, vehicles=plan.vehicles, cost=cost)
        individual._checked = True
        return individual
