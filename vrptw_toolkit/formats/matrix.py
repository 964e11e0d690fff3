"""Road times and distances from `--matrix`: OSRM's JSON, a square CSV, or a list of legs."""

from typing import Any

import numpy as np

from vrptw_toolkit.formats.columns import interpret
from vrptw_toolkit.formats.grid import Row, find_grid, text_rows
from vrptw_toolkit.formats.numbers import NumberStyle
from vrptw_toolkit.formats.sheet import Sheet
from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import MAX_MATRIX_NODES, Instance

_LEG_COLUMNS = {
    "from": "from origin source fromid start",
    "to": "to destination target toid end",
    "distance": "distance distances dist km length",
    "time": "time times duration durations traveltime minutes",
}
_OSRM_UNITS = {"distance": "kilometres", "time": "minutes"}  # once read
_FORBIDDEN = {"", "null", "nan", "none", "inf", "infinity", "∞"}
_Matrices = dict[str, Numbers]  # "distance", "time" or both, in the order of the stops' file


def with_matrix(instance: Instance, source: Source, *, has_speed: bool) -> Instance:
    """The instance, with its legs taken from the matrix file."""
    nodes = instance.customers + 1
    if nodes > MAX_MATRIX_NODES:
        raise source.error(None, f"a matrix may have {MAX_MATRIX_NODES:,} stops, not {nodes:,}")
    order = [instance.depot_row, *(row for row in range(nodes) if row != instance.depot_row)]
    ids = [str(instance.ids[node]) for node in np.argsort(order)]
    is_osrm = source.head.lstrip().startswith("{")
    found = _osrm(source, nodes) if is_osrm else _legs(source, ids) or _square(source, ids)
    found = {kind: matrix[np.ix_(order, order)] for kind, matrix in found.items()}

    if has_speed and "time" in found:
        raise source.error(None, "it gives travel times, so leave out --speed")
    if len(found) == 2:
        note = "distances and travel times"
    elif has_speed:
        note = "distances, with travel times from the speed"
    elif "distance" in found and instance.time_style != "number":
        raise source.error(None, "it gives only distances, so give --speed too")
    else:
        note = "one figure for each leg, used as both its travel time and its distance"
    if is_osrm:
        note += f", in {' and '.join(_OSRM_UNITS[kind] for kind in found)}"
    if forbidden := int(np.isinf(sum(found.values())).sum()):
        note += f"; legs forbidden by a blank, null or infinite entry: {forbidden}"
    placed = instance.coordinates is not None and instance.coordinates.any()
    try:
        return instance.replace(
            distances=found.get("distance", next(iter(found.values()))),
            travel_times=found["time"] if len(found) == 2 else None,
            coordinates=instance.coordinates if placed else None,
            rounding="exact",
            notes=[*instance.notes, f"Matrix: {note}"],
        )
    except InputError as error:
        raise source.error(None, error) from None


def _osrm(source: Source, nodes: int) -> _Matrices:
    """Seconds become minutes, and metres kilometres."""
    document = source.json()
    if document.get("code", "Ok") != "Ok":
        raise source.error(None, f"OSRM answered {document['code']}: {document.get('message')}")
    found = {}
    for key, kind, unit in (("distances", "distance", 1000), ("durations", "time", 60)):
        if document.get(key) is not None:
            try:
                matrix = np.array(document[key], dtype=np.float64)
            except (TypeError, ValueError, OverflowError):
                raise source.error(None, f"`{key}` must be equal rows of numbers") from None
            if matrix.shape != (nodes, nodes):
                raise source.error(None, f"`{key}` has shape {matrix.shape}, for {nodes} stops")
            found[kind] = np.where(np.isnan(matrix), np.inf, matrix / unit)
    if not found:
        raise source.error(None, "it has neither `durations` nor `distances`")
    return found


def _legs(source: Source, ids: list[str]) -> _Matrices | None:
    def score(cells: list[str]) -> int:
        found = {head.meaning for cell in cells[:20] if (head := interpret(cell, _LEG_COLUMNS))}
        return len(found) if found > {"from", "to"} else 0

    if (grid := find_grid(source, score)) is None:
        return None
    sheet = Sheet(source, grid, _LEG_COLUMNS, len(ids) ** 2)
    index_of = {stop: index for index, stop in enumerate(ids)}

    def locate(cell: str) -> float:
        if cell not in index_of:
            raise ValueError(f"'{cell}' is not the id of a stop")
        return index_of[cell]

    cells = (
        sheet.numbers("from", parse=locate) * len(ids) + sheet.numbers("to", parse=locate)
    ).astype(int)
    counts = np.bincount(cells, minlength=len(ids) ** 2).reshape(len(ids), -1)
    np.fill_diagonal(counts, 1)
    for origin, destination in np.argwhere(counts != 1)[:1]:
        cause = "is listed twice" if counts[origin, destination] else "is missing (inf forbids it)"
        raise source.error(None, f"the leg from {ids[origin]} to {ids[destination]} {cause}")
    found = {}
    for kind in filter(sheet.__contains__, ("distance", "time")):
        values = sheet.numbers(kind, np.inf, lambda cell: _entry(cell, sheet.number_style))
        found[kind] = np.zeros(counts.shape)
        found[kind].flat[cells] = values * sheet.scale(kind)
    return found


def _square(source: Source, ids: list[str]) -> _Matrices:
    """Ids may label the columns, the rows, both or neither. The corner may say what it holds."""
    size = len(ids)
    delimiter = max("\t;|,", key=lambda mark: source.head.count(mark) * (1 if mark == "," else 3))
    rows = list(text_rows(source, delimiter))
    while len(rows) > size and sum(map(bool, rows[0].cells)) == 1 < size:
        del rows[0]  # a title
    if len(rows) not in (size, size + 1):
        raise source.error(None, f"it has {len(rows)} rows, but there are {size} stops")
    header = rows.pop(0) if len(rows) > size else None
    labelled = any(any(row.cells[size:]) for row in rows)
    for row in rows:
        if len(row.cells) < size + labelled or any(row.cells[size + labelled :]):
            cause = f"it has {len(row.cells)} cells, but there are {size} stops"
            raise source.error(row.number, cause, unit="row")

    matrix = _values(
        source, [Row(n, cells[labelled : size + labelled]) for n, cells in rows], delimiter
    )
    across = [cell for cell in header.cells if cell][-size:] if header else None
    down = [row.cells[0] for row in rows] if labelled else None
    matrix = matrix[
        np.ix_(_order(source, down or across, ids), _order(source, across or down, ids))
    ]
    corner = interpret(header.cells[0], _LEG_COLUMNS) if header and labelled else None
    if corner and corner.meaning in ("time", "distance"):
        return {corner.meaning: matrix * corner.scale}
    return {"either": matrix}


def _order(source: Source, labels: list[str] | None, ids: list[str]) -> Any:
    position = {label: index for index, label in enumerate(labels or ids)}
    if missing := [stop for stop in ids if stop not in position]:
        raise source.error(None, f"no row or column is labelled with the stop id '{missing[0]}'")
    return [position[stop] for stop in ids]


def _values(source: Source, rows: list[Row], delimiter: str) -> Numbers:
    if delimiter == ",":
        try:  # Plain numbers, as programs write them, need no judgement.
            matrix = np.array([[cell or "inf" for cell in row.cells] for row in rows], dtype=float)
            return np.where(np.isnan(matrix), np.inf, matrix)
        except ValueError:
            pass
    distinct = {cell for row in rows for cell in row.cells}
    style, values = NumberStyle(distinct, delimiter), {}
    for cell in distinct:
        try:
            values[cell] = _entry(cell, style)
        except ValueError as error:
            number = next(row.number for row in rows if cell in row.cells)
            raise source.error(number, error, unit="row") from None
    return np.array([[values[cell] for cell in row.cells] for row in rows])


def _entry(cell: str, style: NumberStyle) -> float:
    return np.inf if cell.lower() in _FORBIDDEN else style.parse(cell)
