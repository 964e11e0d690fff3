"""The large neighbourhood search as an operator drives it. Its steps are in `kernel/lns`."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from vrptw_toolkit.island.island import Island
from vrptw_toolkit.island.part import Part
from vrptw_toolkit.kernel.jit.struct import Floats, Ints, Longs
from vrptw_toolkit.kernel.lns.loop import Lns, RouletteWheel, take_steps
from vrptw_toolkit.kernel.lns.penalty_weights import (
    STRICT_WEIGHT,
    adapt_weights,
    update_load_prices,
)
from vrptw_toolkit.kernel.problem.neighbourhood import distance_per_time
from vrptw_toolkit.kernel.problem.problem import Problem, route_start
from vrptw_toolkit.kernel.state.individual import Individual
from vrptw_toolkit.kernel.state.plan import UNSERVED, Plan
from vrptw_toolkit.kernel.state.tours import written_part
from vrptw_toolkit.kernel.step.candidates import WIDTH, Candidates, list_candidates
from vrptw_toolkit.kernel.step.step import Step, new_step

_FORGETTING = 0.02  # of a plugin's record, in each call of `take`
_BENEFIT_OF_DOUBT = 0.1  # gains, so that one that has had no luck yet is still tried
_LEAST_CHANCE = 0.1  # as a share of an even chance
_MARGIN = 0.3  # of their give, by which soft loads are kept below the capacity
_HARD_WEIGHT, _HARD_PRICES = 3.0, 3.0  # in units, and in a route's last prices
_FORBIDDING = 1e12  # so that no prize, however great, buys a violation
_REQUIRED_WORTH = 1e4  # in the dearest tasks


class Finds(NamedTuple):
    """The tours that some steps came upon."""

    best: Ints | None  # the tour of the last plan that beat the aim, if any did
    feasible: Ints | None  # the tour of a feasible plan, if it met one


class Walk:
    """The LNS: ruin and recreate on `island.plan`. Get the island's own with `scratch(Walk)`."""

    step: Step  # what its ruins, recreates and acceptance are handed
    true_prizes: Floats  # with a fleet, by task: those that rank plans as the instance does

    def __init__(self, island: Island) -> None:
        self._island, plan, problem = island, island.plan, island.plan.problem
        settings = island._group.settings
        table = _inherited_places(island) if isinstance(island, Part) else None
        places = list_candidates(plan, island.memory.get("places", table))
        island.memory["places"] = places.table
        if isinstance(island, Part):
            island.on_closing.append(partial(_hand_on_places, island, places))
        self._usual_load = usual_load = float(np.abs(island.instance.demand[1:]).mean()) or 1.0
        ruins, recreates, acceptance = map(island._callables, ("ruin", "recreate", "acceptance"))
        wheels = {
            role: RouletteWheel(
                plugins=plugins, chances=np.ones(plugins.count), work=np.zeros(plugins.count)
            )
            for role, plugins in (("ruin", ruins), ("recreate", recreates))
        }
        self.lns = lns = Lns(
            step=new_step(problem, places),
            ruins=wheels["ruin"],
            recreates=wheels["recreate"],
            acceptance=acceptance,
            infeasible_focus=settings.infeasible_focus,
            unassigned_focus=settings.unassigned_focus,
            seeds=np.zeros(problem.customers),
        )
        self._wheels = {role: wheel for role, wheel in wheels.items() if wheel.plugins.count > 1}
        self.step = step = lns.step
        self._weights = step.load_weight, step.time_weight, step.rule_weight
        self._kept = *self._weights, step.load_price
        self._least_units = np.array(
            [
                problem.typical_leg / usual_load,
                distance_per_time(problem) * problem.distance_price,
                1,
            ]
        )
        self._follow_plan()
        self._tours = np.zeros((2, 4 * problem.customers), dtype=np.int32)
        self._saved = island.memory.setdefault("walk", {})
        step.number = self._saved.get("number", 0)
        step.memory[:] = self._saved.get("memory", 0.0)
        for role in self._wheels:
            self._set_chances(role)
        step.full_scan, step.thoroughness = settings.full_scan, settings.dear_full_scan
        step.prize_noise = settings.prize_noise
        self.true_prizes = (
            _true_prizes(problem) if problem.has_fleet else np.zeros_like(step.prizes)
        )
        step.prizes[:] = self.true_prizes

    @property
    def is_strict(self) -> bool:
        """Whether `set_weights` has forbidden violations."""
        return bool(self.lns.strict)

    @property
    def has_soft_loads(self) -> bool:
        """Whether loads have prices in place of weights. Saved weights keep that."""
        return not self.step.load_weight[self._island.plan.routes[0]]

    def begin_run(self) -> None:
        """Have the acceptance forget the steps so far."""
        self.step.number = self._saved["number"] = 0
        self.step.memory[:] = 0.0
        self._saved.pop("memory", None)

    def aim(self, best: Individual | None, *, at_any_cost: bool = False) -> None:
        """Have `take` find plans that beat this one, or only match its rank `at_any_cost`.

        It sets `plan.fleet_limit` to suit.
        """
        island, lns = self._island, self.lns
        vehicles = best.vehicles if best else island.plan.vehicles
        counts_vehicles = island.instance.counted_vehicles(vehicles) > 0
        lns.best_cost = best.cost[1] if best and not at_any_cost else math.inf
        lns.best_rank = best.cost[0] if best else island.cost(island.plan)[0]
        lns.best_vehicles = vehicles if counts_vehicles else 0
        fleet = island.instance.vehicles or island.instance.customers
        island.plan.fleet_limit = vehicles if counts_vehicles else fleet

    def set_weights(self, weight: float | None) -> None:
        """Price every violation at so many typical legs for a typical stop. None forbids them."""
        self._follow_plan()
        self.lns.strict = weight is None
        self.step.severity = _FORBIDDING if weight is None else 1.0
        for weights, unit in zip(self._weights, self._units, strict=True):
            weights[:] = (weight or STRICT_WEIGHT) * unit
        self.step.load_price[:] = 0.0

    def adapt_weights(self, share: float, *, rate: float = 0.015, sharing: float = 0.02) -> None:
        """Steer each route's weights, so that it breaks each constraint that share of the time.

        They move at that `rate`, and then by the power `sharing` towards the mean of all routes.
        """
        adapt_weights(self._island.plan, self.lns, share, rate, sharing)

    def raise_time_weights(self, least: float) -> None:
        """To so many typical legs for a typical leg's time, where they are below that."""
        weights = self.step.time_weight
        np.maximum(weights, least * self.lns.time_unit, out=weights)

    def soften_loads(self, give: float, temperature: float) -> None:
        """Let loads stray about so many typical stops from the capacity, either way.

        Call it before each `take`, as it steers each route's price. Loading a plan ends it.
        """
        width = give * self._usual_load
        update_load_prices(
            self._island.plan, self.lns, temperature / (2 * width**2), _MARGIN * width
        )

    def harden_loads(self) -> None:
        """Go back to weights, if the loads were soft."""
        plan, step = self._island.plan, self.step
        if self.has_soft_loads:
            least = _HARD_WEIGHT * self.lns.load_unit
            step.load_weight[:] = np.maximum(least, _HARD_PRICES * step.load_price)
            plan.quadratic_weight = step.load_price[:] = 0.0
            plan.soft_capacity[:] = plan.problem.capacity

    def save_weights(self) -> Floats:
        """Those of the plan's routes, in the order in which its tour lists them."""
        plan = self._island.plan
        routes = plan.routes[: plan.vehicles]
        routes = routes[np.argsort(plan.next[route_start(plan.problem, 0) :: 2][routes])]
        return np.array([weights[routes] for weights in self._kept])

    def load_weights(self, saved: Floats) -> None:
        """For a plan that was just loaded from that tour."""
        for weights, row in zip(self._kept, saved, strict=False):
            weights[self._island.plan.routes[: len(row)]] = row

    def set_prizes(self, factor: float) -> None:
        """Have the steps count each of a fleet's prizes so many times."""
        if (problem := self._island.plan.problem).has_fleet:
            extra = (factor - 1) * problem.fleet.prize * (self.true_prizes > 0)
            self.step.prizes[:] = self.true_prizes + extra

    def is_short_handed(self) -> bool:
        """Whether the plan leaves out a task that ranks before any cost, and might be served."""
        plan, prizes = self._island.plan, self.true_prizes
        is_out = plan.route_of[: len(prizes)] == UNSERVED
        return bool((is_out * prizes * plan.problem.fleet.forfeit).any())

    def usual_weight(self) -> float:
        """Of a typical route, for whichever constraint weighs most."""
        plan = self._island.plan
        routes = plan.routes[: plan.vehicles : 1 + plan.vehicles // 5]
        kinds = zip(self._weights[: 3 if plan.rules.count else 2], self._units, strict=False)
        return max(np.sort(weights[routes])[len(routes) // 2] / unit for weights, unit in kinds)

    def take(self, steps: int, *, temperature: float, removals: float) -> Finds:
        """Take steps from a complete plan. The temperature is a distance."""
        lns, step, (best, feasible) = self.lns, self.step, self._tours
        step.temperature, step.removals = temperature, removals
        lns.best_routes = lns.feasible_routes = -1
        before = {role: wheel.plugins.successes.copy() for role, wheel in self._wheels.items()}
        take_steps(self._island.plan, lns, steps, best, feasible)
        self._island._require_sound_plugins()
        for role, wheel in self._wheels.items():
            self._learn(role, wheel.plugins.successes - before[role])
        self._saved["number"] = step.number
        if "memory" in self._saved or step.memory[0]:
            self._saved["memory"] = step.memory
        written = (best, lns.best_routes), (feasible, lns.feasible_routes)
        return Finds(*(written_part(*each) if each[1] >= 0 else None for each in written))

    def wander(
        self, steps: int, *, temperature: float, removals: float, around: Sequence[int] = ()
    ) -> None:
        """Take steps through feasible plans, on no more routes than now.

        A fleet may use up to `plan.fleet_limit`, and may keep its steps `around` some customers.
        With no `removals`, each step then only puts one of those in its cheapest position.
        """
        plan, limit = self._island.plan, self._island.plan.fleet_limit
        self.begin_run()
        self.set_weights(None)
        self.lns.best_vehicles = 0
        plan.fleet_limit = limit if plan.problem.has_fleet else plan.vehicles
        self.lns.best_rank, self.lns.best_cost = self._island.cost(plan)
        self.lns.seeds[: len(around)], self.lns.seed_count = around, len(around)
        self.take(steps, temperature=temperature, removals=removals)
        plan.fleet_limit, self.lns.seed_count = limit, 0

    def _follow_plan(self) -> None:
        """The weights' units go by the vehicles in use."""
        plan, lns = self._island.plan, self.lns
        self.step.distance_price = price = plan.distance_price
        self._units = self._least_units * (price / plan.problem.distance_price)
        lns.load_unit, lns.time_unit, lns.rule_unit = self._units

    def _learn(self, role: str, gains: Longs) -> None:
        """A plugin's merit is its recent improving steps for each task that it dealt with."""
        work = self._wheels[role].work
        self._saved[role] = (1 - _FORGETTING) * self._saved.get(role, 0.0) + np.array([gains, work])
        work[:] = 0
        self._set_chances(role)

    def _set_chances(self, role: str) -> None:
        chances = self._wheels[role].chances
        gains, work = self._saved.get(role, np.zeros((2, len(chances))))
        merits = (gains + _BENEFIT_OF_DOUBT) / (work + 100 * _BENEFIT_OF_DOUBT)
        chances[:] = (1 - _LEAST_CHANCE) * merits / merits.sum() + _LEAST_CHANCE / len(chances)


def _inherited_places(part: Part) -> Ints:
    """A customer's own number stands for each place that lies outside."""
    table = part.whole.scratch(Walk).lns.step.candidates.table.reshape(-1, WIDTH)[part.stops]
    table = np.sign(table) * part.numbers[np.abs(table)]
    return np.where(table, table, np.arange(len(table), dtype=np.int32)[:, None])


def _hand_on_places(part: Part, own: Candidates) -> None:
    """Later parts go on with those that this one has learned."""
    places = part.whole.scratch(Walk).lns.step.candidates
    slots = np.flatnonzero(np.abs(own.table) != np.arange(len(own.table)) // WIDTH)
    targets, known = part.stops[slots // WIDTH] * WIDTH + slots % WIDTH, own.table[slots]
    places.table[targets] = np.sign(known) * part.stops[np.abs(known)]
    places.reach[targets] = own.reach[slots]


def _true_prizes(problem: Problem) -> Floats:
    """Prizes that rank plans as the instance does. A task that no vehicle can serve has none."""
    fleet = problem.fleet
    worth = fleet.dearest * max(_REQUIRED_WORTH / max(fleet.forfeit.max(), 1.0), 1.0)
    is_possible = fleet.may_serve.reshape(-1, fleet.rows).max(axis=0)[: len(fleet.prize)]
    return is_possible * (fleet.prize + worth * fleet.forfeit)


def mean_leg(plan: Plan, distance_price: float | None = None) -> float:
    """What one of the plan's legs costs, by default at its own rates: the scale of temperatures."""
    length = plan.distance / max(plan.visits + plan.vehicles, 1)
    return length * (distance_price or plan.distance_price) or plan.problem.typical_leg
