"""Turning routes into itineraries, with each vehicle leaving early or late."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, ClassVar

import numpy as np

from vrptw_toolkit._garbage import collecting_no_garbage
from vrptw_toolkit.model.coercion.arrays import TOLERANCE
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.vehicle_types import fleet_size
from vrptw_toolkit.model.instance.vehicles import Window
from vrptw_toolkit.model.schedule.across.verdict import judge_across
from vrptw_toolkit.model.schedule.across.waits import PlanRule
from vrptw_toolkit.model.schedule.calls import are_picked_up
from vrptw_toolkit.model.schedule.day import Day, Depart, drive, duty_of, minds_duration
from vrptw_toolkit.model.schedule.departures import Departures
from vrptw_toolkit.model.schedule.itinerary import SHARE, Activity, Amounts, Event, Itinerary
from vrptw_toolkit.model.schedule.violations import violations_of
from vrptw_toolkit.model.solution import Routes

# A departure that a rule limits is a time that every output prints exactly.
_TICKS_OF_A_NUMBER, _TICKS_OF_A_MINUTE = 10_000, 60


def default_departure(instance: Instance) -> Depart:
    """Input that the first release could read keeps the timetable that it had there."""
    return "late" if instance.fleet or instance.rules or instance.roads else "early"


def windows_at(instance: Instance, node: int) -> tuple[Window, ...]:
    """None if any time will do."""
    if own := instance.windows and instance.windows[node]:
        return tuple(own)
    opens, closes = float(instance.ready[node]), float(instance.due[node])
    return () if opens <= 0 and closes == math.inf else ((opens, closes),)


def carried_units(instance: Instance) -> list[tuple[int, str]]:
    """Those of which any stop has an amount, each with its index among the loads."""
    columns = {instance.load_unit: instance.demand, **instance.loads}
    return [
        (index, unit)
        for index, (unit, column) in enumerate(columns.items())
        if column.any() or unit in instance.collect
    ]


class Timetabler:
    """`paired` are the stops of requests."""

    # Finding plugins belongs to a higher layer, so `registry.rules` fills this in.
    rules_of: ClassVar[Callable[[Instance], Sequence[PlanRule]]]

    def __init__(self, instance: Instance, paired: Collection[int], depart: Depart) -> None:
        self._instance, self._paired, self._depart = instance, paired, depart
        demand = np.column_stack([instance.demand, *instance.loads.values()])
        is_taken_on = are_picked_up(instance, range(instance.nodes), paired)[:, None]
        gain = np.where(is_taken_on, demand, -demand)
        self._drop, self._collect = np.maximum(-gain, 0.0), np.maximum(gain, 0.0)
        self._brought_back = np.zeros_like(demand)
        for unit, column in instance.collect.items():
            self._brought_back[:, instance.units.index(unit)] = column
        self._collect += self._brought_back

    def itineraries(self, routes: Routes) -> list[Itinerary]:
        """One for each vehicle that is used."""
        used = [(number, route) for number, route in enumerate(routes) if len(route)]
        rules = Timetabler.rules_of(self._instance) if used else ()
        holds = judge_across(self._instance, routes, self._paired, rules).holds_as_printed()
        rules, shares = [it for it in rules if it.judges_routes], self._instance._shares(routes)
        with collecting_no_garbage():  # It would take a third of a large plan's time.
            return [self._itinerary(n, it, rules, holds.get(n), shares.get(n)) for n, it in used]

    def _itinerary(
        self,
        number: int,
        route: Sequence[int],
        rules: Sequence[PlanRule],
        holds: Mapping[int, float] | None,
        shares: list[float] | None,
    ) -> Itinerary:
        instance = self._instance
        leaving = partial(drive, instance, number, route, self._paired, holds=holds, shares=shares)
        day = leaving(self._depart)
        shortest, is_held, overruns, extra_cost = day.duration, False, list[str](), 0.0
        if rules and math.isfinite(day.distance):  # A missing road leaves nothing to judge by.
            is_late = self._depart == "late"
            early, late = (leaving("early"), day) if is_late else (day, leaving("late"))
            departures = Departures(rules, early)
            if is_held := not departures.allow(late):
                ticks = (
                    _TICKS_OF_A_NUMBER if instance.time_style == "number" else _TICKS_OF_A_MINUTE
                )
                late = departures.latest(leaving, late.begins, ticks)
                day = replace(late if is_late else early, begins_by=late.begins)
            shortest, (overruns, extra_cost) = duty_of(late), departures.beyond_the_verdict(day)
        elif self._depart == "early" and (instance.windows or day.breaks):
            shortest = leaving("late").duration  # It may choose other windows.
        if minds_duration(day.kind.vehicle) and duty_of(day) > day.duration + TOLERANCE:
            whole, known = replace(day, duration=round(duty_of(day), 9)), violations_of(day)
            overruns[:0] = (it for it in violations_of(whole) if it not in known)
            extra_cost += whole.cost - day.cost
        figures = _figures(day)
        if math.isinf(day.distance):  # Only a given plan can lack a road, and its outputs say so.
            day = replace(day, legs=np.nan_to_num(day.legs, posinf=0.0))
        if instance.has_fleet and number >= fleet_size(
            instance
        ):  # It must not pass for a real one.
            day = replace(day, name=f"Route {number + 1}")
        return Itinerary(
            number=number + 1,
            vehicle=day.name if instance.has_fleet else number + 1,
            day=day,
            events=[*self._events(day, figures)],
            spare=max(round(duty_of(day) - shortest, 9), 0.0),
            is_held=is_held,
            overruns=tuple(overruns),
            extra_cost=extra_cost,
            headings=tuple(figures),
        )

    def _events(self, day: Day, figures: Mapping[str, Sequence[Any]]) -> Iterator[Event]:
        instance, positions, delivered = self._instance, count(1), 0.0
        ends: dict[int, Activity] = {0: "start", len(day.visits) - 1: "end"}
        rows = zip(day.visits, [0.0, *day.legs.tolist()], *self._amounts(day), strict=True)
        for index, (it, distance, drop, collect, on_board) in enumerate(rows):
            for (start, end, before), arrival in zip(day.breaks, day.break_arrivals, strict=True):
                if before == index:
                    yield Event("break", None, arrival, start - arrival, start, end)
            activity = ends.get(
                index, "reload" if it.is_reload else "detour" if it.detour else "stop"
            )
            is_stop, node = activity == "stop", it.node or 0
            delivered = 0.0 if it.is_reload else delivered + it.share * instance.demand.item(node)
            yield Event(
                activity,
                *(it.node, it.arrival, it.wait, it.start, it.departure),
                load=it.loads[0] if self._paired else delivered,
                on_board=on_board,
                setup=it.setup,
                late=it.late,
                position=next(positions) if is_stop else None,
                windows=windows_at(instance, node) if is_stop else (),
                drop=drop,
                collect=collect,
                distance=distance,
                driving=it.driving,
                detour=it.detour,
                figures={key: own[index] for key, own in figures.items() if own[index] is not None},
            )

    def _amounts(self, day: Day) -> list[Iterator[Amounts]]:
        """By visit, what comes off, what goes on, and what is then on board."""
        nodes = np.array([it.node or 0 for it in day.visits])
        on_board = np.array([it.loads for it in day.visits])
        shares = np.array([[it.share] for it in day.visits])
        drop, collect, since = shares * self._drop[nodes], shares * self._collect[nodes], 0
        collect[0], drop[-1], on_board[-1] = on_board[0], on_board[-2], 0.0
        for row in (row for row, visit in enumerate(day.visits) if visit.is_reload):
            drop[row] = (shares * self._brought_back[nodes])[since:row].sum(axis=0)
            collect[row], since = on_board[row] - on_board[row - 1] + drop[row], row
        # Without the crumbs that sums of decimals leave, such as -0.0.
        return [map(tuple, (it.round(9) + 0.0).tolist()) for it in (drop, collect, on_board)]


def _figures(day: Day) -> dict[str, Sequence[Any]]:
    """The columns that rules add, each by visit."""
    hooks, shares = day.instance._hooks, dict[str, Sequence[Any]]()
    if any(it.share != 1 for it in day.visits):
        shares[SHARE] = [None if it.share == 1 else round(100 * it.share, 9) for it in day.visits]
    if not hooks or not math.isfinite(day.distance):
        return shares
    schedule = day._schedule([visit.start for visit in day.visits])
    return shares | {
        key: own for figures in hooks.figures for key, own in figures(schedule).items()
    }
