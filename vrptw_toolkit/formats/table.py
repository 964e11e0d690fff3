"""A planner's table of stops: CSV, TSV or xlsx."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from vrptw_toolkit.formats.amounts import read_durations, read_loads
from vrptw_toolkit.formats.columns import Match, Synonyms
from vrptw_toolkit.formats.depot import Depot, find_depot
from vrptw_toolkit.formats.ids import IdIndex
from vrptw_toolkit.formats.misplaced import check_positions
from vrptw_toolkit.formats.naming import ignore_flag, require_valid
from vrptw_toolkit.formats.positions import read_positions
from vrptw_toolkit.formats.sheet import Sheet
from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.formats.stop_header import StopHeader
from vrptw_toolkit.formats.totals import total_rows
from vrptw_toolkit.formats.units import Unit
from vrptw_toolkit.formats.unused import require_capacity_used, unused_notes
from vrptw_toolkit.formats.vocabulary import STOP_COLUMNS
from vrptw_toolkit.formats.windows import Windows, read_windows
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import MAX_STOPS, Instance, StopError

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
        self._vocabulary = {**self._own, **STOP_COLUMNS}
        self._header = StopHeader(source)
        self.meanings = self._header.meanings(self._vocabulary)
        """Of the columns that the header names. Empty if the file is no table of stops."""

    def text(self, meaning: str) -> list[str]:
        """A column's cells by node, so with the depot first. All blank if the table lacks it."""
        cells = self._sheet.text(meaning)
        return [cells[index] for index in self._order]

    def node(self, stop_id: str) -> int | None:
        """The node with that id, even if a spreadsheet has dropped its leading zeros."""
        return self._nodes.find(stop_id)

    def error(self, node: int, cause: object) -> InputError:
        """An error that names the file and the node's row."""
        return self._sheet.error(self._order[node], cause)

    def instance(self, **changes: Any) -> Instance:
        """The stops, with some keywords of `Instance` added or replaced."""
        self._require_valid_choices()
        sheet, depot = self._sheet, self._depot.row
        positions = read_positions(sheet)
        check_positions(sheet, positions)
        windows = read_windows(sheet, depot, geographic=positions.geographic)
        demand, unit = read_loads(sheet, "demand")
        in_seconds = windows.notation in ("seconds", "unix")
        columns = {
            "ids": _ids(sheet),
            "names": sheet.text("name") if "name" in sheet else None,
            "coordinates": positions.points,
            "demand": demand,
            "service": read_durations(sheet, "service", beside_seconds=in_seconds),
            "ready": windows.ready,
            "due": windows.due,
        }
        fields: dict[str, Any] = {
            key: None if column is None else [column[index] for index in self._order]
            for key, column in columns.items()
        }
        fields |= {"name": self._source.path.stem, "time_style": windows.style, "depot_row": depot}
        fields |= {"geographic": positions.geographic, "notes": self._notes(windows, unit)}
        fields["columns"] = {
            heading: [cells[index] for index in self._order]
            for heading, cells in sheet.others("type").items()
        }
        _require_options(sheet, fields)
        if "demand" not in changes:
            require_capacity_used(sheet, float(np.abs(demand).sum()))
        try:
            return Instance(**fields | changes)
        except StopError as error:
            is_misjudged = error.node == 0 and demand[depot] and self._depot.reason == "the first"
            hint = ". If another row is the depot, give --depot NAME" if is_misjudged else ""
            raise self.error(error.node, error.cause + hint) from None
        except InputError as error:
            raise self._source.error(None, error) from None

    @cached_property
    def _sheet(self) -> Sheet:
        assert self._header.grid is not None
        self._header.require_one_sheet()
        if not self._source.is_workbook:
            self._source.require_lines(_MOST_LINES)
        sheet = Sheet(
            self._source,
            self._header.grid,
            self._vocabulary,
            MAX_STOPS + 1,
            self._own,
            choices=self._header.choices,
            asides=total_rows,
        )
        if not sheet.rows:
            raise self._source.error(None, "the table has no rows: it needs at least the depot")
        return sheet

    @cached_property
    def _depot(self) -> Depot:
        return find_depot(self._sheet, self._own)

    @cached_property
    def _order(self) -> list[int]:
        """By node, the index of its row."""
        depot = self._depot.row
        return [depot, *(index for index in range(len(self._sheet.rows)) if index != depot)]

    @cached_property
    def _nodes(self) -> IdIndex:
        ids = _ids(self._sheet)
        return IdIndex([ids[index] for index in self._order])

    def _require_valid_choices(self) -> None:
        """Not before now, as another format may know a meaning that this one does not."""
        assert self._header.grid is not None
        header = self._header.grid.header
        try:
            require_valid(self._header.choices, header.cells, self._vocabulary)
        except ValueError as error:
            raise self._source.error(header.number, error, unit="row") from None

    def _notes(self, windows: Windows, unit: Unit | None) -> list[str]:
        sheet, depot, grid = self._sheet, self._depot, self._header.grid
        headings = sheet.headings().items()
        read_as = (key if text == key else f"{text!r} as {key}" for key, text in headings)
        notes = [
            f"Columns: {', '.join(read_as)}",
            f"Times: {windows.description}",
            f"Depot: row {sheet.rows[depot.row].number}, which is {depot.reason}",
        ]
        if grid and self._header.other_sheets:
            others = ", ".join(map(repr, self._header.other_sheets))
            notes.append(f"Sheet: {grid.sheet!r}, and not {others} (--sheet chooses)")
        if unit:
            notes.append(f"Loads: in {unit.symbol}, as the capacity must be")
        if sheet.left_out:
            notes.append(f"Totals: left out row {', '.join(map(sheet.describe, sheet.left_out))}")
        if depot.doubt:
            notes.append(f"Warning: {depot.doubt}")
        return notes + unused_notes(sheet) + _warnings(sheet, depot.row)


def _ids(sheet: Sheet) -> list[str | int]:
    if "id" not in sheet:
        names = sheet.text("name")
        serve = sheet.match("name") > Match.WORDS and all(names) and len(set(names)) == len(names)
        return list(names if serve else range(len(names)))
    ids = [str(cell) for cell in sheet.text("id")]
    if "" in ids:
        raise sheet.error(ids.index(""), "the id is blank")
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,14}", cell) for cell in ids)
    return [int(cell) if plain else cell for cell in ids]


def _require_options(sheet: Sheet, fields: dict[str, Any]) -> None:
    """Ask for what a table cannot say, wherever a guess would change the plan."""
    options = sheet.source.options
    if any(fields["demand"]) and options.capacity is None:
        flag = ignore_flag(sheet.headings()["demand"])
        cause = f"the stops have demands, so give --capacity (or inf), or {flag}"
        raise sheet.source.error(None, cause)
    if fields["geographic"] and options.speed is None and not options.has_matrix:
        if np.isfinite(fields["due"]).any():
            raise sheet.source.error(None, "the stops have windows, so give --speed or --matrix")
        fields["speed"] = _ASSUMED_KMH / 60
        fields["notes"].append(f"Speed: {_ASSUMED_KMH:g} km/h is assumed, for the timetable only")


def _warnings(sheet: Sheet, depot: int) -> list[str]:
    loads = enumerate(sheet.text("demand") if "demand" in sheet else ())
    notes = []
    if blank := [sheet.rows[index].number for index, cell in loads if not cell and index != depot]:
        notes.append(f"Warning: a blank demand counts as 0 ({len(blank)} from row {blank[0]} on)")
    if not (sheet.source.is_workbook or sheet.source.is_unicode):
        notes.append("Warning: not UTF-8, so read as Windows-1252; names may be misspelt")
    return notes
