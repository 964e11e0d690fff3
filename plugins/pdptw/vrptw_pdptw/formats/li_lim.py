"""The text format of Li and Lim's benchmarks."""

import numpy as np

from vrptw_pdptw.requests import EXTRAS, check_pairing
from vrptw_toolkit.plugin import InputError, Instance, Source, StopError, is_number

_COLUMNS = "stop number", "x", "y", "demand", "ready time", "due time", "service time", *EXTRAS
_MOST_LINES = 100_100
_Line = tuple[int, list[str]]


class LiLim:
    """Li and Lim's files: vehicles, capacity and speed, then nine numbers for each stop."""

    def recognises(self, source: Source) -> bool:
        lines = _numeric_part(list(enumerate(source.head.split("\n")[:50])))
        widths = [len(words) for _, words in lines[:4]]
        return len(widths) > 1 and widths[0] in (2, 3) and len(_COLUMNS) in widths[1:]

    def read(self, source: Source) -> Instance:
        source.require_lines(_MOST_LINES)
        (fleet_line, fleet), *rows = _numeric_part(source.lines())
        # The third number is a speed, which some of the files give as 0. Time equals distance.
        vehicles, capacity, *speed = (
            source.number(fleet_line, word, meaning)
            for word, meaning in zip(fleet, ("fleet size", "capacity", "speed"), strict=False)
        )
        if speed and speed[0] not in (0, 1):
            raise source.error(fleet_line, f"the speed is {speed[0]:g}, but only 1 is defined")
        table = np.array([_read_row(source, *row) for row in rows])
        try:
            instance = Instance(
                name=source.path.stem,
                variant="pdptw",
                ids=[int(number) for number in table[:, 0]],
                coordinates=table[:, 1:3],
                demand=table[:, 3],
                ready=table[:, 4],
                due=table[:, 5],
                service=table[:, 6],
                extras={name: _nodes(table, name) for name in EXTRAS},
                vehicles=vehicles,  # type: ignore[arg-type]
                capacity=capacity,
            )
            check_pairing(instance)
        except StopError as error:
            raise source.error(rows[error.node][0], error) from None
        except InputError as error:
            raise source.error(fleet_line, error) from None
        return instance


def _numeric_part(lines: list[tuple[int, str]]) -> list[_Line]:
    """The lines that count: no comments, no title, and not the "-1" that ends some files."""
    split = [(number, words) for number, text in lines if (words := text.partition("#")[0].split())]
    while split and not all(map(is_number, split[0][1])):
        del split[0]
    return split[:-1] if split and split[-1][1] in (["-1"], ["EOF"]) else split


def _read_row(source: Source, line: int, words: list[str]) -> list[float]:
    row = source.numbers(line, words, _COLUMNS)
    if not all(number.is_integer() for number in (row[0], *row[-2:])):
        raise source.error(line, "the numbers of a stop, its pickup and its delivery must be whole")
    return row


def _nodes(table: np.ndarray, name: str) -> list[int]:
    """A column of stop numbers, as places in the file."""
    node_of = {number: node for node, number in enumerate(table[:, 0].tolist())} | {0.0: 0}
    numbers = table[:, _COLUMNS.index(name)].tolist()
    for node, number in enumerate(numbers):
        if number not in node_of:
            cause = f"its request's {name}, stop {number:.0f}, is not in the file"
            raise StopError(node, f"stop {table[node, 0]:.0f}", cause)
    return [node_of[number] for number in numbers]


def li_lim_text(instance: Instance) -> str:
    assert instance.coordinates is not None
    times = instance.ready, instance.due, instance.service
    partners = (instance.extras[name] for name in EXTRAS)
    nodes = np.arange(instance.customers + 1)
    rows = [
        (instance.vehicles or instance.customers, instance.capacity, 1),
        *np.column_stack([nodes, instance.coordinates, instance.demand, *times, *partners]),
    ]
    return "".join("\t".join(f"{value:.10g}" for value in row) + "\n" for row in rows)
