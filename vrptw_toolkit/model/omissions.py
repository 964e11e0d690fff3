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
from vrptw_toolkit.model.obstacles import obstacles_of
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


class _Gaps(NamedTuple):
    """The places for a stop in the routes of one kind. Anywhere is node -1."""

    kind: Kind
    numbers: NDArray[np.int64]  # of the vehicles
    positions: NDArray[np.int64]
    before: NDArray[np.int64]
    after: NDArray[np.int64]
    is_idle: NDArray[np.bool_]


class Omissions:
    def __init__(self, instance: Instance, pairs: Pairs, ask_rules: AskRules) -> None:
        self.instance, self._ask_rules = instance, ask_rules
        self._obstacles = obstacles_of(instance, pairs)
        self._prizes = prizes_of(instance, pairs)
        self._request = {stop: pair for pair in pairs for stop in pair}

    def reasons(self, routes: Routes, unserved: Sequence[int]) -> dict[int, str]:
        reasons = self._obstacles.hopeless(unserved, as_proof=False)
        tasks = sorted({self._request.get(it, (it,)) for it in unserved if it not in reasons})
        for task, reason in zip(tasks, self._weigh(routes, tasks), strict=True):
            reasons |= dict.fromkeys(task, reason)
        return {stop: reasons[stop] for stop in unserved}

    def _weigh(self, routes: Routes, tasks: Sequence[tuple[int, ...]]) -> Iterator[str]:
        """Try each stop or request in the gaps that are nearest to it."""
        if not tasks:
            return
        gaps = [_gaps(kind, routes) for kind in kinds_of(self.instance) if kind.vehicle.count]
        numbers = np.concatenate([own.numbers for own in gaps])
        positions = np.concatenate([own.positions for own in gaps])
        measured = tasks[: max(_MOST_DETOURS // len(numbers), 1)]
        firsts, lasts = np.array([(task[0], task[-1]) for task in measured]).T
        detours = np.vstack([self._detours(own, firsts, lasts) for own in gaps]).T
        days = _MOST_VISITS // (_VISITS_FOR_A_DAY + max(map(len, routes), default=0))
        able = self._obstacles.able_vehicles([task[0] for task in tasks]).tolist()
        costs: dict[int, float] = {}
        for index, (task, own) in enumerate(zip(measured, detours, strict=True)):
            tries = (days + len(tasks) - 1 - index) // len(tasks)
            nearest = np.argsort(own, kind="stable")[:tries].tolist() if tries else []
            added, faults = list[tuple[float, bool]](), list[str]()
            for gap in (gap for gap in nearest if own[gap] < math.inf):
                number, at = int(numbers[gap]), int(positions[gap])
                route = routes[number] if number < len(routes) else []
                day, broken, cost = self._try(number, [*route[:at], *task, *route[at:]])
                if broken:
                    faults.append(f"on {vehicle_label(day.name)}, {broken[0]}")
                    continue
                if number not in costs:
                    costs[number] = self._try(number, route)[2] if route else 0.0
                added.append((cost - costs[number], not route))
            yield self._wording(task[0], able[index], own.min(), added, faults)
        for index in range(len(measured), len(tasks)):
            yield self._wording(tasks[index][0], able[index], math.inf, [], [])

    def _try(self, number: int, route: Sequence[int]) -> tuple[Day, list[str], float]:
        day = drive(self.instance, number, route, self._request)
        broken, surcharge = (day.faults, 0.0) if day.faults else self._ask_rules(day)
        return day, broken, day.cost + surcharge

    def _detours(self, gaps: _Gaps, firsts: NDArray[np.int64], lasts: NDArray[np.int64]) -> Numbers:
        """By gap and task, what the further driving costs. It is infinite if it cannot be done."""
        kind, before, after = gaps.kind, gaps.before[:, None], gaps.after[:, None]
        vehicle, is_priced = kind.vehicle, self.instance.objective == "cost"

        def price(origins: NDArray[np.int64], ends: NDArray[np.int64]) -> Numbers:
            legs = kind.distance(origins, ends)
            if is_priced:
                legs = vehicle.distance_cost * legs
            if is_priced and vehicle.driving_cost:
                legs = legs + vehicle.driving_cost / HOUR * kind.travel_time(origins, ends)
            return np.where((origins < 0) | (ends < 0), 0.0, legs)

        with np.errstate(invalid="ignore"):  # A missing road may have no price.
            detours = price(before, firsts) + price(lasts, after)
            detours += np.where(firsts == lasts, 0.0, price(firsts, lasts))
            opening = vehicle.fixed_cost * is_priced
            detours += np.where(gaps.is_idle[:, None], opening, -price(before, after))
        can_serve = self._obstacles.reach(kind, as_proof=False)[firsts]
        return np.where(can_serve & ~np.isnan(detours), detours, np.inf)

    def _wording(
        self,
        stop: int,
        able: int,
        detour: float,
        added: list[tuple[float, bool]],
        faults: list[str],
    ) -> str:
        """`added` has the cost of each gap that would do, and whether its vehicle is idle."""
        prize = self._prizes.item(stop)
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
        reason = f"no room was found for it on the {plural(able, 'vehicle')} that could take it"
        if is_for_sale:
            reason += f", at a cost below its prize of {prize:.10g}"
        return f"{reason}: if it went {faults[0]}" if faults else reason


def _gaps(kind: Kind, routes: Routes) -> _Gaps:
    """On its used vehicles, and on one that is idle."""
    own = [*routes[kind.first : kind.first + kind.vehicle.count], []][: kind.vehicle.count]
    idle = next((place for place, route in enumerate(own) if not route), None)
    places = [place for place, route in enumerate(own) if route or place == idle]
    start, end = (-1 if depot is None else depot for depot in (kind.start, kind.end))
    sizes = np.array([len(own[place]) + 1 for place in places])
    return _Gaps(
        kind,
        numbers=kind.first + np.repeat(places, sizes),
        positions=np.arange(sizes.sum()) - (sizes.cumsum() - sizes).repeat(sizes),
        before=np.array([node for place in places for node in (start, *own[place])]),
        after=np.array([node for place in places for node in (*own[place], end)]),
        is_idle=(sizes == 1).repeat(sizes),
    )
