"""An OpenStreetMap extract, with OSRM inside this process."""

import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from vrptw_roads.preparing import SUFFIXES, prepared
from vrptw_roads.questions import Answer, Numbers, Osrm
from vrptw_toolkit.plugin import InputError

_OR_A_SERVER = "or give --roads the address of your own OSRM server, such as http://localhost:5000"


class Extract(Osrm):
    """An OpenStreetMap extract, such as city.osm.pbf. It needs the `roads` extra."""

    side = 1_024  # An answer takes about 100 bytes a leg, and Ctrl-C waits for it.

    @staticmethod
    def recognises(source: str) -> bool:
        return "://" not in source and source.lower().endswith(SUFFIXES)

    def __init__(self, source: str, profile: str) -> None:
        path = Path(source)
        self.name = f"the streets of {path.name} (© OpenStreetMap contributors)"
        self._osrm, self._path = _bindings(), path
        graph = prepared(path, profile, Path(self._osrm.__path__[0]))
        with self._explained():
            self._engine = self._osrm.OSRM(
                storage_config=str(graph), algorithm="CH", use_shared_memory=False
            )
        # If the engine outlives the interpreter, its bindings print a page about leaks.
        weakref.finalize(self, vars(self).clear)

    def table(self, positions: Numbers, sources: list[int], destinations: list[int]) -> Answer:
        question = self._osrm.TableParameters(
            coordinates=[*map(tuple, positions.tolist())],
            sources=sources,
            destinations=destinations,
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        with self._explained():
            return self._engine.Table(question)

    def route(self, positions: Numbers) -> Answer:
        question = self._osrm.RouteParameters(
            coordinates=[*map(tuple, positions.tolist())],
            steps=True,
            geometries="geojson",
            overview="false",
            continue_straight=False,
            generate_hints=False,
        )
        with self._explained():
            return self._engine.Route(question)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise InputError(f"cannot use {self._path}: OSRM says '{error}'") from None


def _bindings() -> ModuleType:
    try:
        import osrm.osrm_ext  # Another package is called osrm too, and has no such part.
    except ImportError:
        if sys.version_info < (3, 12):
            this = f"{sys.version_info[0]}.{sys.version_info[1]}"
            remedy = f"Python 3.12 or later, and this is {this}: install the `roads` extra there"
        else:
            remedy = "the `roads` extra: run pip install osrm-bindings"
        raise InputError(f"reading an extract needs {remedy}, {_OR_A_SERVER}") from None
    return osrm
