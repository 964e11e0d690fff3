"""The columns in which stops ask things of a fleet: loads, skills, prizes and the like."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from vrptw_toolkit.cells.clock import window_end
from vrptw_toolkit.cells.headings import Match
from vrptw_toolkit.cells.sorts import has_clock_time
from vrptw_toolkit.cells.words import ranks
from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.formats.fleet import cells
from vrptw_toolkit.formats.fleet.access import read_skills, read_vehicles
from vrptw_toolkit.formats.fleet.hours import TimeBase
from vrptw_toolkit.formats.fleet.loads import (
    capacity_names,
    in_units,
    kind_of_load,
    load_columns,
    read_load,
)
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.stops.amounts import require_clear_unit
from vrptw_toolkit.formats.stops.unused import may_be_load
from vrptw_toolkit.formats.stops.windows import End
from vrptw_toolkit.formats.table.naming import ignore_flag
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.coercion.arrays import Numbers
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.columns import DECLARED
from vrptw_toolkit.model.instance.stop_column import StopColumn, Value

_DAWN = 300  # minutes


class OptionalColumns:
    """Without vehicles, a table may have these headings for ends of its own. So a column then
    counts only under its exact name, and if all its cells can be read."""

    def __init__(
        self, sheet: Sheet, fleet: FleetTable | None, clock: TimeBase, depots: list[int]
    ) -> None:
        self._sheet, self._fleet, self._clock, self._depots = sheet, fleet, clock, depots
        self.columns: dict[str, Any] = {}  # by keyword of `Instance`, and then by row
        self.loads: dict[str, Numbers] = {}  # by unit. The first is the demand.
        self.collect: dict[str, Numbers] = {}
        self.notes: list[str] = []

    def read(self) -> None:
        if self._fleet:
            self._read_loads(self._fleet)
        for it in (it for it in DECLARED.values() if it.is_read):
            if (values := self._attempt(it.meaning, it.value, partial(self._read, it))) is not None:
                self.columns[it.name] = values
        if self._fleet:
            skills = read_skills(self._sheet, self._fleet)
            self.columns |= (
                {"skills": skills} if any(map(self._sheet.keys_of, ("skills", "needs"))) else {}
            )
        if not self._fleet:
            self._refuse_without_vehicles("needs")
            collect = self._attempt("collect", Value.NUMBER, self._collect)
            self.collect = {} if collect is None else {"": collect}
        found = [DECLARED[name] for name in self.columns]
        self.notes += [column.note for column in found if column.note]
        for column in found:
            if column.clears_depots:
                self._clear_depots(column)

    def _read(self, column: StopColumn) -> Any:
        match column.value:
            case Value.MOMENT:
                return self._moments(column.meaning, column.blank)
            case Value.DURATION:
                return self._durations(column.meaning, column.blank)
            case Value.RANK if self._is_limited(column) and (
                known := ranks(set(self._sheet.text(column.meaning)))
            ):
                values = np.array([known[cell] for cell in self._sheet.text(column.meaning)])
                values[self._depots] = 0
                return values
            case Value.NUMBER | Value.RANK | Value.PRICE | Value.PRICE_PER_MINUTE:
                return cells.figures(self._sheet, column.meaning, column.blank)
            case Value.VEHICLES if self._fleet:
                return read_vehicles(self._sheet, column.meaning, self._fleet)

    def _is_limited(self, column: StopColumn) -> bool:
        """Whether the vehicles may be too few. Otherwise words such as "High" rank nothing."""
        is_chosen = self._sheet.match(column.meaning) == Match.CHOSEN
        return bool(self._fleet or is_chosen or getattr(self._sheet.source, "vehicles", None))

    def _attempt(self, meaning: str, value: Value, reader: Callable[[], Any]) -> Any:
        sheet = self._sheet
        if value.is_list and not self._fleet:
            self._refuse_without_vehicles(meaning)
        if not sheet.keys_of(meaning) or value is Value.SKILLS:
            return None
        try:
            return reader()
        except InputError as error:
            has_figures = any(re.match(r"-?\d", cell) for cell in sheet.raw(meaning))
            is_in_words = value is Value.RANK and not has_figures
            if sheet.match(meaning) == Match.CHOSEN or (self._fleet and not is_in_words):
                raise
            label = sheet.headings()[meaning]
            is_serious = has_figures or (self._fleet and len(set(sheet.raw(meaning)[1:])) > 1)
            sheet.drop(meaning)
            cause = str(error).removeprefix(f"{sheet.source.path}, ")
            self.notes.append(
                f"{CAUTION if is_serious else 'Warning: '}the column {label!r} was not used "
                f"({cause}): correct it, or give {ignore_flag(label)}"
            )
            return None

    def _refuse_without_vehicles(self, meaning: str) -> None:
        sheet = self._sheet
        if meaning not in sheet.vocabulary or not sheet.vocabulary[meaning].value:
            return
        for column in [
            *map(sheet.column, sheet.keys_of(meaning)),
            *sheet.spare(meaning, claimed=False),
        ]:
            cause = f"{sheet.label(column.place)!r} is read only beside vehicles: give --fleet"
            if column.heading.match == Match.CHOSEN:
                raise sheet.source.error(None, cause)
            if sheet.filled(column.place) and column.heading.match > Match.WORDS:
                self.notes.append(f"Warning: {cause}")

    def _read_loads(self, fleet: FleetTable) -> None:
        sheet, names = self._sheet, capacity_names(fleet.vehicles)
        demands = load_columns(sheet, "demand")
        if sheet.match("demand") == Match.CHOSEN:  # The user has settled which column is meant.
            kinds = {*map(kind_of_load, names)}
            for load in demands[1:]:
                if (
                    sheet.match(load.meaning) < Match.CHOSEN
                    and kind_of_load(load.name) not in kinds
                ):
                    sheet.drop(load.meaning)
            demands = [load for load in demands if load.meaning in sheet]
        collected = load_columns(sheet, "collect")
        for load in collected:
            cells.refuse_negative(sheet, load.meaning, load.amounts)
        has_capacity = names or any(it.capacity != math.inf for it in fleet.vehicles)
        if not has_capacity and sheet.source.options.capacity is None:
            for load in (load for load in demands + collected if load.amounts.any()):
                in_units(sheet, [load] * bool(load.name), [])
                heading = sheet.headings()[load.meaning]
                self.notes.append(f"Warning: the vehicles have no capacity to limit {heading!r}")
        if not names:  # The one capacity is in the unit of the one load.
            names = [next((it.name for it in demands[:1] + collected[:1] if it.name), "")]
            if len(demands) > 1:
                names = [""]
        self.loads = {unit: it.amounts for unit, it in in_units(sheet, demands, names).items()}
        if len(self.loads) == len(collected) == 1 and not collected[0].name:
            collected = [collected[0]._replace(name=demands[0].name)]
            names = list(self.loads)
        self.collect = {unit: it.amounts for unit, it in in_units(sheet, collected, names).items()}
        for unit in self.collect:
            self.loads.setdefault(unit, np.zeros(len(sheet.rows)))
        for name in capacity_names(fleet.vehicles):
            if name not in self.loads:
                self.notes.append(f"Warning: no stop has a load for the 'capacity {name}'")
                for place in (at for at in sheet.undecided() if may_be_load(sheet, at)):
                    sheet.doubt(place, f"demand ({name})")

    def _collect(self) -> Numbers:
        """Without vehicles there is one capacity, in the unit of the demand."""
        sheet = self._sheet
        load, unit = read_load(sheet, "collect"), read_load(sheet, "demand").name
        cells.refuse_negative(sheet, "collect", load.amounts)
        if load.amounts.any() and sheet.source.options.capacity is None:
            raise sheet.source.error(None, "the stops have loads to collect, so give --capacity")
        return in_units(sheet, [load], [unit])[unit].amounts

    def _moments(self, meaning: str, blank: float) -> Numbers:
        times = [*map(window_end, self._sheet.text(meaning))]
        ends = End(meaning, times), End(meaning, [""] * len(times))
        style = self._clock.style, self._clock.is_settled
        try:
            minutes = self._clock.read(self._sheet, ends, f"the {meaning}")[0]
        except InputError:
            self._clock.style, self._clock.is_settled = style
            raise
        return np.where([*map(bool, times)], minutes, blank)

    def _durations(self, meaning: str, blank: float) -> Numbers:
        sheet, minutes = self._sheet, cells.figures(self._sheet, meaning, blank)
        require_clear_unit(sheet, meaning, minutes, self._clock.notation)
        is_guess = not self._fleet and sheet.match(meaning) < Match.CHOSEN
        for index, cell in enumerate(sheet.text(meaning) if is_guess else ()):
            if minutes[index] >= _DAWN and has_clock_time(cell):
                raise sheet.cell_error(index, meaning, f"'{cell}' looks like a time of day")
        return minutes

    def _clear_depots(self, column: StopColumn) -> None:
        """A depot's window is always hard, and its time is its service."""
        values = self.columns[column.name]
        for row in self._depots:
            if values[row] and values[row] != column.blank:
                depot = f"row {self._sheet.describe(self._sheet.rows[row])} is a depot"
                self.notes.append(f"Warning: {depot}: its {column.meaning} is not used")
            values[row] = [] if column.value.is_list else column.blank
