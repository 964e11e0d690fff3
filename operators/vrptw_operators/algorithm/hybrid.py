"""The default algorithm: annealing makes good plans, and crossover joins their best parts."""

from functools import partial
from typing import Annotated

from vrptw_operators.algorithm.schedule import (
    FEWEST_EACH,
    Planner,
    Schedule,
    is_roomy,
    was_given_more_time,
)
from vrptw_operators.annealing.cooling import Cold, Cooling, Hot, Removals
from vrptw_operators.annealing.cycle import REHEAT_SKIP, Cycle, start_cycle
from vrptw_operators.annealing.sharing import anneal_part, lead_round
from vrptw_operators.initializer.dispatch import dispatch
from vrptw_operators.initializer.fleet import RouteRemover, wanted_fleet
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    Team,
    breed,
    by_cost,
    feasible_plan,
    handles_fleets,
    is_large,
    perturb,
    supports,
)

_STALLED_GENERATIONS = 3
_PERTURBATION = 1000
_FAR_BEHIND = 0.15
_BREEDING_ROLES = "selection", "crossover", "repair", "mutation", "replacement"
_NOT_YET_BREEDING = "the run ended before it had two good plans to breed"
_NOT_IN_PARTS = "the plan was small enough to anneal whole"
_NO_BREEDING = (
    "there was time for only one annealing run, so no plans were bred. "
    "Give it more time or islands, or use --recipe ama, which always breeds"
)


@handles_fleets("pdptw")
@supports("vrptw")
def hybrid(
    island: Island,
    plans: list[Individual],
    *,
    effort: Annotated[
        float, About("Steps in one of several runs, over vehicles × customers².", low=1e-6)
    ] = 0.1,
    breeding: Annotated[
        float, About("The share of the run kept for crossover and reheating.", low=0, high=0.9)
    ] = 0.3,
    pool: Annotated[int, About("The most plans kept.", low=1)] = 30,
    children: Annotated[int, About("Children of each pair.", low=1)] = 30,
    hot: Hot = 0.8,
    cold: Cold = 0.05,
    removals: Removals = 10.0,
    team: Annotated[int, About("The most islands that anneal one plan together.", low=1)] = 4096,
) -> list[Individual]:
    """Anneal as many plans as the time allows, breed them, and reheat the best when that stalls."""
    cooling = Cooling(hot=hot, cold=cold, removals=removals)
    planner = Planner(effort=effort, breeding=breeding, pool=pool, team=team)
    schedule: Schedule | None = island.memory.get("hybrid")
    if schedule is None or was_given_more_time(island, schedule):
        plans = _worth_keeping([*plans, island.best or plans[0]])
        schedule = island.memory["hybrid"] = planner.schedule(island, plans[0])
    schedule["progress"] = island.progress
    breeds = schedule["brisk"] or island.count > 1
    island.idle = dict.fromkeys(_BREEDING_ROLES, _NOT_YET_BREEDING if breeds else _NO_BREEDING)
    island.idle["decomposition"] = _NOT_IN_PARTS

    crew = island.scratch(_new_team)
    if not crew.leads:
        if (released := crew.assist(partial(anneal_part, cooling))) is None:
            return plans
        if not schedule["annealed"]:
            plans = [*plans, *released]
            schedule.update({"breeding_from": 0.0, "cycle": None, "annealed": True})
    elif schedule["annealed"]:
        crew.release([min(plans, key=by_cost)])

    cycle = schedule["cycle"] = schedule["cycle"] or _next_cycle(island, schedule, plans)
    if cycle is None:
        bred = breed(island, plans, island.toolbox.select(plans), children)
        schedule["idle"] = schedule["idle"] + 1 if set(bred) == set(plans) else 0
        return _worth_keeping(bred)[:pool]

    if crew.size > 1 or is_large(island.plan):
        annealed = lead_round(cooling, island, crew, cycle)
    else:
        annealed = cooling.advance(island, cycle)
    if island.progress >= cycle["ends"]:
        plans = [*plans, annealed]
        schedule.update({"cycle": None, "idle": 0, "annealed": True})
        if schedule.pop("is_trial", False) and not is_roomy(island, annealed):
            island.memory["hybrid"] = planner.schedule(island, annealed, may_try=False)
    return _worth_keeping(plans)[:pool]


def _new_team(island: Island) -> Team:
    is_alone = island.count == 1 or island.instance.customers < 2 * FEWEST_EACH
    return Team(island, None if is_alone else island.memory["hybrid"].get("team", 1))


def _next_cycle(island: Island, schedule: Schedule, plans: list[Individual]) -> Cycle | None:
    """The annealing run to do next, or None while it is time to breed."""
    now, length = island.progress, max(schedule["run_length"], 1e-6)
    best, brisk = min(plans, key=by_cost), schedule["brisk"]
    if runs := round(max(schedule["breeding_from"] - now, 0) / length):
        start = _unrelated(island, best, length / 2) if schedule["annealed"] else best
        ends = now + (schedule["breeding_from"] - now) / runs
        return start_cycle(start, now, ends, skip=schedule.get("skip", 0.0), brisk=brisk)
    if len(plans) > 1 and schedule["idle"] < _STALLED_GENERATIONS:
        return None
    length = max(min(length / 2, (1 - now) / 2), 1e-3)
    return start_cycle(best, now, now + length, skip=REHEAT_SKIP, brisk=brisk)


def _unrelated(island: Island, best: Individual, share: float) -> Individual:
    """A new start with the best's fleet, or failing that a scrambled copy of the best."""
    timer = island.timer(share)
    if island.instance.has_fleet:
        fresh = dispatch(island, (), timer, 1.0)
        return fresh if fresh.cost[0] <= best.cost[0] else best
    if start := feasible_plan(island, (), timer):
        remover = RouteRemover(island, start, _PERTURBATION)
        if remover.reduce_to(max(best.vehicles, wanted_fleet(island)), timer):
            return remover.best
    plan = island.load(best)
    perturb(plan, _PERTURBATION * 50)
    return island.individual(plan)


def _worth_keeping(plans: list[Individual]) -> list[Individual]:
    """The distinct plans, best first, less those too far behind to have anything to give."""
    ranked = sorted(dict.fromkeys(plans), key=by_cost)
    fleet, distance = ranked[0].cost
    return [plan for plan in ranked if plan.cost <= (fleet, distance * (1 + _FAR_BEHIND))]
