"""Where compiled code is kept.

numba notices an edit to a function's own file only, so a caller would keep an old
copy of a helper from another file. Each module's cache folder is therefore named
after everything that can reach its machine code, and after all that numba's own key
holds: a kernel that is in the folder must be one that numba will load.
"""

import ast
import hashlib
import os
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target
from platformdirs import user_cache_dir

from vrptw_toolkit._locks import private_folder

_TOOLKIT = "vrptw_toolkit"
_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})
_packages_with_kernels: set[str] = set()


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


def note_kernels_in(module: str) -> None:
    _packages_with_kernels.add(module.partition(".")[0])


def cache_folder(module: str, file: str) -> Path:
    """The folder for the compiled functions of a module, whose code is in `file`."""
    digest = hashlib.sha256(_toolkit_digest())
    digest.update(os.fsencode(file))
    if numba.version_info.short < (0, 68) and os.path.isfile(file):
        # These versions compile again once the file has a new date, as after a reinstall.
        digest.update(repr(os.path.getmtime(file)).encode())
    for name in sorted(_dependencies(module)):
        digest.update(f"{name} {_path(name)}".encode() + _source(name))
    return cache_root() / digest.hexdigest()[:20]


@cache
def _toolkit_digest() -> bytes:
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    processor = cpu_target.target_context.codegen().magic_tuple()  # its kind, name and features
    digest = hashlib.sha256(repr((versions, processor)).encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


def _dependencies(module: str) -> set[str]:
    found, waiting = {module}, [module]
    while waiting:
        for name in _imports(waiting.pop()):
            if name not in found and _may_hold_kernels(name):
                found.add(name)
                waiting.append(name)
    return found


def _may_hold_kernels(module: str) -> bool:
    package, path = module.partition(".")[0], _path(module)
    if package == _TOOLKIT or not path:
        return False
    return package in _packages_with_kernels or not path.startswith(_LIBRARIES)


@cache
def _imports(module: str) -> list[str]:
    package = getattr(sys.modules.get(module), "__package__", None)

    def names(node: ast.AST) -> Iterator[str]:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            yield from (parent, *(f"{parent}.{alias.name}" for alias in node.names))
        elif not isinstance(node, ast.FunctionDef | ast.expr):
            for child in ast.iter_child_nodes(node):
                yield from names(child)

    return list(names(ast.parse(_source(module))))


def _path(module: str) -> str:
    path = getattr(sys.modules.get(module), "__file__", None) or ""
    return path if path.endswith(".py") and os.path.isfile(path) else ""


@cache
def _source(module: str) -> bytes:
    return Path(path).read_bytes() if (path := _path(module)) else b""
