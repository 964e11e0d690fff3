"""The columns in which stops ask things of a fleet: loads, skills, prizes and the like."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from vrptw_toolkit.formats.amounts import read_durations
from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.formats.clock import window_end
from vrptw_toolkit.formats.columns import Match
from vrptw_toolkit.formats.fleet import cells
from vrptw_toolkit.formats.fleet.hours import Clock
from vrptw_toolkit.formats.fleet.loads import (
    capacity_names,
    in_units,
    kind_of_load,
    load_columns,
    read_load,
)
from vrptw_toolkit.formats.fleet.vehicles import Fleet
from vrptw_toolkit.formats.fleet.vocabulary import NEED_COLUMNS, with_unit
from vrptw_toolkit.formats.ids import IdIndex
from vrptw_toolkit.formats.naming import Column, ignore_flag
from vrptw_toolkit.formats.quantities import says_nothing
from vrptw_toolkit.formats.sheet import Sheet
from vrptw_toolkit.formats.units import TIME
from vrptw_toolkit.formats.vocabulary import STOP_COLUMNS, has_clock_time
from vrptw_toolkit.formats.windows import End
from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.errors import InputError, suggestion

_OF_VEHICLES = "skills", "vehicle"  # They mean nothing without a table of vehicles.
_DAWN = 300  # minutes
_KEYWORDS = {"vehicle": "only_vehicles", "late cost": "late_cost"}


class Needs:
    """Without vehicles, a table may have these headings for ends of its own. So a column then
    counts only under its exact name, and if all its cells can be read."""

    def __init__(self, sheet: Sheet, fleet: Fleet | None, clock: Clock, depots: list[int]) -> None:
        self._sheet, self._fleet, self._clock, self._depots = sheet, fleet, clock, depots
        self.columns: dict[str, Any] = {}  # by keyword of `Instance`, and then by row
        self.loads: dict[str, Numbers] = {}  # by unit. The first is the demand.
        self.collect: dict[str, Numbers] = {}
        self.notes: list[str] = []

    def read(self) -> None:
        sheet = self._sheet
        readers: dict[str, Callable[[], Any]] = {
            "skills": self._skills,
            "vehicle": self._vehicles,
            "prize": lambda: cells.prices(sheet, "prize", math.inf),
            "priority": lambda: cells.figures(sheet, "priority", 0.0),
            "late cost": lambda: cells.prices(sheet, "late cost", math.inf),
            "release": self._release,
            "setup": self._setup,
        }
        if self._fleet:
            self._read_loads(self._fleet)
        else:
            readers["collect"] = self._collect
        for meaning, reader in readers.items():
            column = self._column(meaning)
            if column and (values := self._attempt(meaning, column, reader)) is not None:
                self.columns[_KEYWORDS.get(meaning, meaning)] = values
        if "collect" in self.columns:
            self.collect = {"": self.columns.pop("collect")}
        if "priority" in self.columns:
            self.notes.append("Priority: every stop is optional, and higher numbers come first")
        self._note_depots()

    def _column(self, meaning: str) -> Column | None:
        sheet = self._sheet
        found = sheet.spare(NEED_COLUMNS, meaning, claimed=bool(self._fleet))
        column = max(found, key=lambda column: column.heading.match, default=None)
        if column is None:
            return None
        filled = [cell for cell in sheet.cells_at(column.place) if not says_nothing(cell)]
        is_chosen = column.heading.match == Match.CHOSEN
        if meaning in _OF_VEHICLES and not self._fleet:
            cause = f"{sheet.label(column.place)!r} is read only beside vehicles: give --fleet"
            if is_chosen:
                raise sheet.source.error(None, cause)
            if filled and column.heading.match > Match.WORDS:
                self.notes.append(f"Warning: {cause}")
            return None
        if not (is_chosen or self._fleet or (filled and column.heading.match > Match.WORDS)):
            return None
        heading = sheet.header.cells[column.place]
        return with_unit(column, heading, TIME) if meaning == "late cost" else column

    def _attempt(self, meaning: str, column: Column, reader: Callable[[], Any]) -> Any:
        sheet = self._sheet
        sheet.add(meaning, column, textual=meaning in (*_OF_VEHICLES, "release"))
        try:
            return reader()
        except InputError as error:
            has_figures = any(re.match(r"-?\d", cell) for cell in sheet.raw(meaning))
            is_in_words = meaning == "priority" and not has_figures  # "High" ranks nothing.
            if column.heading.match == Match.CHOSEN or (self._fleet and not is_in_words):
                raise
            sheet.drop(meaning)
            cause = str(error).removeprefix(f"{sheet.source.path}, ")
            label = sheet.label(column.place)
            self.notes.append(
                f"{CAUTION if has_figures else 'Warning: '}the column {label!r} was not used "
                f"({cause}): correct it, or give {ignore_flag(label)}"
            )
            return None

    def _read_loads(self, fleet: Fleet) -> None:
        sheet, names = self._sheet, capacity_names(fleet.vehicles)
        demands = load_columns(sheet, "demand", STOP_COLUMNS, names)
        if sheet.match("demand") == Match.CHOSEN:  # The user has settled which column is meant.
            kinds = {*map(kind_of_load, names)}
            for load in demands[1:]:
                if (
                    sheet.match(load.meaning) < Match.CHOSEN
                    and kind_of_load(load.name) not in kinds
                ):
                    sheet.drop(load.meaning)
            demands = [load for load in demands if load.meaning in sheet]
        collected = load_columns(sheet, "collect", NEED_COLUMNS)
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

    def _collect(self) -> Numbers:
        """Without vehicles there is one capacity, in the unit of the demand."""
        sheet = self._sheet
        load, unit = read_load(sheet, "collect"), read_load(sheet, "demand").name
        cells.refuse_negative(sheet, "collect", load.amounts)
        if load.amounts.any() and sheet.source.options.capacity is None:
            raise sheet.source.error(None, "the stops have loads to collect, so give --capacity")
        return in_units(sheet, [load], [unit])[unit].amounts

    def _skills(self) -> list[list[str]]:
        assert self._fleet
        known = {skill.lower(): skill for it in self._fleet.vehicles for skill in it.skills}
        return [
            [
                known.get(word, word)
                for phrase in cells.phrases(cell.lower())
                for word in ([phrase] if phrase in known else phrase.split())
            ]
            for cell in self._sheet.text("skills")
        ]

    def _vehicles(self) -> list[list[str]]:
        fleet = self._fleet
        assert fleet
        ids = [str(vehicle.id) for vehicle in fleet.vehicles]
        by_id = IdIndex(ids)

        def find(wanted: str) -> list[str]:
            return fleet.named(wanted) if (at := by_id.find(wanted)) is None else [ids[at]]

        found: dict[str, list[str]] = {}
        column = self._sheet.text("vehicle")
        for index, cell in enumerate(column):
            if cell not in found:
                found[cell] = find(cell)
                for part in [] if found[cell] or cell.lower() == "any" else cells.phrases(cell):
                    if not find(part):
                        cause = f"there is no vehicle '{part}': {suggestion(part, ids)}"
                        raise self._sheet.error(index, cause)
                    found[cell] += find(part)
        return [found[cell] for cell in column]

    def _release(self) -> Numbers:
        times = [*map(window_end, self._sheet.text("release"))]
        ends = End("release", times), End("release", [""] * len(times))
        style = self._clock.style, self._clock.is_settled
        try:
            return self._clock.read(self._sheet, ends, "the release")[0]
        except InputError:
            self._clock.style, self._clock.is_settled = style
            raise

    def _setup(self) -> Numbers:
        in_seconds = self._clock.notation in ("seconds", "unix")
        minutes = read_durations(self._sheet, "setup", beside_seconds=in_seconds)
        cells.refuse_negative(self._sheet, "setup", minutes)
        is_guess = not self._fleet and self._sheet.match("setup") < Match.CHOSEN
        for index, cell in enumerate(self._sheet.text("setup") if is_guess else ()):
            if minutes[index] >= _DAWN and has_clock_time(cell):
                raise self._sheet.cell_error(index, "setup", f"'{cell}' looks like a time of day")
        return minutes

    def _note_depots(self) -> None:
        """A depot's window is always hard, and its time is its service."""
        for meaning in ("skills", "vehicle", "late cost", "release", "setup"):
            if (values := self.columns.get(_KEYWORDS.get(meaning, meaning))) is None:
                continue
            blank = math.inf if meaning == "late cost" else 0.0
            for row in self._depots:
                if values[row] and values[row] != blank:
                    place = self._sheet.describe(self._sheet.rows[row])
                    self.notes.append(f"Warning: row {place} is a depot: its {meaning} is not used")
                values[row] = [] if meaning in _OF_VEHICLES else blank
