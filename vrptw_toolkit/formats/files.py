"""Writing files so that a crash or a full disk never damages the previous version."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from secrets import token_hex

from vrptw_toolkit.model.errors import InputError


def require_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only, or not an ordinary file")
    folder = path.resolve().parent
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}: {folder}") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Raises `InputError` on failure, leaving the file as it was."""
    target = path.resolve()  # Write through a link, rather than replace it.
    draft = target.with_name(f".{target.name[:100]}.{token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
