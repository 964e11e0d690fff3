"""Standard streams that never raise: a full log or a closed pipe must not end a search."""

import io
import os
import sys
from typing import Any


class _Forgiving(io.RawIOBase):
    """Remembers its first failure, and drops all that follows."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw
        self.fault: OSError | None = None

    def write(self, data: Any) -> int:
        if self.fault is None:
            try:
                return self._raw.write(data)
            except OSError as error:
                self.fault = error
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()


class StandardStreams:
    """Making one takes over `sys.stdout` and `sys.stderr`."""

    def __init__(self) -> None:
        # A stop's name must not crash an ASCII terminal.
        self._output = _take_over("stdout", errors="replace")
        _take_over("stderr", errors="backslashreplace")

    def output_fault(self) -> OSError | None:
        """Why some of the results did not reach standard output, if they did not."""
        sys.stdout.flush()
        return self._output.fault


def _take_over(name: str, errors: str) -> _Forgiving:
    usual = getattr(sys, name)
    if usual is None:  # It was closed before we started.
        raw, encoding = _Forgiving(io.FileIO(os.devnull, "w")), "utf-8"
    else:
        usual.flush()
        raw, encoding = _Forgiving(getattr(usual.buffer, "raw", usual.buffer)), usual.encoding
    stream = io.TextIOWrapper(io.BufferedWriter(raw), encoding, errors, line_buffering=True)
    setattr(sys, name, stream)
    return raw
