"""The files that a run was read from, so that it can spare them and tell when they change."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary


class InputFile(NamedTuple):
    role: str  # such as "instance" or "recipe"
    path: Path
    digest: str


# Kept beside the instances: where one came from is no part of the problem.
_inputs: WeakKeyDictionary[object, list[InputFile]] = WeakKeyDictionary()


def digest_of(path: Path) -> str | None:
    """None unless it is an ordinary file: a pipe cannot be read twice, nor written over."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def input_files(role: str, *paths: str | Path | None) -> list[InputFile]:
    digests = {Path(path).absolute(): digest_of(Path(path)) for path in paths if path}
    return [InputFile(role, path, digest) for path, digest in digests.items() if digest]


def note_inputs(instance: object, files: Iterable[InputFile]) -> None:
    _inputs[instance] = list(files)


def inputs_of(instance: object) -> list[InputFile]:
    return list(_inputs.get(instance, []))
