"""Why a fleet's plan leaves each stop out, in a planner's words."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_toolkit.model.arrays import TOLERANCE, Numbers
from vrptw_toolkit.model.day import Day, drive
from vrptw_toolkit.model.fleet import Kind, kinds_of
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.obstacles import Obstacles
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.stakes import Pairs, prizes_of
from vrptw_toolkit.model.vehicles import HOUR
from vrptw_toolkit.model.wording import plural, vehicle_label

# What the user's rules say of a day: its violations and its surcharge.
AskRules = Callable[[Day], tuple[list[str], float]]
# A run explains its plan at each save and as it ends, so the effort is bounded.
_MOST_DETOURS = 300_000
_MOST_VISITS = 3_000
_VISITS_FOR_A_DAY = 25  # what driving any day costs, besides its visits


class _Gap(NamedTuple):
    """A place for a stop in a vehicle's route."""

    number: int
    position: int


class Omissions:
    def __init__(self, instance: Instance, pairs: Pairs, ask_rules: AskRules) -> None:
        self.instance, self._ask_rules = instance, ask_rules
        self._obstacles = Obstacles(instance, pairs, as_proof=False)
        self._can_serve = self._obstacles.can_serve()
        self._prizes = prizes_of(instance, pairs)
        self._request = {stop: pair for pair in pairs for stop in pair}

    def reasons(self, routes: Routes, unserved: Sequence[int]) -> dict[int, str]:
        is_possible = self._can_serve.sum(axis=0) > 0
        reasons = {stop: self._obstacles.reason(stop) for stop in unserved if not is_possible[stop]}
        tasks = sorted({self._request.get(it, (it,)) for it in unserved if is_possible[it]})
        for task, reason in zip(tasks, self._weigh(routes, tasks), strict=True):
            reasons |= dict.fromkeys(task, reason)
        return {stop: reasons[stop] for stop in unserved}

    def _weigh(self, routes: Routes, tasks: Sequence[tuple[int, ...]]) -> Iterator[str]:
        """Try each stop or request in the gaps that are nearest to it."""
        if not tasks:
            return
        offered = dict(_offered(self.instance, routes))
        gaps = [_Gap(n, at) for n, (_, route) in offered.items() for at in range(len(route) + 1)]
        measured = tasks[: max(_MOST_DETOURS // len(gaps), 1)]
        firsts, lasts = np.array([(task[0], task[-1]) for task in measured]).T
        detours = np.vstack([self._detours(*it, firsts, lasts) for it in offered.values()]).T
        days = _MOST_VISITS // (_VISITS_FOR_A_DAY + max(map(len, routes), default=0))
        costs: dict[int, float] = {}
        for index, task in enumerate(tasks):
            own = detours[index] if index < len(measured) else np.empty(0)
            tries = (days + len(tasks) - 1 - index) // len(tasks)
            nearest = np.argsort(own, kind="stable")[:tries].tolist() if tries else []
            added, faults = list[tuple[float, bool]](), list[str]()
            for number, at in (gaps[gap] for gap in nearest if own[gap] < math.inf):
                route = offered[number][1]
                day, broken, cost = self._try(number, [*route[:at], *task, *route[at:]])
                if broken:
                    faults.append(f"on {vehicle_label(day.name)}, {broken[0]}")
                    continue
                if number not in costs:
                    costs[number] = self._try(number, route)[2] if route else 0.0
                added.append((cost - costs[number], not route))
            yield self._wording(task[0], own.min(initial=math.inf), added, faults)

    def _try(self, number: int, route: Sequence[int]) -> tuple[Day, list[str], float]:
        day = drive(self.instance, number, route, self._request)
        broken, surcharge = (day.faults, 0.0) if day.faults else self._ask_rules(day)
        return day, broken, day.cost + surcharge

    def _detours(
        self, kind: Kind, route: Sequence[int], firsts: NDArray[np.int64], lasts: NDArray[np.int64]
    ) -> Numbers:
        """By gap and task, what the further driving costs. It is infinite if it cannot be done."""
        vehicle, is_priced = kind.vehicle, self.instance.objective == "cost"

        def price(origins: NDArray[np.int64], ends: NDArray[np.int64]) -> Numbers:
            legs = kind.distance(origins, ends)
            if is_priced:
                legs = vehicle.distance_cost * legs
            if is_priced and vehicle.driving_cost:
                legs = legs + vehicle.driving_cost / HOUR * kind.travel_time(origins, ends)
            return np.where((origins < 0) | (ends < 0), 0.0, legs)

        start, end = (-1 if depot is None else depot for depot in (kind.start, kind.end))
        nodes = np.array([start, *route, end])[:, None]
        with np.errstate(invalid="ignore"):  # A missing road may have no price.
            detours = price(nodes[:-1], firsts) + price(lasts, nodes[1:])
            detours += np.where(firsts == lasts, 0.0, price(firsts, lasts))
            detours += -price(nodes[:-1], nodes[1:]) if route else vehicle.fixed_cost * is_priced
        return np.where(self._can_serve[kind.index, firsts] & ~np.isnan(detours), detours, np.inf)

    def _wording(
        self, stop: int, detour: float, added: list[tuple[float, bool]], faults: list[str]
    ) -> str:
        """`added` has the cost of each gap that would do, and whether its vehicle is idle."""
        prize = self._prizes[stop]
        is_for_sale = prize < math.inf and self.instance.priority is None
        unworthy = f"it is not worth its prize of {prize:.10g}"
        if added:
            if self.instance.objective == "fleet" and is_for_sale:
                added = [it for it in added if not it[1]]
            if not added:
                return "it would take one more vehicle, and the objective is the fewest"
            if (cost := min(added)[0]) > prize - TOLERANCE and is_for_sale:
                return f"{unworthy}: the cheapest place found for it adds {cost:.2f}"
            return (
                f"the search ended before it was placed, where it adds {cost:.2f}: allow more time"
            )
        if is_for_sale and prize < detour < math.inf:
            return f"{unworthy}: the shortest detour to it costs {detour:.2f}"
        able = sum(
            kind.vehicle.count
            for kind in kinds_of(self.instance)
            if self._can_serve[kind.index, stop]
        )
        reason = f"no room was found for it on the {plural(able, 'vehicle')} that could take it"
        if is_for_sale:
            reason += f", at a cost below its prize of {prize:.10g}"
        return f"{reason}: if it went {faults[0]}" if faults else reason


def _offered(instance: Instance, routes: Routes) -> Iterator[tuple[int, tuple[Kind, list[int]]]]:
    """The used vehicles, and one idle vehicle of each kind."""
    for kind in kinds_of(instance):
        has_idle = False
        for number in range(
            kind.first, min(kind.first + kind.vehicle.count, max(len(routes), kind.first) + 1)
        ):
            route = list(routes[number]) if number < len(routes) else []
            if route or not has_idle:
                yield number, (kind, route)
            has_idle |= not route
