"""Why a stop is unassigned, where rules across routes judge each position tried for it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from vrptw_toolkit.model.check.checker import route_label
from vrptw_toolkit.model.feasibility.unassigned import AskRules, Reasons, Trials, positions_in
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.prizes import Pairs
from vrptw_toolkit.model.instance.vehicle_types import vehicle_types
from vrptw_toolkit.model.schedule.across.verdict import judge_across
from vrptw_toolkit.model.schedule.across.waits import PlanRule
from vrptw_toolkit.model.schedule.day import drive
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.wording import listing

Task = tuple[int, ...]
# Each try times the whole plan, and a run explains its plan at each save.
_MOST_VISITS, _VISITS_FOR_A_DAY, _MOST_NAMED = 20_000, 25, 3


class ReasonsAcross(Reasons):
    def __init__(
        self, instance: Instance, pairs: Pairs, ask_rules: AskRules, rules: Sequence[PlanRule]
    ) -> None:
        super().__init__(instance, pairs, ask_rules)
        self._rules, self._needs = rules, defaultdict[Task, list[Task]](list)
        for rule in rules:
            for stop, needed in rule.needs(instance):
                self._needs[self._task(stop)].append(self._task(needed))

    def _task(self, stop: int) -> Task:
        return self._request.get(stop, (stop,))

    def _explain(self, routes: Routes, tasks: Sequence[Task]) -> Iterator[str]:
        served, reasons = {stop for route in routes for stop in route}, dict[Task, str]()
        visits = len(served) + _VISITS_FOR_A_DAY * max(sum(map(bool, routes)), 1)
        tries, is_open = _MOST_VISITS // (visits * max(len(tasks), 1)), set(tasks)
        for task in tasks:
            group = self._group(task, served)
            lacking = [
                it for it in group if it not in is_open or task not in self._group(it, served)
            ]
            if lacking:
                reasons[task] = f"it cannot be served without {self._names(lacking)}"
            elif task not in reasons:
                reason = self._try_group(routes, group, tries)
                for own in group:
                    others = self._names([it for it in group if it != own])
                    reasons[own] = f"together with {others}, {reason}" if others else reason
            yield reasons[task]

    def _names(self, tasks: Sequence[Task]) -> str:
        return listing([self.instance.label(task[0]) for task in tasks], most=_MOST_NAMED)

    def _group(self, task: Task, served: set[int]) -> list[Task]:
        """The task, and all the unassigned ones that it cannot do without."""
        group = {task: None}
        for own in (waiting := [task]):
            waiting += (
                new := [it for it in self._needs[own] if not (it in group or it[0] in served)]
            )
            group |= dict.fromkeys(new)
        return [*group]

    def _try_group(self, routes: Routes, group: Sequence[Task], tries: int) -> str:
        """Each in turn goes to the cheapest of its nearest positions."""
        before, used = self._judge(routes)[1] if tries else 0.0, sum(map(bool, routes))
        stop, plan, trials = group[0][0], routes, Trials()
        for task in group if tries else ():
            found, violation = list[tuple[float, Routes]](), ""
            for number, longer in self._nearest(plan, task, tries):
                broken, cost = self._judge(longer, number)
                found += [] if broken else [(cost, longer)]
                violation = violation or broken
            if not found:
                stop, trials = task[0], Trials(violation=violation)
                break
            cost, plan = min(found)
            trials = Trials(added=[(cost - before, sum(map(bool, plan)) > used)])
        able = self._compatibility.able_vehicles([stop]).item()
        idle = self._compatibility.able_vehicles([stop], but_for=plan).item()
        return self._wording([task[0] for task in group], able, idle, trials)

    def _nearest(self, routes: Routes, task: Task, count: int) -> Iterator[tuple[int, Routes]]:
        """Idle vehicles come first. Each has the vehicle's number, and the plan with the task."""
        found: list[tuple[bool, float, int, int]] = []
        for vehicle_type in (it for it in vehicle_types(self.instance) if it.vehicle.count):
            own = positions_in(vehicle_type, routes)
            detours = self._detours(own, np.array(task[:1]), np.array(task[-1:])).ravel()
            found += zip(
                ~own.is_idle, detours, own.numbers.tolist(), own.indices.tolist(), strict=True
            )
        for _, _, number, at in sorted(it for it in found if it[1] < math.inf)[:count]:
            longer = [[*it] for it, _ in zip_longest(routes, range(number + 1), fillvalue=())]
            longer[number][at:at] = task
            yield number, longer

    def _judge(self, routes: Routes, changed: int | None = None) -> tuple[str, float]:
        """The plan's first violation, in words that say where the task went, and its cost."""
        where = "" if changed is None else f"on {route_label(self.instance, changed)}, "
        if changed is not None:
            day = drive(self.instance, changed, routes[changed], self._request)
            if own := self._verdict(day)[0]:
                return where + own[0], math.inf
        verdict = judge_across(self.instance, routes, self._request, self._rules)
        broken, cost = [*verdict.violations], verdict.charge
        for number, day in verdict.plan.days.items() if verdict.plan else ():
            own, day_cost = self._verdict(day)
            other = "" if number == changed else f"then on {route_label(self.instance, number)}, "
            broken, cost = broken + [other + it for it in own], cost + day_cost
        return where + broken[0] if broken else "", cost
