"""The vehicles that a user gave, in a table or from Python, and what the flags add to them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from vrptw_toolkit.cells.quantities import folded, says_nothing
from vrptw_toolkit.cells.words import is_available, phrases
from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.formats.fleet import cells
from vrptw_toolkit.formats.fleet.breaks import read_breaks
from vrptw_toolkit.formats.fleet.hours import TimeBase
from vrptw_toolkit.formats.fleet.loads import load_columns
from vrptw_toolkit.formats.fleet.pay_and_rest import PayAndRest
from vrptw_toolkit.formats.judging.doubts import doubt_notes
from vrptw_toolkit.formats.stops.windows import window_cells
from vrptw_toolkit.formats.table.details import details_of, ignored_note
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.coercion.fields import ALWAYS, Amount
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.days import Days
from vrptw_toolkit.model.instance.shifts import shift_ids, vehicle_of
from vrptw_toolkit.model.instance.vehicles import ANYWHERE, Vehicle
from vrptw_toolkit.model.limits import MAX_STOPS
from vrptw_toolkit.model.wording import plural

_PRICES = "fixed cost", "distance cost", "time cost"
_LIMITS = "max duration", "max driving", "max distance"
_BLANKS = *((limit, math.inf) for limit in _LIMITS), *zip(_PRICES, (0.0, 1.0, 0.0), strict=True)
_LONGEST_BREAK = 480  # minutes: "12:00" was more likely meant as noon
_SHORTEST_DAY = 24  # minutes: a bare number up to this was more likely meant as hours


@dataclass
class FleetTable:
    vehicles: list[Vehicle]
    sheet: Sheet | None = None  # with a row for each
    notes: list[str] = field(default_factory=list)
    weekdays: Sequence[Days] = ()  # on which each works, if any shift names some
    is_daily: bool = False  # whether the shifts are times of day, with no date

    @classmethod
    def of_sheet(cls, sheet: Sheet) -> "FleetTable":
        """Without shifts and breaks, which `read_hours` adds once the stops' clock is known."""
        columns = _fields(sheet)
        fleet = cls([], sheet)
        for index in range(len(sheet.rows)):
            try:
                fleet.vehicles.append(Vehicle(**{key: it[index] for key, it in columns.items()}))
            except InputError as error:
                raise sheet.error(index, str(error).rpartition(": ")[2]) from None
        if not 0 < (total := sum(columns["count"])) <= MAX_STOPS:
            cause = f"the counts add up to {total:,.0f}, but must be from 1 to {MAX_STOPS:,}"
            raise sheet.source.error(None, cause)
        return fleet

    @property
    def has_costs(self) -> bool:
        if self.sheet:
            return bool(self.sheet.match(*_PRICES)) or any(it.overtime_cost for it in self.vehicles)
        return any(vehicle.has_costs for vehicle in self.vehicles)

    @property
    def has_positions(self) -> bool:
        """Whether the table gives starts or ends by their coordinates."""
        keys = self.sheet.headings() if self.sheet else ()
        return any(key.startswith(("start ", "end ")) for key in keys)

    @property
    def depends_on_time(self) -> bool:
        return any(
            it.shift != ALWAYS
            or any((it.breaks, it.time_cost, it.driving_cost, it.break_duration))
            or min(it.max_duration, it.max_driving, it.overtime_after) < math.inf
            for it in self.vehicles
        )

    def error(self, index: int, cause: object) -> InputError:
        if self.sheet:
            return self.sheet.error(index, cause)
        return InputError(f"vehicle {self.vehicles[index].id}: {cause}")

    def change(self, index: int, **changes: Any) -> None:
        try:
            self.vehicles[index] = replace(self.vehicles[index], **changes)
        except InputError as error:
            raise self.error(index, str(error).rpartition(": ")[2]) from None

    def fill_capacities(self, capacity: float) -> bool:
        """Give it to each vehicle that has none, and say whether there was such a one."""
        blanks = [at for at, it in enumerate(self.vehicles) if _amounts(it.capacity) == [math.inf]]
        for index in blanks:
            own = self.vehicles[index].capacity
            filled = dict.fromkeys(own, capacity) if isinstance(own, Mapping) else capacity
            self.change(index, capacity=filled)
        return bool(blanks)

    def take_flags(self, capacity: float | None, count: int | None, speed: float | None) -> None:
        if capacity is not None and not capacity > 0:
            raise InputError(f"the capacity must be above 0, not {capacity:g}")
        if capacity is not None and not self.fill_capacities(capacity):
            raise InputError("the fleet gives each vehicle its capacity, so leave out --capacity")
        if count is not None:
            if count < 1:
                raise InputError(f"vehicles must be a whole number from 1 up, not {count:g}")
            if len(self.vehicles) == 1:  # Otherwise a rule caps them all together.
                self.change(0, count=count)
        if speed is not None and all(vehicle.speed for vehicle in self.vehicles):
            self.notes.append("Warning: each vehicle has its own speed, so --speed is not used")

    def read_hours(self, clock: TimeBase) -> None:
        if not (sheet := self.sheet):
            return
        ends = window_cells(sheet, "shift", "shift start", "shift end")
        self.weekdays = ends[0].days
        shifts = list(zip(*clock.read(sheet, ends, "the shift"), strict=True))
        self.is_daily, terms = "the shift" in clock.by_the_clock, PayAndRest(sheet)
        for index, breaks in enumerate(read_breaks(sheet, clock, shifts)):
            if breaks and (length := breaks[0].duration) >= _LONGEST_BREAK:
                cause = f"{length:g} minutes is no pause: its time of day goes in a 'break window'"
                self.notes.append(f"{CAUTION}{sheet.cell_error(index, 'break', cause)}")
            own = terms.fields(index, breaks, self.vehicles[index].time_cost)
            self.change(index, shift=shifts[index], **own)
        self.notes += terms.notes

    def summary(self) -> list[str]:
        counts = Counter[str]()
        for vehicle in self.vehicles:
            owner = vehicle_of(vehicle.id)
            counts[owner] = max(counts[owner], vehicle.count)
        size, shifts = plural(counts.total(), "vehicle"), sum(it.count for it in self.vehicles)
        size += f" in {shifts} shifts" * (shifts > counts.total())
        if not (sheet := self.sheet):
            return [f"Fleet: {size}", *self.notes]
        reading = sheet.reading(with_units=True)
        notes = [f"Fleet: {size} from {sheet.source.path.name}, with {reading}"]
        if sheet.left_out:
            rows = ", ".join(map(sheet.describe, sheet.left_out))
            notes.append(f"Totals: left out the vehicles' row {rows}")
        for index, cell in enumerate(sheet.text("max duration")):
            if cell.isdigit() and 0 < self.vehicles[index].max_duration <= _SHORTEST_DAY:
                doubt = f"a max duration of {cell} is in minutes: for hours, write {cell}:00"
                notes.append(CAUTION + doubt)
                break
        if any(rates := sheet.text("distance cost")) and "" in rates:
            row = sheet.rows[rates.index("")].number
            notes.append(
                f"Warning: a blank distance cost counts as 1 ({rates.count('')} from row {row} on)"
            )
        if absent := [sheet.describe(sheet.rows[at]) for at in _absent(sheet)]:
            notes.append(f"Absent: no route for the vehicles' row {', '.join(absent)}")
        for index, cell in enumerate(sheet.text("available")):
            if is_available(cell) is None and not says_nothing(cell):
                cause = f"'{cell}' counts as available: if it is not, write no"
                notes.append(f"{CAUTION}{sheet.cell_error(index, 'available', cause)}")
                break
        notes += [*self.notes, *sheet.unread_notes(), *ignored_note(sheet, "vehicles' ")]
        return notes + doubt_notes(sheet, "vehicles' ")


def _absent(sheet: Sheet) -> list[int]:
    said = zip(sheet.text("available"), cells.figures(sheet, "unavailable", 0), strict=True)
    return [row for row, (cell, is_out) in enumerate(said) if is_out or is_available(cell) is False]


def _ends(sheet: Sheet) -> dict[str, list[str | None]]:
    ends = {
        key: [None if says_nothing(cell) else str(cell) for cell in sheet.text(key)]
        for key in ("start", "end")
    }
    is_open = cells.figures(sheet, "open route", 0) >= cells.figures(sheet, "returns", 1)
    for row, own in enumerate(
        zip(ends["end"], sheet.raw("end lat"), sheet.raw("end x"), strict=True)
    ):
        if is_open[row] and not any(own):
            ends["end"][row] = ANYWHERE
    for row in _absent(sheet):  # It may be at a workshop, which is no depot.
        ends["start"][row] = ends["end"][row] = None
    return ends


def _fields(sheet: Sheet) -> dict[str, Sequence[Any]]:
    """By keyword of `Vehicle`, a value for each row."""
    cells.refuse_marks(sheet, "count", "1")
    cells.refuse_marks(sheet, "distance cost", "1")
    counts = cells.counts(sheet, "count", 1)
    counts[_absent(sheet)] = 0
    # Beside an id, a name is often the driver's.
    named = [sheet.place("name")] if "id" in sheet and "name" in sheet else []
    others: dict[str, Mapping[str, Sequence[Any]]] = {
        "columns": sheet.others("name", "type") | cells.added_columns(sheet, "vehicles"),
        "details": details_of(sheet, named),
    }
    return {
        "id": _ids(sheet),
        "count": counts.tolist(),
        "capacity": _capacities(sheet),
        **_ends(sheet),
        **{it.replace(" ", "_"): cells.figures(sheet, it, blank).tolist() for it, blank in _BLANKS},
        "max_stops": cells.counts(sheet, "max stops", math.inf).tolist(),
        "skills": [" ".join(phrases(folded(cell))) for cell in sheet.text("skills")],
        "reload": [*map(bool, cells.figures(sheet, "reload", 0))],
        "speed": [speed or None for speed in cells.figures(sheet, "speed", 0).tolist()],
        **{
            key: [
                {heading: column[index] for heading, column in columns.items()}
                for index in range(len(sheet.rows))
            ]
            for key, columns in others.items()
        },
    }


def _ids(sheet: Sheet) -> list[str]:
    """Vehicles that have only a name or a type in common are numbered, and so are shifts."""
    columns = [sheet.text(meaning) for meaning in ("id", "name", "type")]
    labels = [str(next(filter(None, own), "vehicle")) for own in zip(*columns, strict=True)]
    counts, seen = Counter(labels), Counter[str]()
    ids: dict[str, int] = {}
    for index, (label, shift) in enumerate(zip(labels, shift_ids(columns[0]), strict=True)):
        seen[label] += 1
        own = label if counts[label] == 1 else f"{label}-{seen[label]}"
        own = str(shift) if columns[0][index] else own
        if ids.setdefault(own, index) != index:
            raise sheet.error(index, f"row {sheet.rows[ids[own]].number} has the same id")
    return list(ids)


def _capacities(sheet: Sheet) -> list[Amount]:
    capacities: list[dict[str, float]] = [{} for _ in sheet.rows]
    for load in load_columns(sheet, "capacity"):
        cells.refuse_negative(sheet, load.meaning, load.amounts)
        cells.refuse_marks(sheet, load.meaning, "unlimited")
        for index, cell in enumerate(sheet.text(load.meaning)):
            capacities[index][load.name] = float(load.amounts[index]) if cell else math.inf
    return [own if any(own) else own.get("", math.inf) for own in capacities]


def _amounts(capacity: Amount) -> list[float]:
    return list(capacity.values()) if isinstance(capacity, Mapping) else [capacity]
