"""The default algorithm for requests: annealing runs, whose best plans are then crossed."""

from typing import Annotated, NotRequired, TypedDict

from vrptw_pdptw.operators import REMOVALS
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Ints,
    Island,
    Walk,
    breed,
    by_cost,
    current_tour,
    mean_leg,
    needs_detours,
    supports,
    tunnel,
)

_STEPS_PER_PULSE, _PULSES_PER_GENERATION = 100, 40
_STEPS_PER_SECOND = 30_000  # nominal: it only plans how to divide the time
_ANNEALING_SHARE = 0.97
_KEPT_PLANS, _CHILDREN = 10, 10
_FEW_STOPS, _TUNNELLING_SECONDS = 40, 0.05  # A blind walk gains nothing on more.


class _Run(TypedDict):
    """Fit for `island.memory`. The plans are tours."""

    begins: float  # as values of `island.progress`
    ends: float
    current: Ints
    best: NotRequired[Ints]  # once it has had a generation


@supports("pdptw")
def pair_annealing(
    island: Island,
    plans: list[Individual],
    *,
    effort: Annotated[
        float, About("One of several runs has this many steps, times stops squared.", low=1e-6)
    ] = 1.5,
    hot: Annotated[float, About("The first temperature, in mean legs.", low=1e-6)] = 8.0,
    cold: Annotated[float, About("The last temperature, in mean legs.", low=1e-6)] = 0.1,
) -> list[Individual]:
    """Anneal by ruin-and-recreate over requests, as often as the time allows. Then breed."""
    best = min(plans, key=by_cost)
    run: _Run | None = island.memory.get("pair-annealing")
    if island.progress >= _ANNEALING_SHARE:
        plans = [*plans, *breed(island, plans, island.toolbox.select(plans), _CHILDREN)]
    else:
        # Progress falls back when a run is resumed with more time.
        if not run or not run["begins"] <= island.progress < run["ends"]:
            run = island.memory["pair-annealing"] = _next_run(island, best, effort)
        earlier = island.adopt(run["best"]) if "best" in run else None
        plans = [plan for plan in plans if plan != earlier]
        plans.append(_anneal(island, run, earlier, hot, cold))
    if island.instance.customers <= _FEW_STOPS and needs_detours(island.instance):
        plans = [*plans, _tunnelled(island, best)]
    return sorted(dict.fromkeys(plans), key=by_cost)[:_KEPT_PLANS]


def _next_run(island: Island, start: Individual, effort: float) -> _Run:
    island.scratch(Walk).begin_run()
    now = island.progress
    left = max(_ANNEALING_SHARE - now, 1e-9)
    steps = _STEPS_PER_SECOND * island.timer(left).seconds
    runs = max(int(steps / (effort * island.instance.customers**2)), 1)
    return _Run(begins=now, ends=now + left / runs, current=start.tour)


def _anneal(
    island: Island, run: _Run, best: Individual | None, hot: float, cold: float
) -> Individual:
    """Go on with a run for one generation, and return its best plan so far."""
    plan, walk = island.load(run["current"]), island.scratch(Walk)
    tour = best.tour if best else None
    walk.set_weights(None)
    walk.aim(best)
    try:
        for _ in range(_PULSES_PER_GENERATION):
            done = min((island.progress - run["begins"]) / (run["ends"] - run["begins"]), 1.0)
            temperature = mean_leg(plan) * hot * (cold / hot) ** done
            found = walk.take(_STEPS_PER_PULSE, temperature=temperature, removals=REMOVALS).best
            tour = tour if found is None else found
            if done >= 1:
                break
            island.pulse()
    finally:  # A pulse may end the whole search, and this generation's gains must count.
        run["current"] = current_tour(plan)[0]
        run["best"] = run["current"] if tour is None else tour
        best = island.individual(island.load(run["best"]))
    return best


def _tunnelled(island: Island, best: Individual) -> Individual:
    """The steps pass through feasible plans only, which missing roads may leave far apart."""
    instance, timer = island.instance, island.timer(seconds=_TUNNELLING_SECONDS)
    vehicles = best.vehicles if best.cost[0] else instance.vehicles or instance.customers
    return tunnel(island, best.routes, timer, vehicles=vehicles) or best
