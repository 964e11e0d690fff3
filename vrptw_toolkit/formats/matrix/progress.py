"""A bar on the terminal while a large file is read."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from vrptw_toolkit.formats.source import Source

Show = Callable[[float], None]  # takes the share that has been read
_LONG_READ_BYTES = 2**23


@contextmanager
def reading(source: Source, *, visible: bool) -> Iterator[Show]:
    if not (visible and len(source.content) >= _LONG_READ_BYTES and sys.stderr.isatty()):
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("Reading {task.description}", markup=False), BarColumn()
    console = Console(stderr=True)
    with Progress(*columns, TaskProgressColumn(), console=console, transient=True) as bar:
        task = bar.add_task(source.path.name, total=None)
        yield lambda share: bar.update(task, total=1, completed=share)
