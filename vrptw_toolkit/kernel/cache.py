"""Where compiled code is kept.

numba notices an edit to a function's own file only. Each kernel's folder is therefore named
after everything that can reach its machine code, and after all that numba's own key
holds: a kernel that is in the folder must be one that numba will load.
"""

import hashlib
import os
import sys
from functools import cache
from pathlib import Path

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target

from vrptw_toolkit._cache import cache_root

_CODE_GENERATORS = (
    "compiler.py",
    "linking.py",
    "pruning.py",
    "struct.py",
)  # No kernel names what these teach numba.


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
