"""The default algorithm: annealing makes good plans, and crossover joins their best parts."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from vrptw_operators.algorithm.annealing import SingleRun
from vrptw_operators.algorithm.time_budget import Budget, BudgetParameters
from vrptw_operators.initializer.insertion import another_plan
from vrptw_toolkit.plugin import About, Individual, Island, Team, breed, by_cost, is_large

_BREEDING_ROLES = "selection", "crossover", "repair", "mutation", "replacement"
_NOT_YET_BREEDING = "the run ended before it had two good plans to breed"
_NOT_IN_PARTS = "the plan was small enough to anneal whole"
_NO_BREEDING = (
    "there was time for only one annealing run, so no plans were bred. "
    "Give it more time or islands, or use --recipe ama, which always breeds"
)


@dataclass(frozen=True, kw_only=True)
class Hybrid(BudgetParameters, SingleRun):
    """Anneal as many plans as the time allows, breed them, and reheat the best when that stalls."""

    children: Annotated[int, About("Children of each pair.", low=1)] = 30
    fresh_starts: Annotated[
        bool, About("Whether each run starts from a new plan, and not from the best.")
    ] = True
    survivor_gap: Annotated[float, About("How far behind the best a plan is kept.", low=0)] = 0.15
    stall: Annotated[int, About("Generations without a gain before a reheating.", low=1)] = 40

    def __call__(self, island: Island, plans: list[Individual]) -> list[Individual]:
        budget: Budget | None = island.memory.get("hybrid")
        # Progress falls back when a run is resumed with more time.
        if budget is None or island.progress < budget["progress"] - 0.01:
            plans = self._survivors([*plans, island.best or plans[0]])
            budget = island.memory["hybrid"] = self.divide_time(island, plans[0])
        budget["progress"] = island.progress
        breeds = budget["breeding_from"] < 1
        island.idle = dict.fromkeys(_BREEDING_ROLES, _NOT_YET_BREEDING if breeds else _NO_BREEDING)
        island.idle["decomposition"] = _NOT_IN_PARTS

        team = island.scratch(_new_team, self.team_stops)
        if not team.leads:
            if (released := self.assist(team)) is None:
                return plans
            if not budget["annealed"]:
                plans = [*plans, *released]
                budget.update({"breeding_from": 0.0, "cycle": None, "annealed": True})
        elif budget["annealed"]:
            team.release([min(plans, key=by_cost)])

        run = budget["cycle"] = budget["cycle"] or self._next_run(island, budget, plans)
        if run is None:
            bred = self._breed(island, plans, budget["breeding_from"])
            budget["idle"] = budget["idle"] + 1 if set(bred) == set(plans) else 0
            return self._survivors(bred)[: self.pool]

        annealed = self.advance(
            island, run, team if team.size > 1 or is_large(island.plan) else None
        )
        if island.progress >= run["ends"]:
            plans = [*plans, annealed]
            budget.update({"cycle": None, "idle": 0, "annealed": True})
            if budget.pop("is_trial", False):
                island.memory["hybrid"] = self.after_trial(island, budget, run, annealed)
        return self._survivors(plans)[: self.pool]

    def _breed(self, island: Island, plans: list[Individual], since: float) -> list[Individual]:
        """Any plan may give routes or edges. Those that take them are ever fewer, and the best."""
        left = (1 - island.progress) / max(1 - since, 1e-9)
        best = sorted(plans, key=by_cost)[: max(math.ceil(left * len(plans)), 1)]
        pairs = [pair for pair in island.toolbox.select(plans) if pair[0] in best]
        return breed(island, plans, pairs, self.children)

    def _next_run(self, island: Island, budget: Budget, plans: list[Individual]) -> Any:
        """The annealing run to do next, or None while it is time to breed."""
        now, length = island.progress, max(budget["run_length"], 1e-6)
        start, short = min(plans, key=by_cost), budget["brisk"]
        if runs := round(max(budget["breeding_from"] - now, 0) / length):
            if budget["annealed"] and self.fresh_starts:
                start = another_plan(island, start, island.timer(length / 2))
            ends = now + (budget["breeding_from"] - now) / runs
            return self.start(start, now, ends, skip=budget.get("skip", 0.0), short=short)
        if len(plans) > 1 and budget["idle"] < self.stall:
            return None
        length = max(min(length / 2, (1 - now) / 2), 1e-3)
        return self.start(start, now, now + length, skip=1 - self.reheat, short=short)

    def _survivors(self, plans: list[Individual]) -> list[Individual]:
        """The distinct plans, best first, less those too far behind to have anything to give."""
        ranked = sorted(dict.fromkeys(plans), key=by_cost)
        rank, cost = ranked[0].cost
        return [
            plan for plan in ranked if plan.cost <= (rank, cost + self.survivor_gap * abs(cost))
        ]


def _new_team(island: Island, fewest_each: int) -> Team:
    is_alone = island.count == 1 or island.instance.customers < 2 * fewest_each
    return Team(island, None if is_alone else island.memory["hybrid"].get("team", 1))
