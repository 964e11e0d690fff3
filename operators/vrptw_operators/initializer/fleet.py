"""Driving the guided ejection search: one route at a time, alone or with other islands."""

from typing import Annotated

from vrptw_operators.initializer.bounds import fleet_bound
from vrptw_operators.initializer.guided_search import drain, new_pool, remove_route
from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    Timer,
    needs_detours,
    tunnel,
    unsettle_all,
)

Patience = Annotated[
    float, About("Stop early after this share of the stage without a smaller fleet.", low=0, high=1)
]
Perturbation = Annotated[int, About("Random moves tried after each ejection.", low=0, high=10**5)]

_FAILURES_PER_PULSE = 5
_MEETING_SECONDS = 0.25
_TUNNELLING_SHARE = 0.05  # of the run, at one time


class RouteRemover:
    """Takes routes out of a plan. Nothing else may use `island.plan` between its steps."""

    def __init__(self, island: Island, start: Individual, perturbation: int) -> None:
        self._island, self._perturbation = island, perturbation
        self._pool = island.scratch(new_pool)
        self.restart(start)

    def restart(self, start: Individual) -> None:
        self.best = start  # the last complete plan
        self._island.load(start)
        self._pool.size = 0

    def reduce_to(self, vehicles: int, *timers: Timer) -> bool:
        """Work until the plan has so few routes, which it reports, or a timer expires."""
        island, plan = self._island, self._island.plan
        while self.best.vehicles > vehicles:
            if any(timer.expired for timer in timers):
                return False
            if not self._pool.size:
                remove_route(plan, self._pool)
            if drain(plan, self._pool, _FAILURES_PER_PULSE, self._perturbation):
                self.best = island.individual(plan)
                if plan.vehicles % 16:
                    continue  # Most routes go in microseconds, too little for a pulse.
            island.pulse()
        return True


def educated(island: Island, individual: Individual) -> Individual:
    plan = island.load(individual)
    unsettle_all(plan)
    island.toolbox.educate(plan)
    return island.individual(plan)


def wanted_fleet(island: Island) -> int:
    """The fleet size beyond which removing routes gains nothing."""
    bound = island.scratch(fleet_bound)
    if island.instance.objective == "fleet":
        return bound
    return max(bound, island.instance.vehicles or island.instance.customers)


def minimise_fleet(
    island: Island, start: Individual, timer: Timer, *, patience: float, perturbation: int
) -> Individual:
    """The P in P-GES: islands meet often, and go on from the plan with the fewest routes.

    They stop together, at the bound, at the timer, or after `patience` of it without a gain.
    """
    target = wanted_fleet(island)
    if start.vehicles > target:
        island.stage = "minimising the fleet"
    remover = RouteRemover(island, start, perturbation)
    agreed, last_gain = None, 0.0
    tunnels = needs_detours(island.instance)
    while True:
        if not remover.reduce_to(target, timer, island.timer(seconds=_MEETING_SECONDS)) and tunnels:
            remover.restart(_tunnelled(island, remover.best, target))
        own = remover.best
        is_news = agreed is None or own.vehicles < agreed.vehicles
        if is_news and island.instance.objective == "fleet":
            own = educated(island, own)  # A run may be stopped at any time, so keep a decent plan.
            remover.restart(remover.best)
        stalled = not is_news and timer.progress - last_gain >= patience
        done = own.vehicles <= target or timer.expired or stalled
        news, finished = island.post.confer(own if is_news else None, done)
        if news:
            agreed, last_gain = news, timer.progress
            if news.vehicles < own.vehicles:
                remover.restart(news)
        if finished:
            return own if is_news and own.vehicles == remover.best.vehicles else remover.best


def _tunnelled(island: Island, best: Individual, target: int) -> Individual:
    """Ejection search needs feasible parts of routes, which missing roads may deny it."""
    timer = island.timer(_TUNNELLING_SHARE, _MEETING_SECONDS)
    while best.vehicles > target and not timer.expired:
        best = tunnel(island, best.routes, timer, vehicles=best.vehicles - 1) or best
    return best
