"""Choosing where a job runs: in this process, on ranks of our own, or on a cluster's."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from vrptw_toolkit.engine.checkpoint import claimed
from vrptw_toolkit.engine.cluster import run_on_cluster
from vrptw_toolkit.engine.launcher import launch
from vrptw_toolkit.engine.launches import outside_launch
from vrptw_toolkit.engine.loop import IslandLoop
from vrptw_toolkit.engine.machine import require_mpiexec
from vrptw_toolkit.engine.mailbox import Mailbox
from vrptw_toolkit.engine.recorder import Recorder
from vrptw_toolkit.engine.signals import catching_signals
from vrptw_toolkit.engine.transport import LocalTransport
from vrptw_toolkit.kernel.compiler import load_kernels, needs_compiling
from vrptw_toolkit.model.result import Result


def run(prepare: Callable[[int | None], Recorder], checkpoint: Path | None) -> Result:
    """`prepare` reads the input, on rank 0 only. It is given the launcher's number of ranks."""
    with ExitStack() as claims:

        def claim_and_prepare(ranks: int | None) -> Recorder:
            if checkpoint:
                claims.enter_context(claimed(checkpoint))
            return prepare(ranks)

        outside = outside_launch()
        if outside and outside.size > 1:
            return run_on_cluster(outside, claim_and_prepare)
        # One task of Slurm's is a way to reach a node, and may have many cores.
        return _run_here(claim_and_prepare(1 if outside and outside.launcher != "Slurm" else None))


def _run_here(recorder: Recorder) -> Result:
    alone = recorder.job.islands == 1
    if recorder.needs_search and not alone:
        require_mpiexec()  # before a minute is spent on compiling
    if recorder.needs_search and (alone or needs_compiling()):
        recorder.excuse(load_kernels(recorder.progress.announce_compiling))
    with catching_signals(recorder.interrupt, may_insist=alone), recorder.progress:
        if recorder.needs_search and alone:
            mailbox = Mailbox(LocalTransport.connect(1)[0])
            IslandLoop(recorder.job, mailbox, recorder, recorder.deadline).run()
        elif recorder.needs_search:
            launch(recorder)
        return recorder.finish()
