"""A search's result in the dispatcher's terms: their own windows, what changed, whom to ring."""

import math
from dataclasses import replace

from vrptw_toolkit.engine.replanning.planned_times import with_planned_times
from vrptw_toolkit.engine.replanning.rest_of_day import RestOfDay
from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.model.coercion.times import show_minute
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.prizes import required_among
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.schedule.day import Depart
from vrptw_toolkit.model.schedule.itinerary import Itinerary
from vrptw_toolkit.model.schedule.rows import free_headings
from vrptw_toolkit.model.schedule.timetabling import Timetabler, windows_at
from vrptw_toolkit.model.solution import Routes, Solution
from vrptw_toolkit.model.wording import listing, plural, vehicle_label
from vrptw_toolkit.registry.variants import judge

DONE, UNCHANGED, MOVED, NEW, LEFT_OUT = STATUSES = "done", "unchanged", "moved", "new", "left out"
_LEAST_MOVE, _LEAST_TO_RING = 1.0, 5.0  # minutes
_MOST_LISTED = 15


class WholeDay:
    def __init__(self, day: RestOfDay, depart: Depart) -> None:
        self._day, self._depart = day, depart
        self._last: tuple[Solution, Solution, list[Itinerary]] | None = None

    def __call__(self, result: Result) -> Result:
        if result.best is None:
            return result
        day = self._day
        if dropped := sorted(day.owed.intersection(result.best.unserved)):
            labels = listing([*map(day.today.label, dropped)], most=5)
            reason = f"vehicles have set out for {labels}, but no plan with that keeps the rules"
            return replace(result, best=None, feasible=False, reasons=[reason], unserved={})
        if not self._last or self._last[0] is not result.best:
            self._last = result.best, *self._timetabled(result.best.routes)
        _, best, routes = self._last
        unserved = {stop: self._reason(stop, why) for stop, why in result.unserved.items()}
        missed = required_among(day.today, day.pairs, best.unserved)
        shown = replace(
            result,
            instance=self._marked(routes),
            best=best,
            feasible=not missed,
            reasons=[f"{day.today.label(stop)} is left out: {unserved[stop]}" for stop in missed],
            proved_impossible=any(stop in day.hopeless for stop in missed),
            unserved=unserved,
            recipe=result.recipe | {"run": result.recipe["run"] | {"depart": self._depart}},
        )
        vars(shown)["_itineraries"] = routes
        return shown

    def _timetabled(self, routes: Routes) -> tuple[Solution, list[Itinerary]]:
        day = self._day
        if day.can_start and _served(day.today, routes) == _served(day.today, day.start):
            routes = day.start  # A saving alone is no reason to change.
        instance, as_planned = with_planned_times(day, routes)
        if not (verdict := judge(instance, routes, any_fleet=True)):
            instance, as_planned = day.instance, set()
            verdict = judge(instance, routes, any_fleet=True)
        assert verdict, verdict.violations
        early = Timetabler(instance, day.paired, "early").itineraries(routes)
        free = Timetabler(instance, day.paired, self._depart).itineraries(routes)
        timetables = [
            self._shown(own if own.number - 1 in {*day.progress, *as_planned} else other)
            for own, other in zip(early, free, strict=True)
        ]
        best = Solution(
            routes=[[*route] for route in routes[: max((it.number for it in early), default=0)]],
            distance=verdict.distance,
            surcharge=verdict.surcharge,
            unserved=verdict.unserved,
            fleet_cost=verdict.fleet_cost,
        )
        return best, timetables

    def _shown(self, route: Itinerary) -> Itinerary:
        day, name, events = self._day, self._day.name(route.number - 1), [*route.events]
        for index, event in enumerate(events):
            if event.activity == "stop" and event.node:
                wait, windows = day.waits.get(event.node, 0.0), windows_at(day.today, event.node)
                events[index] = event._replace(
                    windows=windows, wait=event.wait + wait, start=event.start + wait
                )
        return replace(route, vehicle=name, day=replace(route.day, name=name), events=events)

    def _reason(self, stop: int, found: str) -> str:
        day = self._day
        # The search's example of a position may lie in the past.
        why = day.hopeless.get(stop) or found.partition(": if it went ")[0]
        if stop in day.promised:
            why += f", with --keep-times {day.keep_times:g}"
        if stop in day.on_board:
            why += f"; {day.whereabouts(day.on_board[stop])}"
        return why

    def _marked(self, routes: list[Itinerary]) -> Instance:
        """Today's instance, with each stop's status and with the summary's notes."""
        day, today = self._day, self._day.today
        served = {it.node: (own, it.start) for own in routes for it in own.only("stop")}
        status, before, calls = [""] * today.nodes, [""] * today.nodes, list[tuple[float, str]]()
        for stop in range(1, today.customers + 1):
            number, told = day.planned.get(stop, (None, None))
            route, start = served.get(stop, (None, math.inf))
            move = abs(start - told.start) if told else math.inf
            if not (route and told):
                status[stop] = NEW if route else LEFT_OUT
            elif stop in day.done:
                status[stop] = DONE
            else:
                status[stop] = (
                    UNCHANGED if route.number - 1 == number and move < _LEAST_MOVE else MOVED
                )
            if told and number is not None and status[stop] in (MOVED, LEFT_OUT):
                before[stop] = f"{self._at(told.start)}, {day.name(number)}"
                now = f"is now at {self._at(start)}" if route else "is left out"
                if move >= _LEAST_TO_RING:
                    calls.append(
                        (-move, f"{today.label(stop)} {now}, and was at {self._at(told.start)}")
                    )
        rings = [text for _, text in sorted(calls)]
        if (more := len(rings) - _MOST_LISTED) > 0:
            rings[_MOST_LISTED:] = [f"and {more} more, which move less"]
        counts = (f"{status.count(it)} {it}" for it in STATUSES if it in status)
        notes = [f"Re-plan: at {self._at(day.now)}, {listing([*counts]) or 'no stops'}"]
        notes += [*self._events(), *(f"Ring: {text}" for text in rings or ["nobody"])]
        headings = free_headings(["status", "was"], today.details, "re-plan")
        details = dict(zip(headings.values(), (status, before), strict=True))
        return today.replace(details=details | today.details, notes=[*today.notes, *notes])

    def _events(self) -> list[str]:
        day, notes = self._day, []
        if cancelled := day.earlier.cancelled:
            notes.append(f"Cancelled: {listing(cancelled, most=_MOST_LISTED)}")
        for number in sorted(day.out_of_service):
            visits = day.earlier.days[number].visits if number in day.earlier.days else []
            left = [
                str(day.today.ids[it.node])
                for it in visits
                if it.node not in day.done and day.has_goods[it.node]
            ]
            text = f"Re-plan: {vehicle_label(day.name(number))} is out of service"
            if left:
                text += f", so the goods for {plural(len(left), 'stop')} must be at the depot"
                text += f" ({listing(left, most=_MOST_LISTED)})"
            notes.append(text)
        if untimed := [*map(day.name, day.earlier.untimed)]:
            notes.append(f"Assumed: the earlier times of {listing(untimed, most=5)} are worked out")
        return [*notes, *(CAUTION + text for text in day.cautions)]

    def _at(self, time: float) -> str:
        return show_minute(self._day.today.time_style, time)


def _served(instance: Instance, routes: Routes) -> set[int]:
    return {stop for route in routes for stop in route if 0 < stop <= instance.customers}
