"""Running `vrptw` as a user does, always with a time-out."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from vrptw_toolkit.engine.machine import find_mpiexec

TIMEOUT = 120
VRPTW = [str(Path(sys.executable).with_name("vrptw"))]
# The environment's bin folder is left off PATH, and a package of unruly plugins is added.
ENVIRONMENT = os.environ | {
    "PATH": "/usr/bin:/bin",
    "PYTHONPATH": str(Path(__file__).with_name("unruly")),
}


def flags(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={_toml(value)}")]


def _toml(value):
    return value if isinstance(value, str) else json.dumps(value)


def under_mpiexec(ranks):
    return [find_mpiexec(), "-n", str(ranks)]


def vrptw(*words, prefix=(), env=None, **options):
    with running(*words, prefix=prefix, env=env, **options) as process:
        out, err = process.communicate(timeout=TIMEOUT)
    assert "Traceback" not in err, err
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


@contextmanager
def running(*words, prefix=(), env=None, **options):
    process = psutil.Popen(
        [*prefix, *VRPTW, *map(str, words)],
        env=ENVIRONMENT | (env or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            for member in [*process.children(recursive=True), process]:
                member.kill()
        process.wait()


def eventually(condition, seconds=TIMEOUT):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return outcome


def all_gone(processes):
    def is_gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return eventually(lambda: all(map(is_gone, processes)), seconds=15)


def ranks_of(process):
    """The ranks that a command started, by number."""
    children = process.children(recursive=True)
    return {int(c.environ()["PMI_RANK"]): c for c in children if "PMI_RANK" in c.environ()}


def read_json(path):
    return json.loads(path.read_text()) if path.exists() else None
