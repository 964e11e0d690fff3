"""Where compiled code is kept.

numba notices an edit to a function's own file only. Each kernel's folder is therefore named
after everything that can reach its machine code, and after all that numba's own key
holds: a kernel that is in the folder must be one that numba will load.
"""

import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target
from platformdirs import user_cache_dir

from vrptw_toolkit._locks import private_folder

_TOOLKIT = "vrptw_toolkit"
_CODE_GENERATORS = (
    "compiler.py",
    "linking.py",
    "pruning.py",
    "struct.py",
)  # No kernel names what these teach numba.


@cache
def cache_root() -> Path:
    """The first writable of $VRPTW_CACHE_DIR, the user's cache and a temporary folder."""
    for folder in filter(None, (os.environ.get("VRPTW_CACHE_DIR"), user_cache_dir(_TOOLKIT))):
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return Path(folder).absolute()
    # Cached code is executed, so a folder that another user could have made will not do.
    return private_folder()


def cache_folder(fingerprint: bytes, file: str) -> Path:
    """The folder for a kernel, whose code is in `file`."""
    digest = hashlib.sha256(_toolkit_digest() + fingerprint + os.fsencode(file))
    digest.update(Path(file).read_bytes())
    if numba.version_info.short < (0, 68):
        # These versions compile again once the file has a new date, as after a reinstall.
        digest.update(repr(os.path.getmtime(file)).encode())
    return cache_root() / digest.hexdigest()[:20]


@cache
def _toolkit_digest() -> bytes:
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    processor = cpu_target.target_context.codegen().magic_tuple()  # its kind, name and features
    digest = hashlib.sha256(repr((versions, processor)).encode())
    for name in _CODE_GENERATORS:
        digest.update(Path(__file__).with_name(name).read_bytes())
    return digest.digest()
