"""Output files, chosen by their extension."""

from collections.abc import Callable
from pathlib import Path

from vrptw_toolkit.formats.files import write_atomically
from vrptw_toolkit.formats.solutions import json_text, sol_text
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.result import Result

_WRITERS: dict[str, Callable[[Result], str]] = {".sol": sol_text, ".json": json_text}


def require_known_extension(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(_WRITERS)}")


def write_output(result: Result, path: Path) -> None:
    """Without a plan only JSON is written, as only JSON can say why there is none."""
    require_known_extension(path)
    extension = path.suffix.lower()
    if result.best is not None or extension == ".json":
        write_atomically(path, _WRITERS[extension](result).encode())
