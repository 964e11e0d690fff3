"""Turning routes into itineraries, with each vehicle leaving early or late."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import count

import numpy as np

from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.day import Day, Depart, drive
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.itinerary import Activity, Amounts, Event, Itinerary
from vrptw_toolkit.model.solution import Routes, needless_wait, timetable
from vrptw_toolkit.model.vehicles import Window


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
    """Those of which any stop has an amount, each with its place among the loads."""
    columns = {instance.load_unit: instance.demand, **instance.loads}
    return [
        (place, unit)
        for place, (unit, column) in enumerate(columns.items())
        if column.any() or unit in instance.collect
    ]


class Timetabler:
    """`paired` are the stops of requests."""

    def __init__(self, instance: Instance, paired: Collection[int], depart: Depart) -> None:
        self._instance, self._paired, self._depart = instance, paired, depart
        demand = np.column_stack([instance.demand, *instance.loads.values()])
        # A request is loaded where its demand is positive. So is any load of a variant that has
        # signed demands and no pairs, whose running total is what is on board.
        self._is_signed = not (paired or instance.has_fleet) and bool((demand < 0).any())
        is_taken_on = np.full((instance.nodes, 1), self._is_signed)
        is_taken_on[list(paired)] = True
        gain = np.where(is_taken_on, demand, -demand)
        self._drop, self._collect = np.maximum(-gain, 0.0), np.maximum(gain, 0.0)
        self._brought_back = np.zeros_like(demand)
        for unit, column in instance.collect.items():
            self._brought_back[:, instance.units.index(unit)] = column
        self._collect += self._brought_back

    def itineraries(self, routes: Routes) -> list[Itinerary]:
        """One for each vehicle that is used."""
        follow = self._of_fleet if self._instance.has_fleet else self._plain
        return [follow(number, route) for number, route in enumerate(routes) if len(route)]

    def _plain(self, number: int, route: Sequence[int]) -> Itinerary:
        instance, nodes = self._instance, [0, *route, 0]
        visits = timetable(instance, route, self._paired)
        spare = needless_wait(instance, visits)
        if self._depart == "late" and spare:
            visits, spare = timetable(instance, route, self._paired, delay=spare), 0.0
        on_board = np.array([[visit.load] for visit in visits])
        if not (self._paired or self._is_signed):  # `load` is what has been delivered.
            on_board = on_board[-1] - on_board
        legs = instance.distance(nodes[:-1], nodes[1:])
        driving = instance.travel_time(nodes[:-1], nodes[1:]).tolist()
        events = [
            Event("stop", *visit, distance=distance, driving=time)
            for visit, distance, time in zip(
                visits, [0.0, *legs.tolist()], [0.0, *driving], strict=True
            )
        ]
        events = [*self._completed(events, on_board)]
        return Itinerary(number + 1, events, float(legs.sum()), [instance.capacity], spare)

    def _of_fleet(self, number: int, route: Sequence[int]) -> Itinerary:
        instance = self._instance
        day = shortest = drive(instance, number, route, self._paired, "late")
        if self._depart == "early":
            day = drive(instance, number, route, self._paired, "early")
        visits, delivered = [], 0.0
        for it, distance in zip(day.visits, [0.0, *day.legs.tolist()], strict=True):
            delivered = 0.0 if it.is_reload else delivered + instance.demand[it.node or 0]
            load = it.loads[0] if self._paired else float(delivered)
            times = it.arrival, it.wait, it.start, it.departure
            visit = Event("reload" if it.is_reload else "stop", it.node, *times, load)
            visits.append(
                visit._replace(setup=it.setup, late=it.late, distance=distance, driving=it.driving)
            )
        visits = [*self._completed(visits, np.array([it.loads for it in day.visits]))]
        spare = max(day.visits[-1].arrival - day.begins - shortest.duration, 0.0)
        events = [*_with_breaks(day, visits)]
        return Itinerary(number + 1, events, day.distance, day.kind.capacity, spare, day)

    def _completed(self, visits: list[Event], on_board: Numbers) -> Iterator[Event]:
        """With their places, windows and amounts. The first and the last are the day's ends."""
        nodes, last = [visit.node or 0 for visit in visits], len(visits) - 1
        drop, collect, on_board = self._drop[nodes], self._collect[nodes], on_board.copy()
        collect[0], drop[-1], on_board[-1] = on_board[0], on_board[-2], 0.0
        since = 0
        for row in (row for row, visit in enumerate(visits) if visit.activity == "reload"):
            drop[row] = self._brought_back[nodes[since:row]].sum(axis=0)
            collect[row], since = on_board[row] - on_board[row - 1] + drop[row], row
        places = count(1)
        ends: dict[int, Activity] = {0: "start", last: "end"}
        amounts = zip(visits, *map(_amounts, (drop, collect, on_board)), strict=True)
        for row, (visit, off, on, aboard) in enumerate(amounts):
            activity = ends.get(row, visit.activity)
            is_stop = activity == "stop"
            yield visit._replace(
                activity=activity,
                place=next(places) if is_stop else None,
                windows=windows_at(self._instance, nodes[row]) if is_stop else (),
                drop=off,
                collect=on,
                on_board=aboard,
            )


def _amounts(table: Numbers) -> Iterator[Amounts]:
    """Without the crumbs that sums of decimals leave, such as -0.0."""
    return map(tuple, (table.round(9) + 0.0).tolist())


def _with_breaks(day: Day, visits: list[Event]) -> Iterator[Event]:
    """A vehicle drives on until its break may start, and waits for it if the leg is done."""
    clock = day.begins
    for index, visit in enumerate(visits):
        to_drive = visit.driving
        for pause in (pause for pause in day.breaks if pause.before == index):
            driven = min(to_drive, pause.start - clock)
            wait = pause.start - clock - driven
            yield Event("break", None, clock + driven, wait, pause.start, pause.end)
            clock, to_drive = pause.end, to_drive - driven
        yield visit
        clock = visit.departure
