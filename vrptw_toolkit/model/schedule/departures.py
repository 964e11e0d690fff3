"""What the rules make of another departure than the one that the checker asked them about.

It shows them the earliest starts and the shortest duration, which one timetable may not have both.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from typing import Protocol

from vrptw_toolkit.model.coercion.arrays import TOLERANCE
from vrptw_toolkit.model.errors import PluginError
from vrptw_toolkit.model.schedule.day import Day, duty_of
from vrptw_toolkit.model.schedule.route import Route

_NOISE = 1e-10  # of an answer, from sums that are taken in another order


class RouteRule(Protocol):
    @property
    def is_priced(self) -> bool: ...

    def ask(self, route: Route) -> float: ...

    def wording(self, amount: float) -> str: ...


class Departures:
    """Of one route, which is given as it leaves early."""

    def __init__(self, rules: Sequence[RouteRule], early: Day) -> None:
        self._early, self._route = early, Route(early.instance, (), early)
        self._answers = [(rule, rule.ask(self._route)) for rule in rules]

    def allow(self, day: Day) -> bool:
        """Whether no rule objects to its starts, or charges more for them."""
        route = self._retimed(day, self._route.duration)
        for rule, checked in self._answers:
            most = checked if rule.is_priced else max(checked, 0.0)
            try:
                if rule.ask(route) > most + _NOISE * max(abs(most), 1.0):
                    return False
            except PluginError:  # Its table by the hour may end, say. That must not lose the plan.
                return False
        return True

    def latest(self, leaving: Callable[[float], Day], before: float, ticks: int) -> Day:
        """`leaving(time)` is the day that begins then, and a unit of time has so many ticks.

        By bisection, which ends on an allowed one even if the allowed times are no interval.
        """
        low, high = math.floor(self._early.begins * ticks), math.ceil(before * ticks)
        best, tick = self._early, low + 1  # A price on the starts mostly allows no delay at all.
        while low < tick < high:
            if self.allow(day := leaving(tick / ticks)):
                best, low = day, tick
            else:
                high = tick
            tick = (low + high) // 2
        return best

    def beyond_the_verdict(self, day: Day) -> tuple[list[str], float]:
        """The rules that its whole duty breaks, and what they would charge on top of its cost."""
        route, overruns, extra_cost = self._retimed(day, round(duty_of(day), 9)), [], 0.0
        for rule, checked in self._answers:
            with suppress(PluginError):
                amount = rule.ask(route)
                if rule.is_priced:
                    extra_cost += float(amount) - checked
                elif amount > TOLERANCE >= checked:  # Otherwise the verdict has it.
                    overruns.append(rule.wording(amount))
        return overruns, extra_cost

    def _retimed(self, day: Day, duration: float) -> Route:
        route = copy(self._route)
        route._time(day, [visit.start for visit in day.visits])
        route.duration = duration
        return route
