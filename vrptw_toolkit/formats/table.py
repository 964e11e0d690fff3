"""A planner's table of stops: CSV, TSV or xlsx."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from vrptw_toolkit.formats.columns import Synonyms, Vocabulary, interpret
from vrptw_toolkit.formats.grid import find_grid
from vrptw_toolkit.formats.moments import TimeStyle, clock_minutes
from vrptw_toolkit.formats.sheet import Sheet
from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.formats.vocabulary import STOP_COLUMNS
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import MAX_STOPS, Instance, StopError

_YES = {"1", "x", "y", "yes", "true", "depot"}
_ASSUMED_KMH = 50.0
_MOST_LINES = 1_100_000  # A spreadsheet may save a whole sheet of empty rows.


class Table:
    """CSV, TSV or xlsx, with a header and one row for each stop."""

    last_resort = True  # Other formats have lines that could pass for a header.

    def recognises(self, source: Source) -> bool:
        return bool(StopTable(source).meanings)

    def read(self, source: Source) -> Instance:
        return StopTable(source).instance()


class StopTable:
    """A table of stops, which a variant's format may give further `columns` of text.

    Those map each meaning to its headings: in lower case, without punctuation, space-separated.
    """

    def __init__(self, source: Source, columns: Synonyms | None = None) -> None:
        self._source, self._own = source, columns or {}
        self._synonyms = {**self._own, **STOP_COLUMNS}
        self._grid = find_grid(source, _header_score)
        self.meanings = _meanings(self._grid.header.cells, self._synonyms) if self._grid else set()
        """Of the columns that the header names. Empty if the file is no table of stops."""

    def text(self, meaning: str) -> list[str]:
        """A column's cells by node, so with the depot first. All blank if the table lacks it."""
        cells = self._sheet.text(meaning)
        return [cells[index] for index in self._order]

    def error(self, node: int, cause: object) -> InputError:
        """An error that names the file and the node's row."""
        return self._sheet.error(self._order[node], cause)

    def instance(self, **changes: Any) -> Instance:
        """The stops, with some keywords of `Instance` added or replaced."""
        sheet = self._sheet
        windows, style = _windows(sheet)
        columns = {
            "ids": _ids(sheet),
            "names": sheet.text("name") if "name" in sheet else None,
            "coordinates": _positions(sheet),
            "demand": sheet.numbers("demand", 0.0),
            "service": sheet.numbers("service", 0.0, lambda cell: _duration(sheet, cell)),
            **windows,
        }
        fields: dict[str, Any] = {
            key: None if column is None else [column[index] for index in self._order]
            for key, column in columns.items()
        }
        depot, reason = self._depot_row
        fields |= {"name": self._source.path.stem, "time_style": style.name, "depot_row": depot}
        fields |= {"geographic": "lat" in sheet, "notes": _notes(sheet, style, depot, reason)}
        _require_options(sheet, fields)
        try:
            return Instance(**fields | changes)
        except StopError as error:
            raise self.error(error.node, error.cause) from None
        except InputError as error:
            raise self._source.error(None, error) from None

    @cached_property
    def _sheet(self) -> Sheet:
        assert self._grid is not None
        self._source.require_lines(_MOST_LINES)
        sheet = Sheet(self._source, self._grid, self._synonyms, MAX_STOPS + 1, self._own)
        if not sheet.rows:
            raise self._source.error(None, "the table has no rows: it needs at least the depot")
        if {sheet.text(key)[-1].lower().strip(":") for key in ("id", "name")} & {"total", "sum"}:
            raise sheet.error(len(sheet.rows) - 1, "it is a row of totals, not a stop: delete it")
        return sheet

    @cached_property
    def _depot_row(self) -> tuple[int, str]:
        return _depot(self._sheet)

    @cached_property
    def _order(self) -> list[int]:
        """By node, the index of its row."""
        depot, _ = self._depot_row
        return [depot, *(index for index in range(len(self._sheet.rows)) if index != depot)]


def _meanings(cells: list[str], synonyms: Vocabulary) -> set[str]:
    return {heading.meaning for cell in cells[:200] if (heading := interpret(cell, synonyms))}


def _header_score(cells: list[str]) -> int:
    found = len(_meanings(cells, STOP_COLUMNS))
    return found if found >= 2 else 0


def _ids(sheet: Sheet) -> list[str | int]:
    if "id" not in sheet:
        names = sheet.text("name")
        return list(names if all(names) and len(set(names)) == len(names) else range(len(names)))
    ids = [str(cell) for cell in sheet.text("id")]
    if "" in ids:
        raise sheet.error(ids.index(""), "the id is blank")
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,14}", cell) for cell in ids)
    return [int(cell) if plain else cell for cell in ids]


def _depot(sheet: Sheet) -> tuple[int, str]:
    for meanings in (("depot", "type"), ("id", "name")):
        marked = sorted(
            {
                index
                for meaning in meanings
                for index, cell in enumerate(sheet.text(meaning))
                if cell.lower() in (_YES if meaning == "depot" else {"depot"})
            }
        )
        if len(marked) > 1:
            first = sheet.rows[marked[0]].number
            raise sheet.error(marked[1], f"row {first} is already the depot, and one is the limit")
        if marked:
            return marked[0], "marked so"
    return 0, "the first"


def _positions(sheet: Sheet) -> Any:
    for across, up in (("lon", "lat"), ("x", "y")):
        if (across in sheet) != (up in sheet):
            has, lacks = (across, up) if across in sheet else (up, across)
            raise sheet.source.error(None, f"there is a column for {has}, but none for {lacks}")
        if across in sheet:

            def parse(cell: str) -> float:
                return sheet.number_style.parse(cell.removesuffix("°"), ungrouped="lat" in sheet)

            reader = parse if "lat" in sheet else None
            return np.column_stack([sheet.numbers(axis, parse=reader) for axis in (across, up)])
    if not sheet.source.options.has_matrix:
        raise sheet.source.error(None, "it needs columns lat and lon, or x and y, or --matrix")
    return np.zeros((len(sheet.rows), 2))


def _windows(sheet: Sheet) -> tuple[dict[str, Any], TimeStyle]:
    ready, due = sheet.text("ready"), sheet.text("due")
    if "window" in sheet:
        if "ready" in sheet or "due" in sheet:
            raise sheet.source.error(None, "give a window column, or ready and due, but not both")
        for index, cell in enumerate(sheet.text("window")):
            ends = re.split(r"\s*(?:[-–—]|\bto\b)\s*", cell) if cell else ["", ""]
            if len(ends) != 2:
                raise sheet.error(index, f"'{cell}' is not a window such as 08:00-12:00")
            ready[index], due[index] = ends
    style = TimeStyle(ready + due, sheet.number_style.parse)
    windows = {}
    for meaning, cells, blank in (("ready", ready, 0.0), ("due", due, np.inf)):
        scale = sheet.scale(meaning) if style.name == "number" else 1.0
        windows[meaning] = sheet.numbers(meaning, blank, style.parse, cells) * scale
    return windows, style


def _duration(sheet: Sheet, cell: str) -> float:
    minutes = clock_minutes(cell)
    return sheet.number_style.parse(cell) * sheet.scale("service") if minutes is None else minutes


def _require_options(sheet: Sheet, fields: dict[str, Any]) -> None:
    """Ask for what a table cannot say, wherever a guess would change the plan."""
    options = sheet.source.options
    if any(fields["demand"]) and options.capacity is None:
        raise sheet.source.error(None, "the stops have demands, so give --capacity (or inf)")
    if fields["geographic"] and options.speed is None and not options.has_matrix:
        if np.isfinite(fields["due"]).any():
            raise sheet.source.error(None, "the stops have windows, so give --speed or --matrix")
        fields["speed"] = _ASSUMED_KMH / 60
        fields["notes"].append(f"Speed: {_ASSUMED_KMH:g} km/h is assumed, for the timetable only")


def _notes(sheet: Sheet, style: TimeStyle, depot: int, reason: str) -> list[str]:
    headings = sheet.headings()
    ignored = sheet.ignored + [
        headings.pop(axis) for axis in "xy" if "lat" in sheet and axis in sheet
    ]
    read_as = (key if text == key else f"'{text}' as {key}" for key, text in headings.items())
    notes = [
        f"Columns: {', '.join(read_as)}",
        f"Times: {style.description}",
        f"Depot: row {sheet.rows[depot].number}, which is {reason}",
    ]
    if ignored:
        notes.append(f"Warning: ignored the columns {', '.join(map(repr, ignored))}")
    blank = [
        row.number for row, cell in zip(sheet.rows, sheet.text("demand"), strict=True) if not cell
    ]
    if "demand" in sheet and (blank := [n for n in blank if n != sheet.rows[depot].number]):
        notes.append(f"Warning: a blank demand counts as 0 ({len(blank)} from row {blank[0]} on)")
    if not sheet.source.is_unicode:
        notes.append("Warning: not UTF-8, so read as Windows-1252; names may be misspelt")
    return notes
