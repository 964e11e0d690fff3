"""What a fleet adds to a table of stops, as keywords of `Instance`."""

import math
from typing import Any

import numpy as np

from vrptw_toolkit.formats.fleet.hours import TimeBase, during
from vrptw_toolkit.formats.fleet.optional_columns import OptionalColumns
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.stops.depot import Depot
from vrptw_toolkit.formats.stops.unused import require_capacity_used
from vrptw_toolkit.formats.stops.windows import Windows
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.coercion.arrays import Numbers


class FleetDay:
    def __init__(
        self,
        sheet: Sheet,
        fleet: FleetTable | None,
        windows: Windows,
        depot: Depot,
        *,
        geographic: bool,
    ) -> None:
        self._sheet, self._fleet, self._windows = sheet, fleet, windows
        self._depots = [depot.row, *depot.others]
        self._has_bases = len(depot.others) > len(depot.facilities)
        day = float(windows.ready[depot.row]), float(windows.due[depot.row])
        self._clock = TimeBase(windows.style, windows.is_timed, day, windows.notation, geographic)
        self._optional = OptionalColumns(sheet, fleet, self._clock, self._depots)

    def read(self, demand: Numbers, collections: list[bool]) -> dict[str, Any]:
        """The keywords that have a value for each row. The load of a collection comes back."""
        if self._fleet:
            self._fleet.read_hours(self._clock)
            self._follow_night_shifts(self._fleet)
        self._optional.read()
        loads, collect = dict(self._optional.loads) or {"": demand}, dict(self._optional.collect)
        for unit, amounts in loads.items() if any(collections) else ():
            collect[unit] = np.maximum(collect.get(unit, 0), abs(amounts) * collections)
            loads[unit] = np.where(collections, 0, amounts)
        demand = loads.pop(next(iter(loads)))
        return self._optional.columns | {"demand": demand, "loads": loads, "collect": collect}

    def settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = {"time_style": self._clock.style, "depots": len(self._depots)}
        if fleet := self._fleet:
            settings |= {"fleet": fleet.vehicles, "load_unit": next(iter(self._optional.loads), "")}
            settings |= {"objective": "cost"} if fleet.has_costs else {}
        return settings

    def notes(self) -> list[str]:
        notes = [*(self._fleet.summary() if self._fleet else ()), *self._optional.notes]
        vehicles = self._fleet.vehicles if self._fleet else []
        if self._has_bases and all(it.start is None and it.end is None for it in vehicles):
            notes.append("Warning: only the first depot is used: give vehicles a start, in --fleet")
        return notes

    def require_capacity_used(self, demand: float) -> None:
        optional = self._optional
        total = demand + sum(
            abs(it).sum() for it in (*optional.collect.values(), *optional.loads.values())
        )
        if not self._fleet:
            require_capacity_used(self._sheet, total)
        elif any(vehicle.capacity != math.inf for vehicle in self._fleet.vehicles):
            require_capacity_used(self._sheet, total, of_fleet=True)

    def _follow_night_shifts(self, fleet: FleetTable) -> None:
        """Where the depot keeps no hours, only the shifts say that 01:00 is the next day's."""
        if self._clock.style != "clock":
            return
        opens, closes = zip(*(vehicle.shift for vehicle in fleet.vehicles), strict=True)
        night, windows = (min(opens), max(closes)), self._windows
        for row, own in enumerate(windows.several):
            moved = [during(it, night) for it in own or [(windows.ready[row], windows.due[row])]]
            windows.ready[row], windows.due[row] = min(moved)[0], max(end for _, end in moved)
            windows.several[row] = moved if own else []
