"""The decorators that compile a function, and the step that compiles ahead of a run."""

import inspect
import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast, get_type_hints

import numba
from numba.extending import register_jitable

from vrptw_toolkit._locks import locked
from vrptw_toolkit.kernel.cache import cache_folder, cache_root, note_kernels_in
from vrptw_toolkit.kernel.struct import numba_type
from vrptw_toolkit.model.errors import cause_of

Function = TypeVar("Function", bound=Callable[..., Any])

# Without NaN and signed zeros, min and max are single instructions. Sums keep their order.
_OPTIONS = {"error_model": "numpy", "fastmath": {"nnan", "nsz"}}


class _Kernel(NamedTuple):
    dispatcher: Any
    arguments: tuple[Any, ...]
    stamp: Path | None  # exists once the cache holds this kernel


_waiting: list[_Kernel] = []
_faults: dict[Any, str] = {}
_loading = threading.RLock()
# The helpers of a script or notebook, which another process can only be sent, with decorators.
script_helpers: list[tuple[Callable[..., Any], Callable[..., Any]]] = []


def inline(function: Function) -> Function:
    """Compile a small function into each caller. Called from Python, it is interpreted."""
    return _jitable(inline, function, forceinline=True)


def helper(function: Function) -> Function:
    """As `inline`, for a function too large to copy into every caller."""
    return _jitable(helper, function)


def _jitable(decorator: Callable[..., Any], function: Function, **options: bool) -> Function:
    note_kernels_in(function.__module__)
    if function.__module__ == "__main__":
        script_helpers.append((decorator, function))
    return cast(Function, register_jitable(**options, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. Its annotations give the types."""
    note_kernels_in(function.__module__)
    if numba.config.DISABLE_JIT:
        return function
    hints = get_type_hints(function)
    arguments = tuple(numba_type(hints[name]) for name in inspect.signature(function).parameters)
    # Code typed at a prompt has no file for numba to key its cache on.
    cached = os.path.isfile(file := function.__code__.co_filename)
    folder = cache_folder(function.__module__, file)
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=cached, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(
            function
        )
    finally:
        numba.config.CACHE_DIR = usual_folder
    name = re.sub("[<>]", "", f"{function.__module__}.{function.__qualname__}")  # for Windows
    stamp = folder / f"{name}.done" if cached else None
    _waiting.append(_Kernel(dispatcher, arguments, stamp))
    return cast(Function, dispatcher)


def needs_compiling() -> bool:
    """Whether any kernel imported so far is missing from the cache."""
    return any(stamp and not stamp.exists() for _, _, stamp in _waiting)


def load_kernels(announce: Callable[[], None] = lambda: None) -> float:
    """Make every imported kernel ready. Return the seconds spent compiling, if any.

    A kernel that does not compile fails only whoever calls it.
    """
    started = time.monotonic()
    with _loading:
        compiling = needs_compiling()
        if compiling:
            announce()
        # numba's cache writes take no lock of their own.
        with locked(cache_root() / "compiling.lock", wait=True) if compiling else nullcontext():
            while _waiting:
                compiling |= _load(_waiting.pop(0))
    return time.monotonic() - started if compiling else 0.0


def _load(kernel: _Kernel) -> bool:
    """Return whether it had to be compiled."""
    dispatcher, arguments, stamp = kernel
    try:
        dispatcher.compile(arguments)
        if stamp and not stamp.exists():
            stamp.touch()
    except Exception as error:
        # A full cache folder costs the next run its time, but must not stop this one.
        if not (isinstance(error, OSError) and dispatcher.signatures):
            _faults[dispatcher] = cause_of(error)
            return True
    dispatcher.disable_compile()
    return bool(dispatcher.stats.cache_misses)


def compile_fault(function: Callable[..., Any]) -> str | None:
    """Why `load_kernels` could not compile a kernel, if it could not."""
    return _faults.get(function)
