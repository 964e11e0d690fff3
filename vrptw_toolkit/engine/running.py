"""Choosing where a job runs: in this process, on ranks of our own, or on a cluster's."""

from collections.abc import Callable

from vrptw_toolkit.engine.cluster import run_on_cluster
from vrptw_toolkit.engine.launcher import launch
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
