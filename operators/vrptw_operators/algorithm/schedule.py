"""How `hybrid` divides its time between annealing runs and breeding, and its islands into teams."""

import math
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from vrptw_operators.annealing.cycle import Cycle
from vrptw_toolkit.plugin import Individual, Island, is_large

FEWEST_EACH = 500  # customers, for each island of a team
_STEPS_PER_SECOND = 220_000  # nominal: it only plans how to divide the time
_FEWEST_RUNS = 8  # Breeding a handful of plans gains less than one long run does.

# In steps for each customer.
_AMPLE_STEPS = 1500  # Islands anneal one plan together until it gets so many.
_HOT_STEPS, _MOST_SKIPPED = 300, 0.8
_BRIEF_STEPS = 150

# Long routes with room to spare lock into a poor shape however slowly they cool, and their
# children are easy to mend. So many brief runs beat a long one, even on a large instance.
_LONG_ROUTE, _ROOMY_LOAD = 15, 0.85
_FEWEST_BRIEF_RUNS, _BRIEF_BREEDING = 16, 4 / 3  # the second is times `breeding`


class Schedule(TypedDict):
    """Fit for `island.memory`. Times are values of `island.progress`."""

    progress: float  # in the last generation
    breeding_from: float
    run_length: float
    brisk: bool  # whether there is time for many runs
    cycle: Cycle | None  # the run under way
    annealed: bool  # whether any has ended
    idle: int  # generations of breeding since the last gain

    # An older checkpoint has none of these.
    is_trial: NotRequired[bool]  # whether the first run must still show that the routes are roomy
    team: NotRequired[int]  # how many islands share the first run
    skip: NotRequired[float]  # of its cooling, from the hot end


@dataclass(frozen=True, kw_only=True)
class Planner:
    effort: float
    breeding: float
    pool: int
    team: int

    def schedule(self, island: Island, best: Individual, *, may_try: bool = True) -> Schedule:
        """Divide what is left of the run. More time buys more plans, and then longer runs."""
        customers, breeding = island.instance.customers, self.breeding
        steps = max(_STEPS_PER_SECOND * island.timer(1 - island.progress).seconds, 1.0)
        # Plans of few, long routes gain the most from breeding, and the least from a long run.
        run_steps = self.effort * max(best.vehicles, 1) * customers**2
        runs = min(round(steps * (1 - breeding) / run_steps), self.pool)
        if may_try and runs < self.pool and _may_be_roomy(island, best):
            share = min(_BRIEF_BREEDING * breeding, 0.9)
            brief = min(round(steps * (1 - share) / (_BRIEF_STEPS * customers)), self.pool)
            if brief >= _FEWEST_BRIEF_RUNS:
                return _divided(island, brief, share) | {"is_trial": True}
        if runs >= _FEWEST_RUNS:
            return _divided(island, runs, breeding)

        wanted = math.ceil(_AMPLE_STEPS * customers / steps) if may_try else 1
        team = max(min(self.team, wanted, customers // FEWEST_EACH, island.count), 1)
        schedule = _divided(island, 1, breeding / 4 if island.count > team else 0.0)
        return schedule | {"team": team, "skip": _skip(island, steps * team)}


def _divided(island: Island, runs: int, breeding: float) -> Schedule:
    annealing = (1 - island.progress) * (1 - breeding)
    return Schedule(
        progress=island.progress,
        breeding_from=island.progress + annealing,
        run_length=annealing / runs,
        brisk=runs > 1,
        cycle=None,
        annealed=False,
        idle=0,
    )


def _skip(island: Island, steps: float) -> float:
    """With few steps for each customer, a hot start would spoil more than the run can mend."""
    shortage = _HOT_STEPS * island.instance.customers / steps
    return min(max(math.log(shortage) / 4, 0.0), _MOST_SKIPPED) * is_large(island.plan)


def _may_be_roomy(island: Island, plan: Individual) -> bool:
    """A brief run will tell, but only by its loads: not under a rule, nor with a tight fleet."""
    instance = island.instance
    if instance.has_fleet or island.plan.rules.count or plan.cost[0] or is_large(island.plan):
        return False
    return plan.vehicles > 1 and _has_long_routes(island, plan)


def _has_long_routes(island: Island, plan: Individual) -> bool:
    return island.instance.customers >= _LONG_ROUTE * plan.vehicles


def is_roomy(island: Island, plan: Individual) -> bool:
    instance = island.instance
    has_room = instance.demand.sum() <= _ROOMY_LOAD * plan.vehicles * instance.capacity
    return bool(has_room) and _has_long_routes(island, plan)


def was_given_more_time(island: Island, schedule: Schedule) -> bool:
    """A run's progress falls back when it is resumed with a later limit."""
    return island.progress < schedule["progress"] - 0.01
