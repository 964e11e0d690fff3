"""Starting islands on this machine, and recording their run.

Islands talk to each other over MPI, and to this process over a private socket each.
So the best plan outlives any rank, and each side sees at once when the other dies.
"""

import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from socket import gethostname
from time import monotonic

from vrptw_toolkit._forking import Fork
from vrptw_toolkit.engine.processes.launches import (
    lone_host_environment,
    scheduler_variables,
    trimmed_for_gforker,
)
from vrptw_toolkit.engine.processes.machine import GFORKER, require_mpiexec
from vrptw_toolkit.engine.processes.sockets import Listener
from vrptw_toolkit.engine.processes.suspects import suspicion
from vrptw_toolkit.engine.recording.recorder import Recorder
from vrptw_toolkit.island.wire import pack, unpack
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.registry.discovery import NO_CODE, is_code_refused

_STOP_SECONDS = 2.0  # for ranks to report after a stop, before they are killed
_LATE_SECONDS = 1.0  # past the deadline, before they are told to stop
_SET_UP_SECONDS = 5.0  # a large instance may need this long, however short the limit
_STARTS = 2  # MPICH over UCX now and then aborts in MPI_Init, with "invalid bandwidth 0.00"


class _StartError(Exception):
    """A rank died before MPI had started on any, so nothing of the run is lost."""


def launch(recorder: Recorder, registered: bytes, *, forks: bool = False) -> None:
    """Run the recorder's job on ranks of its own, or in one fork. None is left afterwards."""
    job = recorder.job
    mpiexec = require_mpiexec() if job.islands > 1 else None
    for _ in range(_STARTS):
        with closing(Listener(job.islands)) as listener, suppress(_StartError):
            process = _fork(listener) if forks else _start(mpiexec, job.islands, listener.address)
            with closing(_Ranks(recorder, listener, process, registered)) as ranks:
                ranks.supervise()
                return
    recorder.fail("an island was killed, or crashed, as it started")


def _fork(listener: Listener) -> Fork:
    from vrptw_toolkit.engine.processes import rank

    def work() -> None:
        os.close(listener.fileno())  # It would otherwise answer itself, once we have gone.
        rank.main(listener.address, 1)

    return Fork(work)


def _start(mpiexec: str | None, islands: int, address: str) -> subprocess.Popen[bytes]:
    environment = lone_host_environment() | {
        "OPENBLAS_NUM_THREADS": "1",
        NO_CODE: str(int(is_code_refused())),
        "PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path),
    }
    command = [mpiexec, "-n", str(islands)] if mpiexec else []
    launcher = Path(mpiexec or "").name
    if launcher == GFORKER:
        environment = trimmed_for_gforker(environment)
    elif launcher == "srun":  # It needs its job's variables, so it is told the host.
        environment |= scheduler_variables()
        command += ["--nodes=1", f"--nodelist={os.environ.get('SLURMD_NODENAME', gethostname())}"]
    return subprocess.Popen(
        [*command, sys.executable, "-P", "-m", f"{__package__}.rank", address, str(islands)],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=2,  # Standard output is for results alone.
        start_new_session=True,  # Ctrl-C comes to us, and we stop the ranks in order.
    )


class _Ranks:
    def __init__(
        self,
        recorder: Recorder,
        listener: Listener,
        mpiexec: subprocess.Popen[bytes] | Fork,
        registered: bytes,
    ) -> None:
        self._recorder, self._listener, self._mpiexec = recorder, listener, mpiexec
        self._registered = registered
        self._selector = selectors.DefaultSelector()
        self._selector.register(listener, selectors.EVENT_READ)
        self._lines: dict[Connection, int | None] = {}  # to each rank, once it has said which
        self._process_ids: dict[Connection, int] = {}
        self._ready_times: list[float] = []
        self._excused = 0.0

    def supervise(self) -> None:
        recorder = self._recorder
        give_up, searching = None, set[int]()
        while len(recorder.finished) < recorder.job.islands:
            events = self._selector.select(0.05)
            for key, _ in events:
                if isinstance(key.fileobj, Connection):
                    self._hear(key.fileobj)
                else:
                    self._accept()
            if not events and self._mpiexec.poll() is not None:
                recorder.fail(f"mpiexec ended early, with status {self._mpiexec.returncode}")
                return
            started = len(self._ready_times) == recorder.job.islands
            if recorder.must_stop() and not started:
                return
            late = started and monotonic() > self._latest_end()
            if give_up is None and (late or recorder.must_stop()):
                # An island that is still being set up has no plan to wait for, and is not at fault.
                searching = recorder.set_up.copy()
                give_up = monotonic() + (_STOP_SECONDS if searching or late else 0.0)
                for line in self._lines:
                    self._tell(line, {"stop": True})
            if give_up is not None and monotonic() > give_up:
                suspects = suspicion(recorder.job)
                if suspects and late:  # A set-up tries out the rules.
                    searching = set(range(recorder.job.islands))
                stuck = min(searching - recorder.finished, default=None)
                if stuck is not None and (suspects or not recorder.must_stop()):
                    cause = suspects or ": a plugin must call island.pulse()"
                    recorder.fail(f"island {stuck} did not stop{cause}")
                return

    def close(self) -> None:
        """Close the lines, which tells each rank to exit, and kill whatever does not."""
        orderly = len(self._recorder.finished) == self._recorder.job.islands
        for line in self._lines:
            line.close()
        self._selector.close()
        with suppress(subprocess.TimeoutExpired):
            self._mpiexec.wait(0.6 if orderly else 0)
        if self._mpiexec.returncode is None:
            # The launcher goes first, or it would add its own report of a crash.
            try:
                os.killpg(self._mpiexec.pid, signal.SIGKILL)
            except ProcessLookupError:  # A fork has yet to start its session.
                os.kill(self._mpiexec.pid, signal.SIGKILL)
            for line in self._lines.keys() & self._process_ids.keys():
                with suppress(ProcessLookupError):
                    os.kill(self._process_ids[line], signal.SIGKILL)
            self._mpiexec.wait()

    def _latest_end(self) -> float:
        return max(self._recorder.deadline, self._ready_times[-1] + _SET_UP_SECONDS) + _LATE_SECONDS

    def _accept(self) -> None:
        if (line := self._listener.accept()) is None:
            return
        self._lines[line] = None
        self._selector.register(line, selectors.EVENT_READ)
        if len(self._lines) == self._recorder.job.islands:
            # Now, so that nothing is left behind if this process is killed.
            self._listener.remove_file()

    def _hear(self, line: Connection) -> None:
        recorder = self._recorder
        try:
            message = unpack(line.recv_bytes())
        except (EOFError, OSError):
            self._selector.unregister(line)
            line.close()
            number = self._lines.pop(line)
            if not self._process_ids and recorder.signal is None:
                raise _StartError from None
            if number not in recorder.finished:
                name = "an island" if number is None else f"island {number}"
                if recorder.signal is None:
                    recorder.fail(f"{name} was killed, or crashed{suspicion(recorder.job)}")
                if number is not None:
                    recorder.finished.add(number)
            return
        if "refusal" in message:
            raise InputError(message["refusal"])
        if "process_id" in message:
            self._lines[line] = message["island"]
            self._process_ids[line] = message["process_id"]
            orders = {"job": recorder.job.table(), "registered": self._registered}
            self._tell(
                line, orders | {"variables": lone_host_environment() | scheduler_variables()}
            )
        elif "ready" in message:
            # Code that was sent rather than imported is compiled here, and not by this process.
            recorder.excuse(max(message["compiling"] - self._excused, 0.0))
            self._excused = max(self._excused, message["compiling"])
            self._tell(line, {"seconds": recorder.deadline - monotonic()})
            self._ready_times.append(monotonic())
        else:
            recorder.report(message)

    @staticmethod
    def _tell(line: Connection, message: Mapping[str, object]) -> None:
        with suppress(OSError):  # A dead rank is noticed when its line is next read.
            line.send_bytes(pack(message))
