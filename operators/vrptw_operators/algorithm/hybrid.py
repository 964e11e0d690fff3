"""The default algorithm: annealing makes good plans, and crossover joins their best parts."""

from typing import Annotated, Any

from vrptw_operators.annealing.cooling import Cold, Cooling, Hot, Removals
from vrptw_operators.annealing.cycle import REHEAT_SKIP, Cycle, start_cycle
from vrptw_operators.initializer.dispatch import dispatch
from vrptw_operators.initializer.fleet import RouteRemover, wanted_fleet
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    breed,
    by_cost,
    feasible_plan,
    handles_fleets,
    perturb,
    supports,
)

_STEPS_PER_SECOND = 220_000  # nominal: it only plans how to divide the time
_FEWEST_RUNS = 8  # Breeding a handful of plans gains less than one long run does.
_STALLED_GENERATIONS = 3
_PERTURBATION = 1000
_FAR_BEHIND = 0.15
_BREEDING_ROLES = "selection", "crossover", "repair", "mutation", "replacement"
_NOT_YET_BREEDING = "the run ended before it had two good plans to breed"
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
) -> list[Individual]:
    """Anneal as many plans as the time allows, breed them, and reheat the best when that stalls."""
    state = island.memory.get("hybrid")
    # Progress falls back when a run is resumed with more time.
    if state is None or island.progress < state["progress"] - 0.01:
        # Plans of few, long routes gain the most from breeding, and the least from a long run.
        steps = effort * max(min(plans, key=by_cost).vehicles, 1) * island.instance.customers**2
        state = island.memory["hybrid"] = _schedule(island, steps, breeding, pool)
        plans = _worth_keeping([*plans, island.best or plans[0]])
    state["progress"] = island.progress
    breeds = state["brisk"] or island.count > 1
    island.idle = dict.fromkeys(_BREEDING_ROLES, _NOT_YET_BREEDING if breeds else _NO_BREEDING)
    if state["cycle"] is None:
        state["cycle"] = _next_cycle(island, state, plans)

    if cycle := state["cycle"]:
        annealed = Cooling(hot=hot, cold=cold, removals=removals).advance(island, cycle)
        if island.progress >= cycle["ends"]:
            plans = [*plans, annealed]
            state |= {"cycle": None, "idle": 0, "annealed": True}
    else:
        bred = breed(island, plans, island.toolbox.select(plans), children)
        state["idle"] = state["idle"] + 1 if set(bred) == set(plans) else 0
        plans = bred
    return _worth_keeping(plans)[:pool]


def _schedule(island: Island, run_steps: float, breeding: float, pool: int) -> dict[str, Any]:
    """Divide what is left of the run. More time buys more plans, and then longer runs."""
    left = 1 - island.progress
    steps = _STEPS_PER_SECOND * island.timer(left).seconds
    runs = min(round(steps * (1 - breeding) / run_steps), pool)
    if runs < _FEWEST_RUNS:
        runs, breeding = 1, breeding / 4 if island.count > 1 else 0.0
    annealing = left * (1 - breeding)
    timing = {"breeding_from": island.progress + annealing, "run_length": annealing / runs}
    return timing | {"cycle": None, "idle": 0, "annealed": False, "brisk": runs > 1}


def _next_cycle(island: Island, state: dict[str, Any], plans: list[Individual]) -> Cycle | None:
    """The annealing run to do next, or None while it is time to breed."""
    now, length = island.progress, max(state["run_length"], 1e-6)
    best = min(plans, key=by_cost)
    if runs := round(max(state["breeding_from"] - now, 0) / length):
        start = _unrelated(island, best, length / 2) if state["annealed"] else best
        return start_cycle(
            start, now, now + (state["breeding_from"] - now) / runs, brisk=state["brisk"]
        )
    if len(plans) > 1 and state["idle"] < _STALLED_GENERATIONS:
        return None
    length = max(min(length / 2, (1 - now) / 2), 1e-3)
    return start_cycle(best, now, now + length, skip=REHEAT_SKIP, brisk=state["brisk"])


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
