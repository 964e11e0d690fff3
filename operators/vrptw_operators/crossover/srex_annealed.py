"""SREX whose child is annealed around the exchanged routes, where no descent could repair it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from vrptw_operators.crossover.srex import reinsert
from vrptw_toolkit.plugin import (
    UNSERVED,
    About,
    Individual,
    Ints,
    Island,
    Plan,
    Walk,
    drop_offenders,
    exchange_routes,
    handles_fleets,
    mean_leg,
    supports,
)

Mask = NDArray[np.bool_]  # by customer, from the first

_PULSE_STEPS, _FEWEST_PULSES = 150, 3
_NEVER = 1e-4  # as the share of the time that a route should be infeasible
_LEAST_LOG, _MOST_LOG = -1.0, 8.0  # of a first weight


@handles_fleets()
@supports("vrptw", "pdptw")
@dataclass(frozen=True, kw_only=True)
class SrexAnnealed:
    """One child of `srex`, annealed around the exchanged routes. None if it stays infeasible.

    On full or tight routes nearly every child is infeasible, and beyond the reach of single moves.
    """

    routes: Annotated[int, About("The most routes exchanged.", low=1)] = 6
    candidates: Annotated[
        int, About("Exchanges drawn, of which the best fitting is made.", low=1)
    ] = 12
    steps: Annotated[float, About("For each customer on a changed route.", low=0)] = 25.0
    removals: Annotated[float, About("Customers a step, on average.", low=1, high=1000)] = 8.0
    hot: Annotated[float, About("The first temperature, in mean legs.", low=1e-6)] = 0.12
    cold: Annotated[float, About("The last temperature, in mean legs.", low=1e-6)] = 0.016
    penalty: Annotated[
        float, About("The first child's weights, in legs for a stop. 0 forbids violations.", low=0)
    ] = 14.0
    outer_factor: Annotated[float, About("Times the weights, on the other routes.", low=1)] = 4.0
    penalty_rise: Annotated[
        float, About("Of a weight's logarithm, on a route that stays infeasible.", low=0)
    ] = 11.0
    usual_rise: Annotated[
        float, About("The mean rise to which later children's weights are steered.", low=0)
    ] = 0.35
    penalty_rate: Annotated[float, About("How fast they are steered.", low=0, high=1)] = 0.04

    def __call__(self, island: Island, first: Individual, second: Individual) -> Iterator[Plan]:
        plan, lns = island.load(first), island.scratch(Walk)
        problem = plan.problem
        is_strict = not self.penalty or (
            lns.is_short_handed() if problem.has_fleet else problem.paired
        )
        most = min(self.routes, max(first.vehicles // 2, 2))
        exchange_routes(island, second, most, candidates=self.candidates)
        if not problem.has_fleet:
            reinsert(island, self.penalty)
        elif is_strict:
            drop_offenders(plan)
        if is_strict and plan.infeasible:
            return

        homes = plan.route_of[1 : problem.customers + 1]
        focus = np.where(homes == UNSERVED, False, plan.edited.holds[homes] > 0)
        lns.begin_run()
        lns.aim(first, at_any_cost=True)
        lns.set_weights(None if is_strict else 1.0)
        anneal = self._anneal if is_strict else self._anneal_with_penalties
        if focus.any() and (best := anneal(island, focus)) is not None:
            yield island.load(best)

    def _anneal_with_penalties(self, island: Island, focus: Mask) -> Ints | None:
        """The other routes have higher weights, or violations would spread over the whole plan."""
        plan, step = island.plan, island.scratch(Walk).step
        logs = island.memory.setdefault("srex-annealed", np.full(3, math.log(self.penalty)))
        weights = step.load_weight, step.time_weight, step.rule_weight
        changed = np.unique(plan.route_of[1 + np.flatnonzero(focus)])
        for row, log in zip(weights, logs, strict=True):
            row *= math.exp(log) * self.outer_factor
            row[changed] /= self.outer_factor
        before = np.log([row[changed] for row in weights])
        best = self._anneal(island, focus)
        rises = (np.log([row[changed] for row in weights]) - before).mean(axis=1)
        logs = logs + self.penalty_rate * (rises - self.usual_rise)
        island.memory["srex-annealed"] = logs.clip(_LEAST_LOG, _MOST_LOG)
        return best

    def _anneal(self, island: Island, focus: Mask) -> Ints | None:
        """The steps also follow any change that spreads, so that they leave nothing half done."""
        plan, lns, best = island.plan, island.scratch(Walk), None
        following = plan.next[1 : len(focus) + 1]
        at_first = following.copy()
        pulses = max(round(self.steps * focus.sum() / _PULSE_STEPS), _FEWEST_PULSES)
        for temperature in mean_leg(plan) * np.geomspace(self.hot, self.cold, pulses):
            around = 1 + np.flatnonzero(focus | (following != at_first))
            found = lns.take(
                _PULSE_STEPS, temperature=temperature, removals=self.removals, around=around
            )
            best = best if found.best is None else found.best
            if plan.infeasible:
                rate = self.penalty_rise / pulses * math.sqrt(_NEVER)
                lns.adapt_weights(_NEVER, rate=rate, sharing=0.0)
            island.pulse()
        return best
