"""The days on which each stop may be served, and each vehicle works."""

import math
from collections import Counter
from typing import Any

from vrptw_toolkit.cells.moments import day_reader
from vrptw_toolkit.cells.quantities import says_nothing
from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.formats.fleet.given import vehicle_count
from vrptw_toolkit.formats.fleet.shifts import require_shifts_apart
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.instance.days import (
    Calendar,
    Days,
    dates_to_plan,
    day_name,
    on_dates,
    over_days,
    planned_days,
)
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.vehicles import Vehicle
from vrptw_toolkit.model.wording import listing


def with_days(
    instance: Instance, sheet: Sheet, fleet: FleetTable | None, order: list[int], weekly: list[Any]
) -> Instance:
    """`order` has each node's row, and `weekly` each row's windows that name weekdays."""
    vehicles, weekdays = (fleet.sheet, fleet.weekdays) if fleet else (None, ())
    rotas = {*_cells(vehicles), *weekdays} - {"", Days()}
    is_dated = instance.time_style not in ("number", "clock")
    if is_dated and fleet and fleet.is_daily and (days := dates_to_plan(instance)):
        working = _read_days(vehicles) or weekdays or [Days()] * len(instance.fleet)
        require_shifts_apart(fleet, working, days)
        return on_dates(instance.replace(notes=[*instance.notes, _note(days)]), working, days)
    dates = set() if is_dated else set(_cells(sheet)) - {""}
    if not any(weekly) and (not dates or (len(dates) == 1 and not rotas)):
        require_shifts_apart(fleet)
        cause = "the vehicles work on different days, but no stop's `date` says which is planned"
        notes = [*instance.notes, CAUTION + cause]
        return instance.replace(notes=notes) if len(rotas) > 1 else instance
    own = _read_days(sheet) or [Days()] * len(order)
    working = _read_days(vehicles) or weekdays or [Days()] * len(instance.fleet)
    calendar = Calendar([own[row] for row in order], [weekly[row] for row in order], working)
    if not (days := planned_days(instance, calendar)):
        require_shifts_apart(fleet)
        return instance
    require_shifts_apart(fleet, working, days)
    notes = [*instance.notes, _note(days)]
    if len(days) > 1 and not fleet:
        count = vehicle_count(sheet.source) or sum(n for _, n in Counter(own).most_common(2))
        notes.append(f"Fleet: up to {count} a day, all alike")
        capacity = sheet.source.options.capacity or math.inf
        instance = instance.replace(fleet=[Vehicle(count=count, capacity=capacity)])
        calendar = calendar._replace(working=[Days()])
    return over_days(instance.replace(notes=notes), calendar, days)


def _note(days: list[int]) -> str:
    each = ", on each of which a vehicle may drive one route" * (len(days) > 1)
    return f"Days: {listing([*map(day_name, days)])}{each}"


def _cells(sheet: Sheet | None) -> list[str]:
    cells = sheet.text("date") if sheet and sheet.keys_of("date") else []
    return ["" if says_nothing(cell) else cell for cell in cells]


def _read_days(sheet: Sheet | None) -> list[Days]:
    cells, days = _cells(sheet), []
    parse = day_reader(set(cells), sheet.source.options.assumed.get("dates") if sheet else None)
    for index, cell in enumerate(cells):
        try:
            days.append(parse(cell) if cell else Days())
        except ValueError as error:
            assert sheet
            raise sheet.cell_error(index, "date", error) from None
    return days
