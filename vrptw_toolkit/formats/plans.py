"""A plan to start from, perhaps yesterday's, matched to today's stops."""

from collections.abc import Iterable
from typing import Any

from vrptw_toolkit.formats.grid import find_grid
from vrptw_toolkit.formats.solutions import json_routes, sol_routes
from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.formats.timetables import unguarded
from vrptw_toolkit.model.instance import Instance


def read_plan(source: Source, instance: Instance | None = None) -> list[list[Any]]:
    """Unchecked routes of customer numbers. An id that the instance lacks stays as text.

    Our JSON and CSV name stops by id, so they survive a change in the order of the stops.
    """
    if source.head.lstrip().startswith("{"):
        routes = json_routes(source, by_id=instance is not None)
    elif (rows := _timetable_rows(source)) is not None:
        if instance is None:
            raise source.error(None, "a timetable names stops by id, so it needs its instance")
        by_vehicle: dict[str, list[str]] = {}
        for vehicle, stop in rows:
            by_vehicle.setdefault(vehicle, []).append(unguarded(stop))
        routes = list(by_vehicle.values())
    else:
        return sol_routes(source)
    if instance is None:
        return routes
    number_of = {str(stop): node for node, stop in enumerate(instance.ids)}
    numbered = [[number_of.get(str(stop), f"'{stop}'") for stop in route] for route in routes]
    return [[stop for stop in route if stop != 0] for route in numbered]


def _timetable_rows(source: Source) -> list[tuple[str, str]] | None:
    grid = find_grid(source, lambda cells: {"vehicle", "id"} <= {cell.lower() for cell in cells})
    if grid is None:
        return None
    columns = [[cell.lower() for cell in grid.header.cells].index(key) for key in ("vehicle", "id")]
    rows = []
    for number, cells in grid.rows:
        if max(columns) >= len(cells) or not all(cells[column] for column in columns):
            raise source.error(number, "it needs a vehicle and an id", unit="row")
        rows.append((cells[columns[0]], cells[columns[1]]))
    return rows


def usable_start(instance: Instance, routes: Iterable[Iterable[Any]]) -> list[list[int]]:
    """The routes without strangers and repeats. The search mends whatever else is wrong."""
    waiting = set(range(1, instance.customers + 1))
    usable: list[list[int]] = []
    for route in routes:
        usable.append([])
        for stop in route:
            if stop in waiting:
                waiting.remove(stop)
                usable[-1].append(int(stop))
    return [route for route in usable if route]
