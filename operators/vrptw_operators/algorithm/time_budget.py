"""How `hybrid` divides its time between annealing runs and breeding, and its islands into teams."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, NotRequired, TypedDict

from vrptw_toolkit.plugin import About, Individual, Island, is_large

_STEPS_PER_SECOND = 220_000  # nominal: it only plans how to divide the time
_MOST_SKIPPED = 0.8


class Budget(TypedDict):
    """Fit for `island.memory`, so its keys are in checkpoints. Times are `island.progress`."""

    progress: float  # in the last generation
    breeding_from: float
    run_length: float
    brisk: bool  # whether there are many short runs
    cycle: Any  # the run under way, or None
    annealed: bool  # whether any has ended
    idle: int  # generations of breeding since the last gain

    # An older checkpoint has none of these.
    is_trial: NotRequired[bool]  # whether the first run must still show that its kind suits
    team: NotRequired[int]  # how many islands share the first run
    skip: NotRequired[float]  # of its cooling, from the hot end


@dataclass(frozen=True, kw_only=True)
class BudgetParameters:
    effort: Annotated[
        float, About("Steps in one of many short runs, over vehicles × customers².", low=1e-6)
    ] = 0.1
    fewest_runs: Annotated[
        int, About("With time for fewer short runs, there are long ones.", low=2)
    ] = 8
    long_runs: Annotated[int, About("The most long runs on each island.", low=1)] = 5
    fewest_long_runs: Annotated[
        int, About("With time for fewer long runs in all, each island has one.", low=2)
    ] = 3
    long_run_stops: Annotated[
        int, About("With more customers served than this, each island has one long run.", low=0)
    ] = 650
    long_run_factor: Annotated[
        float, About("A long run's fewest steps, over effort × customers² / √vehicles.", low=1e-6)
    ] = 100.0
    long_run_steps: Annotated[
        int, About("The fewest steps in which a long run's weights can adapt.", low=1)
    ] = 60_000
    breeding: Annotated[
        float, About("The share of the run kept for crossover and reheating.", low=0, high=0.9)
    ] = 0.45
    pool: Annotated[int, About("The most plans kept.", low=1)] = 30

    # Long routes with room to spare lock into a poor shape however slowly they cool, and their
    # children are easy to repair. So many short runs beat a long one, even on a large instance.
    short_run_steps: Annotated[
        int, About("A run's steps for each customer, on long routes with room. 0: off.", low=0)
    ] = 150
    fewest_short_runs: Annotated[int, About("The fewest such runs that must fit.", low=2)] = 16
    short_run_stops: Annotated[int, About("The fewest stops on such a route.", low=1)] = 15
    short_run_fill: Annotated[float, About("How full such a route may be.", low=0, high=1)] = 0.85

    team: Annotated[int, About("The most islands that anneal one plan together.", low=1)] = 4096
    team_steps: Annotated[
        int, About("Islands join until a run has so many steps for each customer.", low=1)
    ] = 1500
    team_stops: Annotated[int, About("The fewest customers for each island of a team.", low=1)] = (
        500
    )
    hot_steps: Annotated[
        int, About("A large plan with fewer steps for each customer starts cooler.", low=0)
    ] = 300

    def divide_time(self, island: Island, best: Individual, *, is_first: bool = True) -> Budget:
        """Divide what is left of the run. More time buys more plans, and then longer runs."""
        customers, breeding = island.instance.customers, self.breeding
        steps = max(_STEPS_PER_SECOND * island.timer(1 - island.progress).seconds, 1.0)
        annealing, vehicles = steps * (1 - breeding), max(best.vehicles, 1)
        # Plans of few, long routes gain the most from EAX, and the least from a long run.
        runs = min(round(annealing / (self.effort * vehicles * customers**2)), self.pool)
        if is_first and runs < self.pool and self._may_suit_short_runs(island, best):
            short = min(round(annealing / (self.short_run_steps * customers)), self.pool)
            if short >= self.fewest_short_runs:
                return _divided(island, short, breeding, short=True) | {"is_trial": True}
        if runs >= self.fewest_runs:
            return _divided(island, runs, breeding, short=True)

        # Plans of many routes need only a few parents, as each region can come from another.
        # But the larger a plan, the less its runs differ in cost, and the more a slow one gains.
        served = max(len(best.tour) - best.vehicles, 1)
        run_steps = self.long_run_factor * self.effort * served**2 / math.sqrt(vehicles)
        runs = int(annealing / max(run_steps, self.long_run_steps))
        runs = min(runs, self.long_runs, math.ceil(self.pool / island.count))
        if runs * island.count >= self.fewest_long_runs and served <= self.long_run_stops:
            return _divided(island, runs, breeding) | {"is_trial": runs > 1}

        wanted = math.ceil(self.team_steps * customers / steps) if is_first else 1
        team = max(min(self.team, wanted, customers // self.team_stops, island.count), 1)
        # With few steps for each customer, a hot start would spoil more than the run can mend.
        shortage = max(self.hot_steps * customers / (steps * team), 1.0)
        skip = min(math.log(shortage) / 4, _MOST_SKIPPED) * is_large(island.plan)
        return self._one_run(island, team) | {"team": team, "skip": skip}

    def after_trial(self, island: Island, budget: Budget, run: Any, annealed: Individual) -> Budget:
        """The same budget, unless the first run has shown that it does not suit."""
        if budget["brisk"] and not self._suits_short_runs(island, annealed):
            return self.divide_time(island, annealed, is_first=False)
        if not budget["brisk"] and run.get("gave_up"):
            return self._one_run(island)  # So tight a plan needs the slowest cooling there is.
        return budget

    def _one_run(self, island: Island, team: int = 1) -> Budget:
        return _divided(island, 1, self.breeding / 4 if island.count > team else 0.0)

    def _suits_short_runs(self, island: Island, annealed: Individual) -> bool:
        instance, vehicles = island.instance, annealed.vehicles
        has_room = instance.demand.sum() <= self.short_run_fill * vehicles * instance.capacity
        return bool(has_room) and instance.customers >= self.short_run_stops * vehicles

    def _may_suit_short_runs(self, island: Island, plan: Individual) -> bool:
        """A first run will tell, but only by its loads: not under a rule, or with a tight fleet."""
        instance = island.instance
        if instance.has_fleet or island.plan.rules.count or plan.cost[0] or is_large(island.plan):
            return False
        return (
            bool(self.short_run_steps)
            and 1 < plan.vehicles <= instance.customers / self.short_run_stops
        )


def _divided(island: Island, runs: int, breeding: float, *, short: bool = False) -> Budget:
    annealing = (1 - island.progress) * (1 - breeding)
    return Budget(
        progress=island.progress,
        breeding_from=island.progress + annealing,
        run_length=annealing / runs,
        brisk=short,
        cycle=None,
        annealed=False,
        idle=0,
    )
