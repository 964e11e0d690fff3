"""The text format of Sartori and Buriol's benchmarks, which have real travel times."""

import re
from contextlib import suppress

import numpy as np

from vrptw_pdptw.formats.stop_lines import StopLines
from vrptw_toolkit.plugin import Instance, Source

# These tell how the instance was generated, and constrain nothing.
_REMARKS = {"LOCATION", "COMMENT", "DISTRIBUTION", "DEPOT", "TIME-WINDOW"}
_KEYS = {"NAME", "TYPE", "SIZE", "ROUTE-TIME", "CAPACITY", *_REMARKS}
_SECTIONS = "NODES", "EDGES"
_Line = tuple[int, str]


class SartoriBuriol:
    """Sartori and Buriol's files: keys, then NODES in degrees and EDGES in minutes."""

    def recognises(self, source: Source) -> bool:
        marks = r"SIZE[^\S\n]*:", r"NODES[^\S\n]*$"
        return all(re.search(rf"(?im)^[^\S\n]*{mark}", source.head) for mark in marks)

    def read(self, source: Source) -> Instance:
        keys, sections = _split(source)
        line, kind = keys.get("TYPE", (0, "PDPTW"))
        if kind.upper() != "PDPTW":
            raise source.error(line, f"TYPE '{kind}' is not supported, only PDPTW")
        size = source.number(*keys["SIZE"], "SIZE")
        if size < 1:
            raise source.error(keys["SIZE"][0], "SIZE must be 1 or more")
        for name, lines in sections.items():
            if len(lines) != size:
                cause = f"{name} has {len(lines)} lines, but SIZE calls for {size:g}"
                raise source.error(lines[0][0] if lines else None, cause)

        stops = StopLines(source, [(line, text.split()) for line, text in sections["NODES"]])
        for node, (line, text) in enumerate(sections["NODES"]):
            if float(text.split()[0]) != node:
                raise source.error(line, f"expected node {node}, as EDGES goes by their order")
        if "ROUTE-TIME" in keys:
            stops.due[0] = min(stops.due[0], source.number(*keys["ROUTE-TIME"], "ROUTE-TIME"))
        return stops.instance(
            keys["CAPACITY"][0],
            source.number(*keys["CAPACITY"], "CAPACITY"),
            name=keys["NAME"][1] if "NAME" in keys else source.path.stem,
            coordinates=stops.coordinates[:, ::-1],
            geographic=True,
            distances=np.array([_times(source, *line, int(size)) for line in sections["EDGES"]]),
        )


def _split(source: Source) -> tuple[dict[str, _Line], dict[str, list[_Line]]]:
    keys: dict[str, _Line] = {}
    sections: dict[str, list[_Line]] = {name: [] for name in _SECTIONS}
    section = None
    for line, text in source.lines():
        word, colon, value = (part.strip() for part in text.partition(":"))
        word = word.upper()
        if word == "EOF" or text.startswith("#"):
            continue
        if word in sections:
            section = sections[word]
        elif section is not None and not colon:
            section.append((line, text))
        elif not colon:
            raise source.error(line, f"expected KEY: VALUE, not '{text[:40]}'")
        elif word not in _KEYS:
            raise source.error(line, f"{word} is not supported, and cannot be ignored")
        elif word in keys and word not in _REMARKS:
            raise source.error(line, f"{word} is given twice")
        else:
            keys[word] = line, value
    for key in ("SIZE", "CAPACITY"):
        if key not in keys:
            raise source.error(None, f"there is no {key}")
    return keys, sections


def _times(source: Source, line: int, text: str, size: int) -> np.ndarray:
    words = text.split()
    if len(words) != size:
        raise source.error(line, f"it has {len(words)} travel times, but SIZE calls for {size}")
    with suppress(ValueError):
        if (times := np.array(words, dtype=np.float64)).min() >= 0:
            return times
    wrong = next(word for word in words if source.number(line, word, "travel time") < 0)
    raise source.error(line, f"the travel time {wrong} is negative")
