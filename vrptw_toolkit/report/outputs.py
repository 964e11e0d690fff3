"""Output files, chosen by their extension."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from vrptw_toolkit.formats.files import write_atomically
from vrptw_toolkit.formats.sol import sol_text
from vrptw_toolkit.formats.solutions import json_text
from vrptw_toolkit.formats.timetables import csv_text, geojson_text
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.report.html import html_text
from vrptw_toolkit.report.plot import plot

_WRITERS: dict[str, Callable[[Result], str | bytes]] = {
    ".sol": sol_text,
    ".json": json_text,
    ".csv": csv_text,
    ".html": html_text,
    ".png": partial(plot, kind="png"),
    ".svg": partial(plot, kind="svg"),
    ".geojson": geojson_text,
}


def require_possible(instance: Instance, path: Path) -> None:
    extension = path.suffix.lower()
    if extension not in _WRITERS:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(_WRITERS)}")
    if extension == ".geojson" and instance.coordinates is None:
        raise InputError(f"cannot write {path}: the stops have no coordinates")


def drawing_seconds(instance: Instance, paths: Sequence[Path]) -> float:
    """Roughly what the last write of the pictures takes, to keep it inside the time limit."""
    pictures = sum(path.suffix.lower() in (".html", ".png", ".svg") for path in paths)
    return pictures * (0.1 + 1e-4 * instance.customers)


def write_output(result: Result, path: Path) -> None:
    """Without a plan only JSON is written, as only JSON can say why there is none."""
    require_possible(result.instance, path)
    extension = path.suffix.lower()
    if result.best is not None or extension == ".json":
        content = _WRITERS[extension](result)
        write_atomically(
            path, content.encode(errors="replace") if isinstance(content, str) else content
        )
