"""The text format of Li and Lim's benchmarks."""

import numpy as np

from vrptw_pdptw.formats.stop_lines import COLUMNS, Line, StopLines
from vrptw_pdptw.requests import EXTRAS
from vrptw_toolkit.plugin import Instance, Source, is_number

_MOST_LINES = 100_100


class LiLim:
    """Li and Lim's files: vehicles, capacity and speed, then nine numbers for each stop."""

    def recognises(self, source: Source) -> bool:
        lines = _numeric_part(list(enumerate(source.head.split("\n")[:50])))
        widths = [len(words) for _, words in lines[:4]]
        return len(widths) > 1 and widths[0] in (2, 3) and len(COLUMNS) in widths[1:]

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
        return StopLines(source, rows).instance(fleet_line, capacity, vehicles=vehicles)


def _numeric_part(lines: list[tuple[int, str]]) -> list[Line]:
    """The lines that count: no comments, no title, and not the "-1" that ends some files."""
    split = [(number, words) for number, text in lines if (words := text.partition("#")[0].split())]
    while split and not all(map(is_number, split[0][1])):
        del split[0]
    return split[:-1] if split and split[-1][1] in (["-1"], ["EOF"]) else split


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
