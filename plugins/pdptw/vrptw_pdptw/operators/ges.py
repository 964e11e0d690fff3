"""The first population: a plan by insertion, then one route fewer at a time."""

from functools import partial
from typing import Annotated

from vrptw_pdptw.operators.construction import drop_until_feasible, feasible_plan
from vrptw_pdptw.operators.pool import drain, gather, new_pool
from vrptw_pdptw.operators.ruin_recreate import wander
from vrptw_pdptw.operators.steps import new_step
from vrptw_pdptw.requests import requests_of
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    Timer,
    first_plan,
    needs_detours,
    supports,
    tunnel,
)

_STEPS_PER_PULSE = 60
_MEETING_SECONDS = 0.5
_TUNNELLING_SHARE = 0.05  # of the run, at one time
_SCRAMBLING_STEPS = 200


@supports("pdptw")
def pair_ges(
    island: Island,
    size: int,
    *,
    fleet_share: Annotated[float, About("Of the run, for a smaller fleet.", low=0, high=1)] = 0.55,
    patience: Annotated[
        float, About("Stop early after this share of the stage without a gain.", low=0, high=1)
    ] = 0.7,
) -> list[Individual]:
    """Guided ejection search over requests, with ruin-and-recreate between the ejections."""
    if not (start := first_plan(island, partial(feasible_plan, island))):
        return []
    population = [_smallest_fleet(island, start, fleet_share, patience)]
    while len(population) < size:
        plan = island.load(population[-1])
        plan.fleet_limit = plan.vehicles
        wander(plan, island.scratch(new_step), _SCRAMBLING_STEPS, plan.distance / plan.served, 0.0)
        population.append(island.individual(plan))
        island.pulse()
    return population


def _smallest_fleet(island: Island, best: Individual, share: float, patience: float) -> Individual:
    """Islands meet often, and all go on from the plan with the fewest routes."""
    instance, timer = island.instance, island.timer(share)
    enough = 1 if instance.objective == "fleet" else instance.vehicles or instance.customers
    if best.vehicles > enough:
        island.stage = "minimising the fleet"
    attempt, last_gain = _Attempt(island, best), 0.0
    tunnels = needs_detours(instance)
    while True:
        meeting = island.timer(seconds=_MEETING_SECONDS)
        while attempt.start.vehicles > enough and attempt.succeeds(timer, meeting):
            attempt = _Attempt(island, island.individual(island.plan))
        if tunnels and attempt.start.vehicles > enough:
            attempt = _Attempt(island, _tunnelled(island, attempt.start, enough))
        own = attempt.start
        gained = own.vehicles < best.vehicles
        stalled = not gained and timer.progress - last_gain >= patience
        done = own.vehicles <= enough or timer.expired or stalled
        news, finished = island.post.confer(own if gained else None, done)
        if news and news.vehicles < best.vehicles:
            best, last_gain = news, timer.progress
            if news.vehicles < own.vehicles:
                attempt = _Attempt(island, news)
        if finished:
            return attempt.start


def _tunnelled(island: Island, best: Individual, enough: int) -> Individual:
    timer, pairs = island.timer(_TUNNELLING_SHARE, _MEETING_SECONDS), requests_of(island.instance)
    while best.vehicles > enough and not timer.expired:
        best = tunnel(island, best.routes, timer, vehicles=best.vehicles - 1, pairs=pairs) or best
    return best


class _Attempt:
    """At serving everyone without the shortest route of a plan. It works on `island.plan`."""

    def __init__(self, island: Island, start: Individual) -> None:
        self._island, self._pool, self.start = island, island.scratch(new_pool), start
        routes = start.routes
        routes.remove(min(routes, key=lambda route: (len(route), island.random.random())))
        plan = island.load(routes)
        drop_until_feasible(plan)
        plan.fleet_limit = plan.vehicles
        gather(plan, self._pool)

    def succeeds(self, *timers: Timer) -> bool:
        while not any(timer.expired for timer in timers):
            self._island.pulse()
            if drain(self._island.plan, self._pool, _STEPS_PER_PULSE):
                return True
        return False
