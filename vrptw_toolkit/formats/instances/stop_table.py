"""A planner's table of stops: CSV, TSV or xlsx."""

from functools import cached_property
from typing import Any

import numpy as np

from vrptw_toolkit.cells.headings import Synonyms
from vrptw_toolkit.cells.ids import ROW_COLUMN, IdIndex
from vrptw_toolkit.cells.units import Unit
from vrptw_toolkit.formats.fleet.bases import settle_bases
from vrptw_toolkit.formats.fleet.cells import added_columns
from vrptw_toolkit.formats.fleet.day import FleetDay
from vrptw_toolkit.formats.fleet.days import with_days
from vrptw_toolkit.formats.fleet.given import Found, find_fleet, name_columns, read_fleet
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.instances.stop_header import StopHeader
from vrptw_toolkit.formats.instances.stop_rows import StopRows, ids_of
from vrptw_toolkit.formats.io.source import Source
from vrptw_toolkit.formats.judging.doubts import doubt_notes
from vrptw_toolkit.formats.stops.amounts import read_durations, read_loads, require_clear_unit
from vrptw_toolkit.formats.stops.depot import Depot, job_cautions
from vrptw_toolkit.formats.stops.facilities import require_facility_columns
from vrptw_toolkit.formats.stops.misplaced import check_positions
from vrptw_toolkit.formats.stops.positions import read_positions
from vrptw_toolkit.formats.stops.totals import total_rows
from vrptw_toolkit.formats.stops.windows import Windows, choose_columns, read_windows
from vrptw_toolkit.formats.table.details import details_of, ignored_note
from vrptw_toolkit.formats.table.naming import ignore_flag
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.instance import Instance, StopError
from vrptw_toolkit.model.limits import MAX_STOPS
from vrptw_toolkit.model.wording import plural

_ASSUMED_KMH = 50.0
_TRAVEL_FLAGS = "--speed or --matrix, or --roads for real streets"
_MOST_LINES = 1_100_000  # A spreadsheet may save a whole sheet of empty rows.


class Table:
    """CSV, TSV or xlsx, with a header and one row for each stop."""

    last_resort = True  # Other formats have lines that could pass for a header.

    def recognises(self, source: Source) -> bool:
        return StopHeader(source).grid is not None

    def read(self, source: Source) -> Instance:
        return StopTable(source, fleets=True).instance()


class StopTable:
    """A table of stops, which a variant's format may give further `columns` of text.

    Those map each meaning to its headings: in lower case, without punctuation, space-separated.
    With `fleets`, columns such as `prize` are read even where there is no table of vehicles.
    With `requests`, a pickup and its delivery share a `request` and have those words as their
    `type`, however the table pairs them.
    """

    def __init__(
        self,
        source: Source,
        columns: Synonyms | None = None,
        *,
        fleets: bool = False,
        requests: bool = False,
    ) -> None:
        self._reads_needs, self._reads_requests = fleets, requests
        self._source, self._own = source, columns or {}
        self._header = StopHeader(source)
        self._vocabulary = self._header.vocabulary(self._own, requests=requests)
        self.meanings = self._header.meanings(self._vocabulary)
        """Of the columns that the header names. Empty if the file is no table of stops."""

    def has_requests(self) -> bool:
        """Whether it has a `request`: by its headings, by its cells or by the user's word."""
        return self._header.may_pair(self._vocabulary) and "request" in self._rows.sheet

    def text(self, meaning: str) -> list[str]:
        """A column's cells by node, so with a depot first. All blank if the table lacks it."""
        cells = self._rows.sheet.text(meaning)
        return [cells[index] for index in self._order]

    def node(self, stop_id: str) -> int | None:
        """The node with that id, even if a spreadsheet has dropped its leading zeros."""
        return self._nodes.find(stop_id)

    def error(self, node: int, cause: object) -> InputError:
        """An error that names the file and the node's row."""
        return self._rows.sheet.error(self._order[node], cause)

    def instance(self, **changes: Any) -> Instance:
        """The stops, with some keywords of `Instance` added or replaced."""
        self._named.require_valid_choices()  # Not before now: another format may know the meaning.
        sheet, rows = self._rows.sheet, self._rows
        depot, fleet, ids = rows.depot.row, rows.fleet, ids_of(sheet)
        if "request" in sheet and not (self._reads_requests or self._own):
            raise self._source.error(None, "it has requests, which need the plugin pdptw")
        positions = read_positions(sheet)
        check_positions(sheet, positions)
        windows = read_windows(sheet, depot, geographic=positions.geographic)
        demand, unit = read_loads(sheet, "demand")
        service = read_durations(sheet, "service")
        require_clear_unit(sheet, "service", service, windows.notation)
        service += read_durations(sheet, "pickup service")
        by_row: dict[str, Any] = {
            "ids": ids,
            "names": sheet.text("name") if "name" in sheet else None,
            "coordinates": positions.points,
            "demand": demand,
            "service": service,
            "ready": windows.ready,
            "due": windows.due,
            "windows": windows.several,
        }
        day = FleetDay(sheet, fleet, windows, rows.depot, geographic=positions.geographic)
        if fleet:
            settle_bases(fleet, rows.bases, ids)
        by_row |= day.read(demand, rows.collections) if fleet or self._reads_needs else {}
        if rows.origins:
            by_row["only_vehicles"] = rows.narrow(by_row.get("only_vehicles"))
        by_row["columns"] = sheet.others("type") | added_columns(sheet, "stops", [*map(str, ids)])
        by_row["details"] = details_of(sheet, self._telling_types())
        if facilities := rows.depot.facilities:
            require_facility_columns(sheet)
            by_row["facility"] = np.isin(np.arange(len(ids)), facilities) * 1.0
        if rows.depot.others:
            by_row["columns"] |= {ROW_COLUMN: [row.number for row in sheet.rows]}
        fields = {key: self._by_node(column) for key, column in by_row.items()} | day.settings()
        fields |= {"name": self._source.path.stem, "depot_row": depot}
        if fields["time_style"] != windows.style:
            windows = windows._replace(description="by the clock, though no stop has a window")
        notes = self._notes(windows, None if fleet else unit) + day.notes()
        fields |= {"geographic": positions.geographic, "notes": notes}
        _require_options(sheet, fields, fleet, has_loads=bool(demand.any()))
        if "demand" not in changes:
            day.require_capacity_used(float(np.abs(demand).sum()))
        try:
            instance = Instance(**fields | changes)
        except StopError as error:
            is_misjudged = error.node == 0 and demand[depot] and rows.depot.reason == "the first"
            hint = ". If another row is the depot, give --depot NAME" if is_misjudged else ""
            raise self.error(error.node, error.cause + hint) from None
        except InputError as error:
            raise self._source.error(None, error) from None
        try:
            return with_days(instance, sheet, fleet, self._order, windows.weekly)
        except StopError as error:
            raise self.error(error.node, error.cause) from None

    def _telling_types(self) -> list[int]:
        """The place of a `type` column that says more than which rows are depots."""
        depots = self._rows.depot.row, *self._rows.depot.others
        types = {cell for row, cell in enumerate(self._rows.sheet.raw("type")) if row not in depots}
        is_telling = len(types) > 1 and self._rows.sheet.match("type") and not self._own
        return [self._rows.sheet.place("type")] if is_telling else []

    def _by_node(self, column: Any) -> Any:
        if isinstance(column, dict):
            return {key: self._by_node(own) for key, own in column.items()}
        return None if column is None else [column[index] for index in self._order]

    @cached_property
    def _found(self) -> Found:
        return find_fleet(self._source, self._header.grid)

    @cached_property
    def _named(self) -> Sheet:
        assert self._header.grid is not None
        self._header.require_one_sheet()
        if not self._source.is_workbook:
            self._source.require_lines(_MOST_LINES)
        vehicles = self._found.vehicles
        is_whole = self._reads_needs or vehicles is not None
        sheet = Sheet(
            self._source,
            self._header.grid,
            {name: it for name, it in self._vocabulary.items() if is_whole or it.is_basic},
            MAX_STOPS + 1,
            choices=self._found.choices,
            asides=total_rows,
            repeatable=["demand", "collect"] if vehicles is not None else [],
        )
        if (survey := self._source.options.survey) is not None:
            survey["stops"] = sheet
        if not sheet.rows:
            raise self._source.error(None, "the table has no rows: it needs at least the depot")
        name_columns(sheet, vehicles)
        choose_columns(sheet, "window", "ready", "due")
        return sheet

    @cached_property
    def _rows(self) -> StopRows:
        sheet, vehicles = self._named, self._found.vehicles
        fleet = None if vehicles is None else read_fleet(self._source, vehicles)
        return StopRows(sheet, fleet, self._own)

    @cached_property
    def _order(self) -> list[int]:
        """By node, the index of its row."""
        first, others = self._rows.depot.row, self._rows.depot.others
        return [first, *sorted(set(range(len(self._rows.sheet.rows))) - {first, *others}), *others]

    @cached_property
    def _nodes(self) -> IdIndex:
        ids = ids_of(self._rows.sheet)
        return IdIndex([ids[index] for index in self._order])

    def _notes(self, windows: Windows, unit: Unit | None) -> list[str]:
        sheet, depot, grid = self._rows.sheet, self._rows.depot, self._header.grid
        notes = [
            f"Columns: {sheet.reading(with_units=bool(self._rows.fleet))}",
            f"Times: {windows.description}",
            *self._rows.notes,
        ]
        if depot.facilities:
            notes.append(f"Facilities: {plural(len(depot.facilities), 'row')}, by the type")
        unread = [name for name in self._header.other_sheets if name != self._found.sheet]
        if grid and unread:
            others = ", ".join(map(repr, unread))
            notes.append(f"Sheet: {grid.sheet!r}, and not {others} (--sheet chooses)")
        if unit:
            notes.append(f"Loads: in {unit.symbol}, as the capacity must be")
        if sheet.left_out:
            notes.append(f"Totals: left out row {', '.join(map(sheet.describe, sheet.left_out))}")
        notes += job_cautions(sheet, depot, windows.ready, windows.due)
        notes += ignored_note(sheet) + doubt_notes(sheet, has_fleet=bool(self._rows.fleet))
        return notes + _warnings(sheet, depot) + list(self._found.notes)


def _require_options(
    sheet: Sheet, fields: dict[str, Any], fleet: FleetTable | None, *, has_loads: bool
) -> None:
    """Ask for what a table cannot say, wherever a guess would change the plan."""
    options = sheet.source.options
    if has_loads and options.capacity is None and not fleet:
        flag = ignore_flag(sheet.headings()["demand"])
        cause = f"the stops have demands, so give --capacity (or inf), --fleet, or {flag}"
        raise sheet.source.error(None, cause)
    has_speeds = fleet and all(vehicle.speed for vehicle in fleet.vehicles)
    if (
        fields["geographic"]
        and options.speed is None
        and not (sheet.source.legs_from or has_speeds)
    ):
        if np.isfinite(fields["due"]).any():
            raise sheet.source.error(None, f"the stops have windows, so give {_TRAVEL_FLAGS}")
        if fleet and fleet.depends_on_time:
            cause = f"the vehicles have hours to keep or to pay for, so give {_TRAVEL_FLAGS}"
            raise sheet.source.error(None, cause)
        fields["speed"] = _ASSUMED_KMH / 60
        fields["notes"].append(f"Speed: {_ASSUMED_KMH:g} km/h is assumed, for the timetable only")


def _warnings(sheet: Sheet, depot: Depot) -> list[str]:
    loads = enumerate(sheet.text("demand") if "demand" in sheet else ())
    notes = []
    # A stop may have another kind of load instead.
    others = [
        sheet.text(key) for key in sheet.headings() if key.startswith(("demand #", "collect"))
    ]
    idle = (index for index, cell in loads if not (cell or any(it[index] for it in others)))
    depots = depot.row, *depot.others
    if blank := [sheet.rows[index].number for index in idle if index not in depots]:
        notes.append(f"Warning: a blank demand counts as 0 ({len(blank)} from row {blank[0]} on)")
    notes += sheet.unread_notes(depots)
    if not (sheet.source.is_workbook or sheet.source.is_unicode):
        notes.append("Warning: not UTF-8, so read as Windows-1252; names may be misspelt")
    return notes
