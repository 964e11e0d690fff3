"""Locks between processes, which end with their holder however it ends."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def private_folder() -> Path:
    """A temporary folder that only this user can write, and the same one each time if possible."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user their own.
    usual = Path(tempfile.gettempdir(), f"vrptw_toolkit-{'user' if user is None else user}")
    usual.mkdir(mode=0o700, exist_ok=True)
    status = usual.lstat()
    if user is None or (status.st_uid == user and not status.st_mode & 0o077):
        return usual
    return Path(tempfile.mkdtemp(prefix="vrptw_toolkit"))


@contextmanager
def locked(path: Path, *, wait: bool) -> Iterator[None]:
    """Hold the lock file `path`. Without `wait`, raise `TimeoutError` if another process has it.

    Where its file system has no locks, one in a temporary folder stands in, for this host alone.
    Failing that too, the block runs unlocked.
    """
    from filelock import FileLock, Timeout

    with ExitStack() as held:
        for place in _places_for(path):
            try:
                _require_locks(place.parent)
                held.enter_context(FileLock(place, timeout=-1 if wait else 0))
            except Timeout:
                raise
            except OSError:
                continue
            break
        yield


def _places_for(path: Path) -> Iterator[Path]:
    yield path
    with suppress(OSError):
        yield private_folder() / f"{hashlib.sha256(os.fsencode(path)).hexdigest()[:20]}.lock"


def _require_locks(folder: Path) -> None:
    """filelock would fall back on a marker file, which can outlive a killed job."""
    with suppress(ImportError), tempfile.TemporaryFile(dir=folder) as file:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
