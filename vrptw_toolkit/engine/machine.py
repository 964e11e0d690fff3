"""What this machine offers a run: its cores, and a way to start ranks."""

import math
import os
import shutil
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, files
from pathlib import Path


def find_mpiexec() -> str | None:
    """$VRPTW_MPIEXEC, else the mpich wheel's, wherever it is installed, else the PATH's."""
    if chosen := os.environ.get("VRPTW_MPIEXEC"):
        return shutil.which(chosen)
    with suppress(PackageNotFoundError):
        for file in files("mpich") or []:
            if file.name == "mpiexec" and (path := Path(file.locate()).resolve()).exists():
                return str(path)
    return shutil.which("mpiexec")


def usable_cores() -> int:
    """The cores that this process may use, within any quota of its container."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def default_islands() -> int:
    return usable_cores() if find_mpiexec() else 1
