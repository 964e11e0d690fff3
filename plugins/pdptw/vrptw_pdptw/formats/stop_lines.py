"""The nine numbers for each stop that Li and Lim's files share with Sartori and Buriol's."""

from typing import Any

import numpy as np

from vrptw_pdptw.requests import EXTRAS, check_pairing
from vrptw_toolkit.plugin import InputError, Instance, Source, StopError

COLUMNS = "stop number", "x", "y", "demand", "ready time", "due time", "service time", *EXTRAS
Line = tuple[int, list[str]]


class StopLines:
    def __init__(self, source: Source, lines: list[Line]) -> None:
        self._source, self._lines = source, lines
        table = np.array([self._row(*line) for line in lines])
        self._numbers, self._partners = table[:, 0], table[:, -2:]
        self.coordinates = table[:, 1:3]
        self.demand, self.ready, self.due, self.service = table[:, 3:7].T

    def instance(self, fleet_line: int, capacity: float, **fields: Any) -> Instance:
        """The requests, with more keywords of `Instance`. Errors name their line."""
        if capacity == 0 and not self.demand.any():
            capacity = np.inf
        try:
            stops = {
                "name": self._source.path.stem,
                "ids": [int(number) for number in self._numbers],
                "coordinates": self.coordinates,
                "demand": self.demand,
                "ready": self.ready,
                "due": self.due,
                "service": self.service,
                "extras": {name: self._nodes(name) for name in EXTRAS},
                "capacity": self._source.options.capacity or capacity,
            }
            instance = Instance(variant="pdptw", **stops | fields)
            check_pairing(instance)
        except StopError as error:
            raise self._source.error(self._lines[error.node][0], error) from None
        except InputError as error:
            raise self._source.error(fleet_line, error) from None
        return instance

    def _row(self, line: int, words: list[str]) -> list[float]:
        row = self._source.numbers(line, words, COLUMNS)
        if not all(number.is_integer() for number in (row[0], *row[-2:])):
            cause = "the numbers of a stop, its pickup and its delivery must be whole"
            raise self._source.error(line, cause)
        return row

    def _nodes(self, name: str) -> list[int]:
        """A column of stop numbers, as places in the file."""
        node_of = {number: node for node, number in enumerate(self._numbers.tolist())} | {0.0: 0}
        partners = self._partners[:, EXTRAS.index(name)].tolist()
        for node, number in enumerate(partners):
            if number not in node_of:
                cause = f"its request's {name}, stop {number:.0f}, is not in the file"
                raise StopError(node, f"stop {self._numbers[node]:.0f}", cause)
        return [node_of[number] for number in partners]
