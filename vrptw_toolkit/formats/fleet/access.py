"""Which vehicles may serve a stop: by their skills, by name, or by the depot that they leave."""

import re
from collections.abc import Iterator

from vrptw_toolkit.cells.headings import words_of
from vrptw_toolkit.cells.quantities import folded, says_nothing
from vrptw_toolkit.cells.words import answer, equipment, phrases, skill_key, skill_named
from vrptw_toolkit.formats.fleet.cells import figures
from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.formats.judging.finding import ANY_VEHICLE, vehicle_finder
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.errors import suggestion

_SEPARATOR = re.compile(r"[,;|\n]")


def read_skills(stops: Sheet, fleet: FleetTable) -> list[list[str]]:
    """The stops', by row. The vehicles get theirs too, as one way to part lists serves both."""
    given = {} if fleet.sheet else {folded(s): s for it in fleet.vehicles for s in it.skills}
    asked, offered = (_lists(sheet) for sheet in (stops, fleet.sheet))
    cells = {cell for row in (*asked, *offered) for cell in row}
    is_listed = any(map(_SEPARATOR.search, cells))
    whole = {*given, *(part for cell in cells for part in _parts(cell))} if is_listed else {*given}

    def skills(part: str) -> list[str]:
        """Among lists with commas, "crane fridge" is still two, if each is a skill elsewhere."""
        words = [word for it in phrases(part) for word in ([it] if it in given else it.split())]
        is_one = part in given or (is_listed and not whole.issuperset(words))
        return [given.get(it, it) for it in ([part] if is_one else words)]

    parted = {cell: [it for part in _parts(cell) for it in skills(part)] for cell in cells}
    needs = [{it for cell in row for it in parted[cell]} for row in asked]
    has = [{it for cell in row for it in parted[cell]} for row in offered]
    has = has or [set(vehicle.skills) for vehicle in fleet.vehicles]
    # A column of yes and no need not spell its skill as the other table does.
    alike: dict[str, set[str]] = {}
    for skill, rows in _answers(stops, "needs"):
        for row in rows:
            needs[row].add(skill)
        for own in has:
            own |= {skill} if skill_key(skill) in map(skill_key, own) else set()
    for skill in set().union(*needs):
        alike.setdefault(skill_key(skill), set()).add(skill)
    for skill, rows in _answers(fleet.sheet, "has") if fleet.sheet else ():
        for row in rows:
            has[row] |= alike.get(skill_key(skill), {skill})
    for index, own in enumerate(has):
        if own != set(fleet.vehicles[index].skills):
            fleet.change(index, skills=sorted(own))
    return [*map(sorted, needs)]


def _lists(sheet: Sheet | None) -> list[list[str]]:
    """By row, its cells of skills."""
    columns = [sheet.text(key) for key in sheet.keys_of("skills")] if sheet else []
    return [[folded(it[row]) for it in columns] for row in range(len(sheet.rows) if sheet else 0)]


def _parts(cell: str) -> list[str]:
    parts = (" ".join(part.strip("[]'\" ").split()) for part in _SEPARATOR.split(cell))
    return [part for part in parts if not says_nothing(part)]


def _answers(sheet: Sheet, name: str) -> Iterator[tuple[str, list[int]]]:
    """Each column's skill, with the rows that say yes or name it, as "chilled" does a fridge."""
    for key in sheet.keys_of(name):
        label, cells = sheet.column(key).heading.label, sheet.text(key)
        skill = folded(label) or skill_named(words_of(sheet.headings()[key]))
        if any(map(answer, cells)):
            said = figures(sheet, key, 0).tolist()
        else:
            said = [equipment(it) or skill_key(it) == skill_key(skill) for it in cells]
        yield skill, [row for row, is_so in enumerate(said) if is_so]


def read_vehicles(stops: Sheet, key: str, fleet: FleetTable) -> list[list[str]]:
    ids = [str(vehicle.id) for vehicle in fleet.vehicles]
    find, found = vehicle_finder(ids, fleet.sheet), dict[str, list[str]]()
    for index, cell in enumerate(column := stops.text(key)):
        if cell not in found:
            parts = [cell] if find(cell) else [] if cell.lower() in ANY_VEHICLE else phrases(cell)
            for part in (part for part in parts if not find(part)):
                raise stops.error(index, f"there is no vehicle '{part}': {suggestion(part, ids)}")
            found[cell] = [ids[at] for part in parts for at in find(part)]
    return [found[cell] for cell in column]
