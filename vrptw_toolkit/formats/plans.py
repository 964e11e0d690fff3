"""Reading a plan: `.sol` in CVRPLIB's and SINTEF's styles, and our JSON and CSV."""

import re
from operator import index
from typing import Any

from vrptw_toolkit.formats.grid import find_grid
from vrptw_toolkit.formats.solutions import FORMAT_VERSION
from vrptw_toolkit.formats.source import Source, require_version
from vrptw_toolkit.formats.timetables import unguarded
from vrptw_toolkit.model.instance import Instance


def read_plan(source: Source, instance: Instance | None = None) -> list[list[Any]]:
    """Unchecked routes of customer numbers. An id that the instance lacks stays as text.

    Our JSON and CSV name stops by id, so they survive a change in the order of the stops.
    """
    if source.head.lstrip().startswith("{"):
        routes = _json_routes(source, by_id=instance is not None)
    elif (rows := _timetable_rows(source)) is not None:
        if instance is None:
            raise source.error(None, "a timetable names stops by id, so it needs its instance")
        by_vehicle: dict[str, list[str]] = {}
        for vehicle, stop in rows:
            by_vehicle.setdefault(vehicle, []).append(unguarded(stop))
        routes = list(by_vehicle.values())
    else:
        return _sol_routes(source)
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


def _sol_routes(source: Source) -> list[list[int]]:
    routes, has_cost = [], False
    for line, text in source.lines():
        has_cost |= text.lower().startswith("cost")
        if not re.match(r"(?i)route\s*[#\d:]", text):
            continue
        _, colon, stops = text.partition(":")
        if not colon:
            raise source.error(line, "expected a route such as 'Route #1: 4 7 1'")
        for word in stops.split():
            if not re.fullmatch(r"-?[0-9]{1,9}", word):
                raise source.error(line, f"'{word}' is not a customer's number")
        route = [int(word) for word in stops.split()]
        routes.append(route[1:-1] if len(route) > 1 and route[0] == route[-1] == 0 else route)
    if not routes and not has_cost:
        raise source.error(None, "found no line such as 'Route #1: 4 7 1'")
    return routes


def _json_routes(source: Source, *, by_id: bool) -> list[list[Any]]:
    document = source.json()
    require_version(source, document.get("format_version"), FORMAT_VERSION)
    try:
        return [
            [stop["id"] for stop in route["stops"]] if by_id else [*map(index, route["customers"])]
            for route in document["routes"]
        ]
    except (KeyError, TypeError):
        cause = "expected `routes`, each with its `customers` by number and its `stops` by id"
        raise source.error(None, cause) from None
