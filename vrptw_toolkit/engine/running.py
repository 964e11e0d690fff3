"""Choosing where a job runs: in this process, on ranks of our own, or on a cluster's."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from vrptw_toolkit.engine.cluster import run_on_cluster
from vrptw_toolkit.engine.launcher import find_mpiexec, launch
from vrptw_toolkit.engine.loop import IslandLoop
from vrptw_toolkit.engine.mailbox import Mailbox
from vrptw_toolkit.engine.mpi import outside_launch
from vrptw_toolkit.engine.recorder import Recorder
from vrptw_toolkit.engine.signals import catching_signals
from vrptw_toolkit.engine.transport import LocalTransport
from vrptw_toolkit.kernel.compiler import load_kernels, needs_compiling
from vrptw_toolkit.model.result import Result


def run(prepare: Callable[[int | None], Recorder]) -> Result:
    """`prepare` reads the input, on rank 0 only. It is given the number of ranks, if fixed."""
    outside = outside_launch()
    if outside and outside.size > 1:
        return run_on_cluster(outside, prepare)

    recorder = prepare(1 if outside and outside.launcher != "Slurm" else None)
    alone = recorder.job.islands == 1
    if recorder.needs_search and (alone or needs_compiling()):
        recorder.excuse(load_kernels(recorder.progress.announce_compiling))
    with catching_signals(recorder.interrupt, may_insist=alone), recorder.progress:
        if recorder.needs_search and alone:
            mailbox = Mailbox(LocalTransport.connect(1)[0])
            IslandLoop(recorder.job, mailbox, recorder, recorder.deadline).run()
        elif recorder.needs_search:
            launch(recorder)
        return recorder.finish()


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
