"""Reading a plan: `.sol` in CVRPLIB's and SINTEF's styles, and our JSON and CSV."""

from operator import index
from typing import Any, NamedTuple

from vrptw_toolkit.formats.columns import Term, Vocabulary, meanings_in
from vrptw_toolkit.formats.grid import find_grid
from vrptw_toolkit.formats.ids import IdIndex, are_row_places
from vrptw_toolkit.formats.sheet import Sheet
from vrptw_toolkit.formats.sol import sol_routes
from vrptw_toolkit.formats.solutions import FORMAT_VERSION
from vrptw_toolkit.formats.source import Source, require_version
from vrptw_toolkit.formats.timetables import unguarded
from vrptw_toolkit.model.instance import MAX_STOPS, Instance

_COLUMNS: Vocabulary = {
    "vehicle": Term("vehicle", "vehicle van truck route", "id no nr number"),
    "id": Term("id", "id", "stop customer order location"),
    "name": "name",
}
_MOST_ROWS = 3 * MAX_STOPS  # Each route may list the depot twice.


class _Stop(NamedTuple):
    id: str
    name: str


def read_plan(source: Source, instance: Instance | None = None) -> list[list[Any]]:
    """Unchecked routes of customer numbers. An id that the instance lacks stays as text.

    Our JSON and CSV name stops by id, so they survive a change in the order of the stops.
    """
    if source.head.lstrip().startswith("{"):
        routes = _json_routes(source, by_id=instance is not None)
        if instance is None:
            return routes
    elif (timetable := _timetable_routes(source)) is not None:
        if instance is None:
            raise source.error(None, "a timetable names stops by id, so it needs its instance")
        routes = timetable
    else:
        return sol_routes(source, instance)
    nodes = _nodes({stop for route in routes for stop in route}, instance)
    return [[nodes[stop] for stop in route if nodes[stop] != 0] for route in routes]


def _nodes(stops: set[_Stop], instance: Instance) -> dict[_Stop, int | str]:
    ids = IdIndex(instance.ids)
    nodes = {stop: ids.find(stop.id) for stop in stops}
    if instance.names and are_row_places(instance.ids, instance.depot_row):
        nodes |= _by_name(nodes, instance.names)
    return {stop: f"'{stop.id}'" if node is None else node for stop, node in nodes.items()}


def _by_name(by_id: dict[_Stop, int | None], names: list[str]) -> dict[_Stop, int]:
    """Ids that only count the rows shift when a row is added. Namesakes keep their order."""
    planned: dict[str, list[_Stop]] = {}
    for stop in sorted(by_id, key=lambda stop: (len(stop.id), stop.id)):
        planned.setdefault(stop.name, []).append(stop)
    listed: dict[str, list[int]] = {}
    for node, name in enumerate(names[1:], start=1):
        listed.setdefault(name, []).append(node)
    return {
        stop: node
        for name, stops in planned.items()
        if name and len(stops) == len(listed.get(name, ()))
        for stop, node in zip(stops, listed[name], strict=True)
    }


def _timetable_routes(source: Source) -> list[list[_Stop]] | None:
    grid = find_grid(source, lambda cells: {"vehicle", "id"} <= meanings_in(cells, _COLUMNS))
    if grid is None:
        return None
    sheet = Sheet(source, grid, _COLUMNS, _MOST_ROWS)
    routes: dict[str, list[_Stop]] = {}
    columns = (sheet.text(meaning) for meaning in ("vehicle", "id", "name"))
    for row, vehicle, stop, name in zip(sheet.rows, *columns, strict=True):
        if not vehicle or not stop:
            raise source.error(row.number, "it needs a vehicle and an id", unit="row")
        routes.setdefault(vehicle, []).append(_Stop(unguarded(stop), unguarded(name)))
    return list(routes.values())


def _json_routes(source: Source, *, by_id: bool) -> list[list[Any]]:
    document = source.json()
    require_version(source, document.get("format_version"), FORMAT_VERSION)
    try:
        return [
            [_Stop(str(stop["id"]), str(stop.get("name", ""))) for stop in route["stops"]]
            if by_id
            else [*map(index, route["customers"])]
            for route in document["routes"]
        ]
    except (KeyError, TypeError):
        cause = "expected `routes`, each with its `customers` by number and its `stops` by id"
        raise source.error(None, cause) from None
