"""The text format of the Solomon and Gehring-Homberger benchmarks."""

import re

import numpy as np

from vrptw_toolkit.formats.source import Source, is_number
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import Instance, StopError, stated_capacity
from vrptw_toolkit.model.limits import MAX_STOPS

_COLUMNS = "customer number", "x", "y", "demand", "ready time", "due date", "service time"


class Solomon:
    """Solomon and Gehring-Homberger files: a VEHICLE block, then a CUSTOMER table."""

    def recognises(self, source: Source) -> bool:
        return bool(re.search(r"(?im)^[^\S\n]*NUMBER[^\S\n]+CAPACITY[^\S\n]*$", source.head))

    def read(self, source: Source) -> Instance:
        source.require_lines(2 * MAX_STOPS + 100)
        lines = [(number, text.split()) for number, text in source.lines() if text[0] != "#"]
        headings = [" ".join(words).upper() for _, words in lines]
        fleet_heading = headings.index("NUMBER CAPACITY")
        if fleet_heading + 1 == len(lines) or len(lines[fleet_heading + 1][1]) != 2:
            raise source.error(
                lines[fleet_heading][0] + 1, "expected the number of vehicles and their capacity"
            )
        (fleet_line, (vehicles, capacity)), *rows = lines[fleet_heading + 1 :]
        while rows and not any(map(is_number, rows[0][1])):
            del rows[0]
        if rows and rows[-1][1] == ["EOF"]:
            del rows[-1]
        if not rows:
            raise source.error(None, "the CUSTOMER table is empty: it needs at least the depot")

        table = np.array([_read_row(source, line, words) for line, words in rows])
        fleet = source.number(fleet_line, vehicles, "number of vehicles")
        limit = source.number(fleet_line, capacity, "capacity")
        titled = headings[0] not in ("VEHICLE", "NUMBER CAPACITY")
        try:
            return Instance(
                name=" ".join(lines[0][1]) if titled else source.path.stem,
                ids=[int(number) for number in table[:, 0]],
                coordinates=table[:, 1:3],
                demand=table[:, 3],
                ready=table[:, 4],
                due=table[:, 5],
                service=table[:, 6],
                vehicles=fleet,  # type: ignore[arg-type]
                capacity=source.options.capacity or stated_capacity(limit, table[:, 3]),
            )
        except StopError as error:
            raise source.error(rows[error.node][0], error) from None
        except InputError as error:
            raise source.error(fleet_line, error) from None


def _read_row(source: Source, line: int, words: list[str]) -> list[float]:
    row = source.numbers(line, words, _COLUMNS)
    if not row[0].is_integer():
        raise source.error(line, f"the customer number {words[0]} is not a whole number")
    return row


def solomon_text(instance: Instance) -> str:
    assert instance.coordinates is not None
    columns = *instance.coordinates.T, instance.demand, instance.ready, instance.due
    rows = zip(range(instance.customers + 1), *columns, instance.service, strict=True)
    lines = [
        instance.name,
        "\nVEHICLE\nNUMBER     CAPACITY",
        f"{instance.vehicles or instance.customers:6} {instance.capacity:12.10g}",
        "\nCUSTOMER\nCUST NO.   XCOORD.   YCOORD.    DEMAND  READY TIME  DUE DATE  SERVICE TIME\n",
        *("".join(f" {value:9.10g}" for value in row) for row in rows),
    ]
    return "\n".join(lines) + "\n"
