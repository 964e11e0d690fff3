"""Writing a result as VROOM's answer."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from vrptw_toolkit.plugin import Day, Instance, Result, street_path
from vrptw_vroom.clock import MINUTE, Clock
from vrptw_vroom.positions import polyline
from vrptw_vroom.problem import Json, kept_distances
from vrptw_vroom.timetable import Timed, timetable
from vrptw_vroom.vehicles import KILOMETRE

_TOTALS = "setup", "service", "duration", "waiting_time", "priority"
_AMOUNTS = "delivery", "amount", "pickup"
_INTERNAL_ERROR = 1


def answer_text(result: Result, days: Mapping[int, Day]) -> str:
    if not result.feasible:
        return json.dumps({"code": _INTERNAL_ERROR, "error": "; ".join(result.reasons)}) + "\n"
    instance = result.instance
    routes = [_Route(instance, day).table() for day in days.values()]
    served = {visit.node for day in days.values() for visit in day.visits}
    left = [node for node in range(1, instance.customers + 1) if node not in served]
    summary: Json = {
        "cost": sum(route["cost"] for route in routes),
        "routes": len(routes),
        "unassigned": len(left),
    }
    for key in _AMOUNTS if instance.origin["has_loads"] else ():
        summary[key] = _sum([route[key] for route in routes], instance)
    summary |= {key: sum(route[key] for route in routes) for key in _TOTALS}
    if all("distances" in it["matrices"] for it in instance.origin["vehicles"].values()):
        summary["distance"] = sum(route["distance"] for route in routes)
    times = {"loading": 0, "solving": round(1000 * result.seconds), "routing": 0}
    summary |= {"violations": [], "computing_times": times}

    def listed(items: list[Json]) -> str:
        return "[" + ",".join(f"\n    {json.dumps(item)}" for item in items) + "\n  ]"

    unassigned = [_task(instance, node) for node in left]
    return (
        f'{{\n  "code": 0,\n  "summary": {json.dumps(summary)},\n'
        f'  "unassigned": {listed(unassigned)},\n  "routes": {listed(routes)}\n}}\n'
    )


class _Route:
    def __init__(self, instance: Instance, day: Day) -> None:
        self._instance, self._day = instance, day
        self._vehicle: Json = instance.origin["vehicles"][str(day.kind.vehicle.id)]
        self._stops = [visit.node or 0 for visit in day.visits[1:-1]]
        at = np.array([visit.node or 0 for visit in day.visits])
        is_real = np.array([visit.node is not None for visit in day.visits])
        is_driven = is_real[:-1] & is_real[1:]
        self._seconds = MINUTE * np.where(is_driven, day.kind.travel_time(at[:-1], at[1:]), 0)
        kept = instance.profiles.get(kept_distances(self._vehicle["profile"]))
        lengths = kept["distances"][at[:-1], at[1:]] * is_driven if kept else day.legs
        self._metres: list[int] = [0, *np.rint(lengths * KILOMETRE).astype(int).cumsum().tolist()]

    def table(self) -> Json:
        instance, vehicle = self._instance, self._vehicle
        # The running total is rounded, so no fraction is lost. Legs are whole hundredths.
        legs = np.diff(np.floor(self._seconds.cumsum() + 0.501), prepend=0).astype(int).tolist()
        rows = timetable(self._day, legs, Clock(instance.origin["zero"]))
        steps = self._steps(rows)
        totals = {
            key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")
        }
        route = {"vehicle": vehicle["id"], "cost": self._cost(sum(legs), totals)}
        if "description" in vehicle:
            route["description"] = vehicle["description"]
        if instance.origin["has_loads"]:
            route |= self._amounts()
        priority = 0 if instance.priority is None else int(instance.priority[self._stops].sum())
        route |= totals | {"duration": sum(legs), "priority": priority}
        if "distances" in vehicle["matrices"]:
            route["distance"] = self._metres[-1]
        route |= {"steps": steps, "violations": []}
        if instance.origin.get("geometry"):
            path = [visit.node for visit in self._day.visits if visit.node is not None]
            if (line := street_path(instance, path, self._day.kind.vehicle)) is not None:
                route["geometry"] = polyline(line)
        return route

    def _steps(self, rows: list[Timed]) -> list[Json]:
        steps, visits, last_driven = [], self._day.visits, 0
        for call, arrival, wait, driven in rows:
            if call.pause is None:
                step, metres, last_driven = (
                    self._label(call.visit),
                    self._metres[call.visit],
                    driven,
                )
                loads = visits[call.visit].loads
            else:
                step = {"type": "break", **self._vehicle["breaks"][call.pause]}
                before, after = self._metres[call.visit - 1 : call.visit + 1]
                metres = before + (after - before) * (driven - last_driven) // max(call.leg, 1)
                loads = visits[call.visit - 1].loads
            step |= {"setup": call.setup, "service": call.service, "waiting_time": wait}
            if self._instance.origin["has_loads"]:
                step["load"] = [*map(round, loads)]
            step |= {"arrival": arrival, "duration": driven, "violations": []}
            if "distances" in self._vehicle["matrices"]:
                step["distance"] = metres
            steps.append(step)
        return steps

    def _label(self, visit: int) -> Json:
        if 0 < visit <= len(self._stops):
            task = _task(self._instance, self._stops[visit - 1])
            return task | {"job": task["id"]}
        end, nearest = ("end", self._stops[-1]) if visit else ("start", self._stops[0])
        place = self._vehicle[end] or _task(self._instance, nearest)
        return {"type": end, **{key: it for key, it in place.items() if key.startswith("location")}}

    def _amounts(self) -> Json:
        """A shipment counts as both picked up and delivered."""
        instance, loads = self._instance, [visit.loads for visit in self._day.visits]
        demand = np.array([instance.demand, *instance.loads.values()]).T
        rows = [
            abs(demand[node]) for node in self._stops if _task(instance, node)["type"] != "pickup"
        ]
        delivery = _sum(rows, instance)
        pickup = _sum([delivery, loads[-1], -np.array(loads[0])], instance)
        return {"delivery": delivery, "amount": delivery, "pickup": pickup}

    def _cost(self, driving: int, totals: Json) -> int:
        """VROOM rounds to the nearest on a day with any window or break, and otherwise down."""
        vehicle, rates = self._vehicle, self._vehicle["costs"]
        by_distance = self._metres[-1] * rates["per_km"]
        if "costs" in vehicle["matrices"]:
            travel = round(self._day.distance)
        elif self._instance.origin["is_timed"]:
            travel = int(driving * rates["per_hour"] / 3600 + by_distance / KILOMETRE + 0.5)
        else:
            listed = round(self._seconds.sum() * self._day.kind.vehicle.speed_factor)
            hourly = int(100 / vehicle["speed_factor"] * rates["per_hour"] + 0.5)
            travel = (listed * hourly + 360 * by_distance) // 360_000
        working = totals["setup"] + totals["service"]
        return rates["fixed"] + travel + working * rates["per_task_hour"] // 3600


def _task(instance: Instance, node: int) -> Json:
    return instance.origin["stops"][str(instance.ids[node])]


def _sum(amounts: list[Any], instance: Instance) -> list[int]:
    return [round(it) for it in sum(amounts, np.zeros(len(instance.units))).tolist()]
