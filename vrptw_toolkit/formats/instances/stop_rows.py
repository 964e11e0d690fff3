"""Which rows a table of stops comes to have, and which of them are depots."""

import re
from collections.abc import Collection

from vrptw_toolkit.cells.headings import Match, interpret
from vrptw_toolkit.cells.quantities import says_nothing
from vrptw_toolkit.formats.fleet.bases import add_bases, find_bases
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.judging.finding import row_finder
from vrptw_toolkit.formats.stops.depot import Bases, find_depot, may_lack_id
from vrptw_toolkit.formats.stops.tasks import leave_out_closed, settle_requests, split_shipments
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.meanings.stops import STOPS


class StopRows:
    """Closed orders go. A request in one row, and a start that is a position, each add a row."""

    def __init__(self, sheet: Sheet, fleet: FleetTable | None, own: Collection[str]) -> None:
        self.sheet, self.fleet = sheet, fleet
        self.notes = leave_out_closed(sheet) if sheet.keys_of("status") else []
        has_tasks = "task" in sheet.vocabulary and sheet.vocabulary["task"].value
        has_shipments = has_tasks and any(key.startswith("pickup ") for key in sheet.headings())
        if has_shipments:
            starts = {str(it.start) for it in fleet.vehicles if it.start} if fleet else set()
            starts |= {"a position"} if fleet and fleet.has_positions else set()
            split_shipments(sheet, [*map(str, ids_of(sheet))], starts)
        if fleet:
            add_bases(fleet, sheet, [*map(str, ids_of(sheet))])
        self.collections = settle_requests(sheet) if has_tasks and not has_shipments else []
        labels = (
            ([*map(str, ids_of(sheet))], sheet.text("name"))
            if fleet or "from depot" in sheet
            else ()
        )
        self.bases = find_bases(fleet, *labels) if fleet else []
        self.origins = self._origins(*labels) if sheet.keys_of("from depot") else []
        rows = {row for it in self.bases for row in it.values()} | {*self.origins}
        is_open = any("start" not in it for it in self.bases) and not set(self.origins) - {None}
        bases = Bases({row for row in rows if row is not None}, needs_default=is_open)
        self.depot = find_depot(sheet, own, bases if self.bases or bases.rows else None)
        if has_shipments and self.depot.reason == "the first" and sheet.raw("request")[0]:
            raise sheet.source.error(
                None, "it has no depot: add a row named depot, or give the vehicles a start"
            )
        self.notes.insert(0, self._depot_note())
        self.notes += [f"Warning: {self.depot.doubt}"] * bool(self.depot.doubt)

    def narrow(self, only: list[list[str]] | None) -> list[list[str]] | None:
        """By row, those of its `only` vehicles that start where its order leaves from."""
        leaving: dict[int | None, list[str]] = {}
        for it, bases in zip(self.fleet.vehicles if self.fleet else (), self.bases, strict=True):
            leaving.setdefault(bases.get("start", self.depot.row), []).append(str(it.id))
        if len({*self.origins} - {None} | {*(leaving or [self.depot.row])}) == 1:
            return only
        narrowed = [[*own] for own in only or [[]] * len(self.origins)]
        for row, at in ((row, at) for row, at in enumerate(self.origins) if at is not None):
            own = narrowed[row]
            narrowed[row] = [it for it in leaving.get(at, ()) if not own or it in own]
            if not narrowed[row]:
                cause = f"{'none of its vehicles' if own else 'no vehicle'} starts at its depot"
                cause += f" '{self.sheet.text('from depot')[row]}': give one that start, in --fleet"
                raise self.sheet.error(row, cause)
        return narrowed

    def _depot_note(self) -> str:
        rows, depot = self.sheet.rows, self.depot
        first = f"row {rows[depot.row].number}" if rows[depot.row].cells else "a row of its own"
        bases = (rows[at] for at in depot.others if at not in depot.facilities)
        others = ", ".join(self.sheet.describe(row) for row in bases if row.cells)
        also = f", and also row {others}" if others else ""
        return f"Depot: {first}, which is {depot.reason}{also}"

    def _origins(self, *labels: list[str]) -> list[int | None]:
        """By row, that of the depot which its order leaves from."""
        find, cells = row_finder(*labels), self.sheet.text("from depot")
        rows = {cell: None if says_nothing(cell) else find(cell) for cell in set(cells)}
        for index, cell in enumerate(cells):
            if rows[cell] is None and not says_nothing(cell):
                raise self.sheet.cell_error(index, "from depot", f"'{cell}' is no row's id or name")
        depots = set(rows.values())
        return [None if index in depots else rows[cell] for index, cell in enumerate(cells)]


def ids_of(sheet: Sheet) -> list[str | int]:
    names = sheet.text("name")
    if "id" not in sheet:
        # A layout fixes a reading, and so gives the ids that the heading would.
        guess = not sheet.may_guess and interpret(sheet.headings().get("name", ""), STOPS)
        match = guess.match if guess else sheet.match("name")
        serve = match > Match.WORDS and all(names) and len(set(names)) == len(names)
        return list(names if serve else range(len(names)))
    ids = [str(cell) for cell in sheet.text("id")]
    for row in (blanks := [row for row, cell in enumerate(ids) if not cell]):
        if not may_lack_id(sheet, [row]):
            raise sheet.error(row, "the id is blank")
        ids[row] = names[row] or ("depot" if len(blanks) == 1 else f"depot {blanks.index(row) + 1}")
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,14}", cell) for cell in ids)
    return [int(cell) if plain else cell for cell in ids]
