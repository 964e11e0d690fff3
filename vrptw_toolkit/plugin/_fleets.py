"""The fleet stage, whatever takes the routes out."""

from typing import Protocol

from vrptw_toolkit.island.clock import Timer
from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.editing import unsettle_all
from vrptw_toolkit.kernel.individual import Individual
from vrptw_toolkit.model.infeasibility import needs_detours
from vrptw_toolkit.plugin._first_plans import tunnel

_MEETING_SECONDS = 0.25
_TUNNELLING_SHARE = 0.05  # of the run, at one time


class Remover(Protocol):
    """Takes routes out of a plan. Nothing else may use `island.plan` between its steps."""

    best: Individual  # the last complete plan

    def restart(self, start: Individual) -> None: ...

    def reduce_to(self, vehicles: int, *timers: Timer) -> bool:
        """Work until the plan has so few routes, which it reports, or a timer expires."""


def educated(island: Island, individual: Individual) -> Individual:
    """After the recipe's education, around every customer."""
    plan = island.load(individual)
    unsettle_all(plan)
    island.toolbox.educate(plan)
    return island.individual(plan)


def minimise_fleet(
    island: Island,
    remover: Remover,
    timer: Timer,
    *,
    target: int,
    patience: float,
    educates: bool = True,
) -> Individual:
    """The P in P-GES: islands meet often, and go on from the plan with the fewest routes.

    They stop together, at the target, at the timer, or after `patience` of it without a gain.
    A remover that shortens its plans as it goes need not have each new one educated.
    """
    if remover.best.vehicles > target:
        island.stage = "minimising the fleet"
    agreed, last_gain = None, 0.0
    tunnels = needs_detours(island.instance)
    while True:
        if not remover.reduce_to(target, timer, island.timer(seconds=_MEETING_SECONDS)) and tunnels:
            remover.restart(_tunnelled(island, remover.best, target))
        own = remover.best
        is_news = agreed is None or own.vehicles < agreed.vehicles
        if is_news and educates and island.instance.objective == "fleet":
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
