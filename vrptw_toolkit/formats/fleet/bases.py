"""The rows of the stops at which vehicles start and end."""

import numpy as np

from vrptw_toolkit.cells.degrees import is_position, position
from vrptw_toolkit.cells.numbers import TypedNumber
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.judging.finding import ANY_PLACE, row_finder
from vrptw_toolkit.formats.stops.depot import idle_rows, marked_depots
from vrptw_toolkit.formats.stops.positions import choose_layout, read_axis, read_positions
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.errors import suggestion
from vrptw_toolkit.model.instance.vehicles import ANYWHERE

Bases = list[dict[str, int | None]]  # For each vehicle, its given start and end. None is anywhere.
Point = tuple[float, float]


def find_bases(fleet: FleetTable, *labels: list[str]) -> Bases:
    """As places among the labels."""
    find, bases = row_finder(*labels), Bases()
    for index, vehicle in enumerate(fleet.vehicles):
        bases.append({})
        for key, wanted in (("start", vehicle.start), ("end", vehicle.end)):
            if wanted is None:
                continue
            if (found := find(wanted)) is None and str(wanted).lower() not in ANY_PLACE:
                hint = suggestion(str(wanted), [*filter(None, labels[0]), ANYWHERE])
                hint = hint if len(hint) < 200 else f"give one, or {ANYWHERE}"
                raise fleet.error(index, f"its {key} '{wanted}' is no depot's id: {hint}")
            bases[-1][key] = found
    return bases


def settle_bases(fleet: FleetTable, bases: Bases, ids: list[str | int]) -> None:
    """Spell each start and end as its row's id."""
    for index, own in enumerate(bases):
        fleet.change(index, **{key: ANYWHERE if at is None else ids[at] for key, at in own.items()})


def add_bases(fleet: FleetTable, stops: Sheet, ids: list[str]) -> None:
    """Give the stops a row for each start or end that is a position, unless a depot is there."""
    axes, find = choose_layout(stops), row_finder(ids, stops.text("name"))
    pair = ("x", "y") if axes[:1] in (("x",), ("xy",)) else ("lon", "lat")
    given = [
        (index, key, point)
        for key in ("start", "end")
        for index, point in enumerate(_points(fleet, key, pair))
        if point and (name := getattr(fleet.vehicles[index], key)) != ANYWHERE
        if name is None or find(name) is None
    ]
    if not given:
        return
    if not axes or stops.source.options.has_matrix:
        cause = "is a position, but a matrix has no legs to it: give the id of a row of the stops"
        raise fleet.error(given[0][0], f"its {given[0][1]} {cause}")
    points = read_positions(stops).points
    depots = marked_depots(stops) or [row for row in idle_rows(stops) if not row]
    known = {(points[row, 0], points[row, 1]): ids[row] for row in depots}
    for index, key, point in given:
        if point not in known:
            name = getattr(fleet.vehicles[index], key)
            is_own = name is not None and not is_position(name) and name not in known.values()
            known[point] = name if is_own else f"{fleet.vehicles[index].id} {key}"
            texts = [f"{figure:.10f}" for figure in point][:: -1 if axes == ("latlon",) else 1]
            cells = map(TypedNumber, texts) if len(axes) == 2 else [", ".join(texts)]
            stops.derive("id", ids)
            stops.append({"id": known[point], **dict(zip(axes, cells, strict=True))})
            ids = [*ids, known[point]]
        fleet.change(index, **{key: known[point]})


def _points(fleet: FleetTable, key: str, axes: tuple[str, str]) -> list[Point | None]:
    if not (sheet := fleet.sheet):
        return []
    keys = [f"{key} {axis}" for axis in axes]
    named = [it for axis in ("lon", "lat", "x", "y") if (it := f"{key} {axis}") in sheet]
    if not named:
        cells = sheet.text(key)
        return [position(it, lat_first=True) if is_position(it) else None for it in cells]
    if not set(keys) <= set(named):
        raise sheet.header_error(f"a position like the stops' needs '{keys[0]}' and '{keys[1]}'")
    points = np.column_stack([read_axis(sheet, it, axis, np.nan) for axis, it in enumerate(keys)])
    for index in np.flatnonzero(np.isnan(points).sum(axis=1) == 1)[:1].tolist():
        raise sheet.error(index, f"its {key} has only one of its two coordinates")
    return [None if np.isnan(across) else (across, up) for across, up in points.tolist()]
