"""Where the vehicles come from: `--fleet`, Python, or a worksheet beside the stops."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.formats.fleet.bases import find_bases, settle_bases
from vrptw_toolkit.formats.fleet.hours import TimeBase
from vrptw_toolkit.formats.fleet.loads import capacity_names, counted, name_loads
from vrptw_toolkit.formats.fleet.shifts import require_shifts_apart
from vrptw_toolkit.formats.fleet.vehicle_sheet import (
    find_vehicles,
    is_vehicles_sheet,
    vehicle_sheet,
)
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.io.grid import Grid
from vrptw_toolkit.formats.io.source import Source, blaming
from vrptw_toolkit.formats.io.workbook import worksheets
from vrptw_toolkit.formats.judging.columns import judge
from vrptw_toolkit.formats.table.naming import ColumnChoices, claims, meant, places
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.vehicles import Vehicle
from vrptw_toolkit.model.meanings import meanings


@dataclass(frozen=True)
class StopsSource(Source):
    """The file of the stops, with what the user says beside it of the vehicles."""

    fleet: Source | tuple[Vehicle, ...] | None = None
    vehicles: int | None = None


class Found(NamedTuple):
    vehicles: Sheet | tuple[Vehicle, ...] | None
    choices: ColumnChoices  # those that are left for the stops
    notes: tuple[str, ...] = ()
    sheet: str = ""  # the stops' workbook's, if the vehicles are there


def find_fleet(source: Source, stops: Grid | None) -> Found:
    """`stops` is their table, if they are in one."""
    options = source.options
    layout = options.layout or {}
    choices = ColumnChoices(options.columns, options.ignore_columns, layout.get("stops"))
    given, grid = source.fleet if isinstance(source, StopsSource) else None, None
    if isinstance(given, Source):
        is_same = given.is_workbook and given.content == source.content and stops
        grid = find_vehicles(given, options, stops.sheet if stops and is_same else None)
        if grid is None:
            cause = "it has no header of vehicles, such as id, count, capacity"
            hint = ", beside the stops: give --sheet to say where those are" if is_same else ""
            raise given.error(None, cause + hint)
    elif given is None:
        sheets = [sheet.name for sheet in worksheets(source)] if stops and stops.sheet else []
        names = [
            name for name in sheets if is_vehicles_sheet(name) and stops and name != stops.sheet
        ]
        if not stops or not names:
            return Found(None, choices)
        given, grid = source, find_vehicles(source, options, stops.sheet)
        if why := _set_aside(grid, options.capacity, vehicle_count(source)):
            return Found(None, choices, (f"{CAUTION}the sheet '{names[0]}' was not read, {why}",))
    if isinstance(given, Source) and grid:
        own, choices = _shared_out(choices, grid, stops)
        own = own._replace(layout=layout.get("vehicles"))
        path = Path(f"{given.path}, sheet '{grid.sheet}'") if grid.sheet else given.path
        options = options._replace(rule_columns=options.vehicle_rule_columns)
        sheet = vehicle_sheet(Source(path, given.content, options), grid, own)
        sheet.require_valid_choices()
        return Found(sheet, choices, sheet=grid.sheet if given is source else "")
    assert isinstance(given, tuple)
    return Found(given, choices)


def name_columns(stops: Sheet | None, vehicles: Sheet | tuple[Vehicle, ...] | None) -> None:
    """All that the basic headings have left, in both tables."""
    judge(stops, vehicles)
    if isinstance(vehicles, Sheet):
        # Where no heading speaks of a capacity, it is what both tables count: "Seats".
        is_open = stops and not vehicles.match("capacity")
        name_loads(vehicles, "capacity", counted(stops) if stops and is_open else ())
        kinds = [vehicles.column(key).heading for key in vehicles.keys_of("capacity")]
        wanted = [it.label or (it.unit.symbol if it.unit else "") for it in kinds]
    else:
        wanted = capacity_names(vehicles or ())
    if stops and vehicles is not None:
        name_loads(stops, "demand", filter(None, wanted))
        if stops.vocabulary["collect"].value:
            name_loads(stops, "collect")


def read_fleet(source: Source, vehicles: Sheet | tuple[Vehicle, ...]) -> FleetTable:
    fleet = (
        FleetTable.of_sheet(vehicles) if isinstance(vehicles, Sheet) else FleetTable(list(vehicles))
    )
    fleet.take_flags(source.options.capacity, vehicle_count(source), source.options.speed)
    return fleet


def vehicle_count(source: Source) -> int | None:
    return source.vehicles if isinstance(source, StopsSource) else None


def with_fleet(instance: Instance, source: Source) -> Instance:
    """For a file that is no table. The vehicles replace its own, but for a capacity they lack."""
    vehicles, choices, *_ = find_fleet(source, None)
    assert vehicles is not None
    name_columns(None, vehicles)
    fleet = read_fleet(source, vehicles)
    if fleet.has_positions:
        raise fleet.error(0, "a start or an end at a position needs a table of stops: give an id")
    if choices.columns or choices.ignored:
        raise source.error(None, "it is no table, so leave out --column and --ignore-column")
    if instance.capacity < math.inf and source.options.capacity is None:
        fleet.fill_capacities(instance.capacity)
    is_timed = (
        instance.time_style != "number" or instance.ready.any() or instance.due.min() < np.inf
    )
    day = float(instance.ready[0]), float(instance.due[0])
    clock = TimeBase(instance.time_style, bool(is_timed), day, geographic=instance.geographic)
    fleet.read_hours(clock)
    require_shifts_apart(fleet)
    depots = [instance.ids[node] for node in instance.depot_nodes]
    settle_bases(fleet, find_bases(fleet, [*map(str, depots)]), depots)
    unit, names = instance.load_unit, capacity_names(fleet.vehicles)
    if instance.units == [""] and len(names) == 1:
        unit = names[0]
    with blaming(source):
        return instance.replace(
            fleet=fleet.vehicles,
            capacity=math.inf,
            vehicles=None,
            load_unit=unit,
            collect={name or unit: column for name, column in instance.collect.items()},
            time_style=clock.style,
            objective="cost" if fleet.has_costs else instance.objective,
            notes=[*instance.notes, *fleet.summary()],
        )


def _set_aside(grid: Grid | None, capacity: float | None, count: int | None) -> str | None:
    """Why a worksheet is not read: flags that describe the vehicles override what a file says."""
    if grid is None or not is_vehicles_sheet(grid.sheet):
        return "as it has no header such as id, count, capacity"
    found = claims(grid.header.cells, meanings("vehicles"), ColumnChoices())
    if capacity is not None and any(column.heading.meaning == "capacity" for column in found):
        return "as --capacity is given"
    return None if count is None else "as --vehicles is given"


def _shared_out(
    choices: ColumnChoices, vehicles: Grid, stops: Grid | None
) -> tuple[ColumnChoices, ColumnChoices]:
    """`--column` and `--ignore-column`, for the vehicles and for the stops."""

    def has(grid: Grid | None, heading: str) -> bool:
        return bool(grid and places(grid.header.cells, heading))

    # One flag serves both tables where they have such a column under one heading.
    shared = {it for it in ("skills", "date") if has(stops, choices.columns.get(it, ""))}
    own = {
        key: heading
        for key, heading in choices.columns.items()
        if meant(key, meanings("vehicles"))
        and has(vehicles, heading)
        and (key in shared or not (meant(key, meanings("stops")) and has(stops, heading)))
    }
    ignored = [
        heading
        for heading in choices.ignored
        if has(vehicles, heading) and not (heading.startswith("#") and has(stops, heading))
    ]
    left = {key: it for key, it in choices.columns.items() if key not in own.keys() - shared}
    unread = [it for it in choices.ignored if has(stops, it) or it not in ignored]
    return ColumnChoices(own, ignored), ColumnChoices(left, unread, choices.layout)
