"""VRPLIB files, for the VRPTW and the CVRP."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import ASSUMED_ROUNDING, Instance, require_size, stated_capacity

_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}
# The sections with a row for each node, and the values that follow its number.
_NODE_SECTIONS = {
    "NODE_COORD": 2,
    "DISPLAY_DATA": 2,
    "DEMAND": 1,
    "TIME_WINDOW": 2,
    "SERVICE_TIME": 1,
}
_SECTIONS = {*_NODE_SECTIONS, "EDGE_WEIGHT", "DEPOT"}
# A triangle by columns is the opposite triangle by rows.
_TRIANGLES: dict[str, tuple[Callable[..., Any], int]] = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
}


class Vrplib:
    """VRPLIB files of type VRPTW or CVRP, with coordinates or an explicit matrix."""

    def recognises(self, source: Source) -> bool:
        return bool(re.search(r"(?im)^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", source.head))

    def read(self, source: Source) -> Instance:
        _require_size(source)
        file = _File(source)
        file.choice("TYPE", "CVRP", "VRPTW", "CVRPTW", "ACVRP", "VRP")
        legs = file.choice("EDGE_WEIGHT_TYPE", "EUC_2D", "EXACT_2D", "EXPLICIT")
        explicit = legs == "EXPLICIT"
        if not explicit and "EDGE_WEIGHT" in file.sections:
            raise source.error(None, "an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT")
        limit = file.number("CAPACITY") if "CAPACITY" in file.keys else None
        # Only a CAPACITY of 0 says that there are no loads: the file might be cut short.
        for needed in ("EDGE_WEIGHT" if explicit else "NODE_COORD", *["DEMAND"] * (limit != 0)):
            if needed not in file.sections:
                raise source.error(None, f"there is no {needed}_SECTION")

        tables = {name: file.node_table(name) for name in _NODE_SECTIONS if name in file.sections}
        depot = file.depot()
        order = [depot, *(node for node in range(file.size) if node != depot)]
        tables = {name: table[order] for name, table in tables.items()}
        demand = tables["DEMAND"][:, 0] if "DEMAND" in tables else np.zeros(file.size)
        if limit is None and demand.any() and not source.options.capacity:
            raise source.error(None, "there is no CAPACITY")
        fields: dict[str, Any] = {
            "name": file.keys["NAME"].text if "NAME" in file.keys else source.path.stem,
            "ids": [node + 1 for node in order],
            "coordinates": tables.get("NODE_COORD", tables.get("DISPLAY_DATA")),
            "distances": file.matrix()[np.ix_(order, order)] if explicit else None,
            "depot_row": depot,
            "demand": demand,
            "capacity": source.options.capacity or stated_capacity(limit or 0, demand),
            "vehicles": file.number("VEHICLES") if "VEHICLES" in file.keys else None,
        }
        if "SERVICE_TIME" in tables:
            fields["service"] = tables["SERVICE_TIME"][:, 0]
        elif "SERVICE_TIME" in file.keys:
            fields["service"] = file.number("SERVICE_TIME")
        if "TIME_WINDOW" in tables:
            fields["ready"], fields["due"] = tables["TIME_WINDOW"].T
        else:  # What the published CVRP results assume.
            fields["objective"] = "distance"
            if legs == "EUC_2D":
                fields |= {"rounding": "nearest", "notes": [ASSUMED_ROUNDING]}
        try:
            return Instance(**fields)
        except InputError as error:
            raise source.error(None, error) from None


def _require_size(source: Source) -> None:
    if stated := re.search(r"(?im)^\s*DIMENSION\s*:\s*([0-9]{1,18})", source.head):
        try:
            require_size(
                int(stated[1]), has_matrix=bool(re.search(r"(?i):\s*EXPLICIT", source.head))
            )
        except InputError as error:
            raise source.error(None, error) from None


class _Line(NamedTuple):
    number: int
    text: str


class _File:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.keys: dict[str, _Line] = {}
        self.sections: dict[str, list[_Line]] = {}
        self._split()
        if not (size := self.number("DIMENSION")).is_integer() or size < 1:
            raise source.error(self.keys["DIMENSION"].number, "DIMENSION must be 1 or more")
        self.size = int(size)

    def _split(self) -> None:
        rows: list[_Line] | None = None
        for number, text in self._source.lines():
            word, colon, value = (part.strip() for part in text.partition(":"))
            word = word.upper()
            if word == "EOF" or text.startswith("#"):
                rows = None if word == "EOF" else rows
            elif word.endswith("_SECTION") and not value:
                rows = self._add(self.sections, _SECTIONS, number, word, [])
            elif colon:
                self._add(self.keys, _KEYS, number, word, _Line(number, value.strip('"')))
                rows = None
            elif rows is None:
                raise self._source.error(number, f"expected KEY : VALUE, not '{text[:40]}'")
            else:
                rows.append(_Line(number, text))

    def _add(self, table: dict[str, Any], known: set[str], line: int, word: str, value: Any) -> Any:
        name = word.removesuffix("_SECTION")
        if name not in known:
            raise self._source.error(line, f"{word} is not supported, and cannot be ignored")
        if name in table and name != "COMMENT":
            raise self._source.error(line, f"{word} is given twice")
        table[name] = value
        return value

    def number(self, key: str) -> float:
        if key not in self.keys:
            raise self._source.error(None, f"there is no {key}")
        return self._source.number(*self.keys[key], key)

    def choice(self, key: str, *supported: str) -> str:
        """The key's value. The first supported one is the default."""
        line, value = self.keys.get(key, _Line(0, supported[0]))
        if value.upper() not in supported:
            cause = f"{key} '{value}' is not supported, only {', '.join(supported)}"
            raise self._source.error(line, cause)
        return value.upper()

    def _values(self, section: str, count: int | None = None) -> Numbers:
        """A section's numbers, however they are wrapped."""
        rows, meaning = self.sections[section], f"{section}_SECTION value"
        try:
            # Line by line: the words of a whole matrix would take gigabytes.
            lines = [np.array(text.split(), dtype=np.float64) for _, text in rows]
            values = np.concatenate([np.empty(0), *lines])
        except ValueError:
            values = np.array([np.nan])
        if np.isnan(values).any():
            for line, text in rows:
                for word in text.split():
                    self._source.number(line, word, meaning)
        if count is not None and len(values) != count:
            cause = f"{section}_SECTION has {len(values)} values, but DIMENSION calls for {count}"
            raise self._source.error(rows[0].number if rows else None, cause)
        return values

    def node_table(self, section: str) -> Numbers:
        width = _NODE_SECTIONS[section] + 1
        rows = self._values(section, self.size * width).reshape(self.size, width)
        if missing := set(range(1, self.size + 1)) - set(rows[:, 0].tolist()):
            cause = f"{section}_SECTION has no row for node {min(missing)}"
            raise self._source.error(self.sections[section][0].number, cause)
        return rows[np.argsort(rows[:, 0]), 1:]

    def depot(self) -> int:
        if not self.sections.get("DEPOT"):
            return 0
        line = self.sections["DEPOT"][0].number
        depots = [node for node in self._values("DEPOT").tolist() if node != -1]
        if len(depots) != 1:
            raise self._source.error(line, f"DEPOT_SECTION has {len(depots)} depots: it needs one")
        if depots[0] not in range(1, self.size + 1):
            raise self._source.error(line, f"the depot {depots[0]:g} is not a node")
        return int(depots[0]) - 1

    def matrix(self) -> Numbers:
        layout = self.choice("EDGE_WEIGHT_FORMAT", "FULL_MATRIX", *_TRIANGLES)
        size = self.size
        if layout == "FULL_MATRIX":
            return self._values("EDGE_WEIGHT", size * size).reshape(size, size)
        triangle, offset = _TRIANGLES[layout]
        values = self._values("EDGE_WEIGHT", size * (size + (-1 if offset else 1)) // 2)
        rows, columns = triangle(size, offset)
        matrix = np.zeros((size, size))
        matrix[rows, columns] = matrix[columns, rows] = values
        return matrix
