"""The least waits that a plan's rules accept: time the held routes, ask again, and so on."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from typing import Any, Protocol

import numpy as np

from vrptw_toolkit.model.coercion.arrays import TOLERANCE
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.schedule.across.whole_plan import LEAST_HOLD, Point, WholePlan
from vrptw_toolkit.model.schedule.day import Day, drive
from vrptw_toolkit.model.schedule.route import Route
from vrptw_toolkit.model.schedule.violations import violations_of
from vrptw_toolkit.model.solution import Routes

Holds = Mapping[int, Mapping[int, float]]  # by vehicle, as `drive` takes them
NO_HOLDS: Holds = {}
_JUMPS_OF_DUE_BREAKS = 3
_SPARE_ROUNDS = 4


class PlanRule(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def is_priced(self) -> bool: ...

    @property
    def is_across(self) -> bool: ...

    @property
    def judges_routes(self) -> bool: ...

    def ask(self, route: Route) -> float: ...

    def answer(self, subject: Any) -> float: ...

    def propose(self, plan: WholePlan) -> None: ...

    def needs(self, instance: Instance) -> list[tuple[int, int]]: ...

    def wording(self, amount: float) -> str: ...


def start_jumps(instance: Instance) -> int:
    """How often the gaps between windows, and the breaks, can make one stop's start leap."""
    gaps = max((len(own) - 1 for own in instance.windows or () if own), default=0)
    gaps += _JUMPS_OF_DUE_BREAKS * any(vehicle.break_duration for vehicle in instance.fleet)
    return gaps + max((sum(len(it.windows) for it in v.breaks) for v in instance.fleet), default=0)


class HeldPlan:
    """A plan's days under its holds, which only ever grow. It begins with none."""

    def __init__(
        self, instance: Instance, routes: Routes, paired: Collection[int], rules: Sequence[PlanRule]
    ) -> None:
        self.instance, self._routes, self._paired = instance, routes, paired
        self.rules = [rule for rule in rules if rule.is_across]
        self._route_rules = [rule for rule in rules if rule.judges_routes]
        self.holds: dict[int, dict[int, float]] = {}
        self.own_days = {n: self.drive(n) for n, route in enumerate(routes) if len(route)}
        self.days = dict(self.own_days)
        self.view = WholePlan(instance, [*self.days])
        self.view._show(self.days)
        self.delayed: set[Point] = set()  # by the last `settle`

    def copy(self) -> "HeldPlan":
        other = copy(self)
        other.holds, other.days, other.view = dict(self.holds), dict(self.days), copy(self.view)
        arrays = {key: it for key, it in vars(self.view).items() if isinstance(it, np.ndarray)}
        vars(other.view).update({key: it.copy() for key, it in arrays.items()})
        return other

    def drive(self, number: int, **how: Any) -> Day:
        holds = self.holds.get(number)
        return drive(self.instance, number, self._routes[number], self._paired, holds=holds, **how)

    def settle(self, asked: Iterable[tuple[Point, float]] = (), *, fits: bool = True) -> bool:
        """Grant these holds, and all that follow. False if they go round in a circle.

        If it `fits` the days to their `max_duration`, that is one more cause for holds.
        """
        self.delayed, rounds, patience = set(), 0, 2 + start_jumps(self.instance)
        if start_jumps(self.instance) and not self.holds:
            # A stop that is not pinned may be shown in a later window than it needs.
            stops = self.view.moved
            self._retime(self._grant((point, -math.inf) for point, _ in self._proposals()))
            self.view.moved = stops
        while pending := self._grant([*asked, *self._proposals()]):
            # Without a circle, each round settles one more hold for good.
            if rounds > _SPARE_ROUNDS + patience * len(self.delayed):
                return False
            self._retime(pending)
            asked = [hold for number in pending if fits for hold in self._limit_duration(number)]
            rounds += 1
        return True

    def first_pin(self, number: int) -> Point | None:
        holds = self.holds.get(number, {})
        stops = (it for it in self._routes[number] if 0 < it <= self.instance.customers)
        return next(((number, stop) for stop in (0, *stops) if stop in holds), None)

    def route_answers(self, day: Day) -> tuple[bool, float]:
        """Whether it is in violation, and its cost."""
        route = Route(self.instance, (), day)
        answers = [(rule.is_priced, rule.ask(route)) for rule in self._route_rules]
        is_broken = any(amount > TOLERANCE for is_priced, amount in answers if not is_priced)
        cost = day.cost + sum(amount for is_priced, amount in answers if is_priced)
        return is_broken or bool(violations_of(day)), cost

    def answers(self, view: WholePlan | None = None) -> list[tuple[PlanRule, float, list[str]]]:
        """Each rule's, with the words for whatever it blames."""
        view, answers = view or self.view, []
        for rule in self.rules:
            view._blamed = []
            answers.append((rule, rule.answer(view), view._blamed))
        return answers

    def _proposals(self) -> Iterable[tuple[Point, float]]:
        self.view._asked = {}
        for rule in self.rules:
            rule.propose(self.view)
        self.view.moved = self.view.moved[:0]
        return self.view._asked.items()

    def _grant(self, asked: Iterable[tuple[Point, float]]) -> set[int]:
        """Returns the vehicles whose holds are new."""
        pending = set()
        for point, until in asked:
            (number, stop), holds = point, self.holds.get(point[0], {})
            held = max(self.view._time_of(point), holds.get(stop, -math.inf))
            if is_delayed := until > held + LEAST_HOLD:
                self.delayed.add(point)
            if is_delayed or stop not in holds:
                self.holds[number] = holds | {stop: until if is_delayed else -math.inf}
                pending.add(number)
        return pending

    def _retime(self, numbers: Iterable[int]) -> None:
        days = {number: self.drive(number) for number in numbers}
        self.days |= days
        self.view._show(days)

    def _limit_duration(self, number: int) -> Iterable[tuple[Point, float]]:
        """A day that its pins make too long must begin later, so its first pin waits."""
        day, pin = self.days[number], self.first_pin(number)
        over = day.duration - day.kind.vehicle.max_duration
        if pin and over > TOLERANCE / 10 and not self.route_answers(self.own_days[number])[0]:
            yield pin, self.view._time_of(pin) + over
