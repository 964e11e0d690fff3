"""When to write each of a run's files. A slow picture must not hold back a quick plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic

from vrptw_toolkit.engine.checkpoint import Checkpoint
from vrptw_toolkit.model.errors import InputError, cause_of
from vrptw_toolkit.model.inputs import InputFile
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.report.outputs import outdated_outputs, write_output

_SAVE_SECONDS = 2.0
_SAVING_SHARE = 0.01  # of the run's time, at most, for each file


@dataclass(frozen=True, kw_only=True)
class Files:
    outputs: Sequence[Path] = ()
    checkpoint: Path | None = None
    inputs: list[InputFile] | None = field(default_factory=list)  # None if they are not known

    def outdated(self) -> list[str]:
        return outdated_outputs(self.outputs)


class Saver:
    def __init__(self, files: Files, fail: Callable[[str], None]) -> None:
        self.files, self._fail = files, fail
        self._paths = [*filter(None, [files.checkpoint]), *files.outputs]
        self._outdated = set(self._paths)
        self._next_times = dict.fromkeys(self._paths, 0.0)

    def note_change(self) -> None:
        self._outdated = set(self._paths)

    def due(self) -> list[Path]:
        now = monotonic()
        return [p for p in self._paths if p in self._outdated and now >= self._next_times[p]]

    def save(
        self, result: Result, checkpoint: Callable[[], Checkpoint] | None, paths: list[Path] | None
    ) -> None:
        """Write some files, or all. The checkpoint goes first: it is never behind an output."""
        if checkpoint and self.files.checkpoint:
            self._write(self.files.checkpoint, lambda path: checkpoint().save(path))
        for path in self.files.outputs:
            if paths is None or path in paths:
                self._write(path, lambda path: write_output(result, path))

    def _write(self, path: Path, write: Callable[[Path], None]) -> None:
        started = monotonic()
        try:
            write(path)
        except InputError as error:
            self._fail(f"{error}; the file keeps its earlier content")
        except Exception as error:  # One format's fault must not cost the plan in the others.
            self._fail(f"cannot write {path}: {cause_of(error)}")
        # The first write also imports its library, so it says little about the next.
        took = (monotonic() - started) / (1 if self._next_times[path] else 5)
        self._next_times[path] = started + max(_SAVE_SECONDS, took / _SAVING_SHARE)
        self._outdated.discard(path)
