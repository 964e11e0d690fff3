"""Rows of the vehicles that repeat an id, and so are one vehicle's shifts."""

import math
from collections.abc import Sequence
from itertools import combinations, product

from vrptw_toolkit.formats.fleet.vehicles import FleetTable
from vrptw_toolkit.model.instance.days import DAY, Days, is_among
from vrptw_toolkit.model.instance.shifts import overlap
from vrptw_toolkit.model.instance.vehicles import Window


def require_shifts_apart(
    fleet: FleetTable | None, working: Sequence[Days] = (), days: Sequence[int] = (0,)
) -> None:
    """On the `days` that are planned. `working` has each row's."""
    if not (fleet and (sheet := fleet.sheet)):
        return

    def shifts(row: int) -> list[Window]:
        opens, closes = fleet.vehicles[row].shift
        closes = max(opens, DAY) if closes == math.inf and days[1:] else closes
        own = (day for day in days if not working or is_among(day, working[row]))
        return [(opens + DAY * day, closes + DAY * day) for day in own]

    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(sheet.text("id")):
        rows.setdefault(cell, []).extend([row] * bool(cell and fleet.vehicles[row].count))
    for one, other in (pair for own in rows.values() for pair in combinations(own, 2)):
        if any(overlap(*pair) for pair in product(shifts(one), shifts(other))):
            cause = "has the same id, so they are one vehicle's shifts, and must not overlap"
            raise sheet.error(other, f"row {sheet.rows[one].number} {cause}")
