import resource
import signal
import time
from select import select

import pytest

import vrptw_toolkit as vt
from support import SAMPLE
from support.commands import (
    all_gone,
    eventually,
    flags,
    ranks_of,
    read_json,
    running,
    under_mpiexec,
    vrptw,
)
from support.islands import SMALL

pytestmark = pytest.mark.usefixtures("compiled")
QUICK_START = SMALL | {"island.initializer.fleet_seconds": 0.2}
SOLVE = "solve", SAMPLE, "--recipe", "pma", "--time-limit", "1h", *flags(QUICK_START)
# How the command is started: (its own flag, the launcher in front of it).
STARTS = {
    "one island": (["--islands", 1], []),
    "own ranks": (["--islands", 2], []),
    "outside launcher": ([], under_mpiexec(2)),
}


@pytest.fixture
def output(tmp_path):
    return tmp_path / "plan.json"


def evolving(output):
    plan = read_json(output)
    return plan and all(island["generations"] for island in plan["islands"])


def holds_a_plan(output):
    return vt.check(vt.read(SAMPLE), vt.read_routes(output)).feasible


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_every_rank_and_prints_the_summary(output, start, number):
    words, prefix = STARTS[start]
    with running(*SOLVE, *words, "--output", output, prefix=prefix) as process:
        eventually(lambda: evolving(output))
        family = process.children(recursive=True)
        process.send_signal(number)
        summary, errors = process.communicate(timeout=15)
    assert process.returncode == 128 + number, errors
    assert f"interrupted by {number.name}" in summary
    assert all_gone(family)
    assert read_json(output)["signal"] == number
    assert holds_a_plan(output)


@pytest.mark.parametrize("rank", [0, 1])
def test_a_killed_rank_is_named_and_the_plan_is_kept(output, rank):
    with running(*SOLVE, "--islands", 2, "--output", output) as process:
        eventually(lambda: evolving(output))
        family = process.children(recursive=True)
        ranks_of(process)[rank].kill()
        summary, errors = process.communicate(timeout=15)
    assert process.returncode == 3
    assert f"island {rank} was killed" in errors
    assert "Route #1" in summary
    assert all_gone(family)
    assert holds_a_plan(output)


@pytest.mark.parametrize("algorithm", ["memetic", "never-returns"])
def test_killing_the_launching_process_leaves_no_rank_behind(output, algorithm):
    words = "--islands", 2, "--output", output, "--set", f"island.algorithm.name={algorithm}"
    with running(*SOLVE, *words) as process:
        eventually(output.exists)
        time.sleep(2)  # to get past the initializer
        family = process.children(recursive=True)
        process.kill()
    assert len(family) >= 3
    assert all_gone(family)
    assert holds_a_plan(output)


@pytest.mark.parametrize(("aborts", "status"), [(1, 0), (2, 3)])
def test_ranks_that_abort_as_mpi_starts_are_started_once_more(tmp_path, aborts, status):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, pathlib, sys\n"
        "def abort(event, arguments):\n"
        "    if event == 'import' and arguments[0] == 'mpi4py' and os.environ['PMI_RANK'] == '1':\n"
        "        for ticket in pathlib.Path(__file__).parent.glob('*.ticket'):\n"
        "            ticket.unlink()\n"
        "            os._exit(1)\n"
        "sys.addaudithook(abort)\n"
    )
    for number in range(aborts):
        (tmp_path / f"{number}.ticket").touch()
    words = "solve", SAMPLE, "--islands", 2, "--set", "run.generations=1"
    run = vrptw(*words, env={"PYTHONPATH": str(tmp_path)})
    assert run.returncode == status, run.stderr
    assert ("as it started" in run.stderr) == bool(status)
    assert not list(tmp_path.glob("*.ticket"))


def test_a_kill_before_the_ranks_have_answered_leaves_no_file_behind(tmp_path):
    with running(*SOLVE, "--islands", 2, env={"TMPDIR": str(tmp_path)}) as process:
        family = eventually(lambda: process.children(recursive=True))
        process.kill()
    assert all_gone(family)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("start", ["own ranks", "outside launcher"])
@pytest.mark.parametrize("synchronous", [False, True])
def test_a_plugin_that_raises_on_one_rank_is_named(output, start, synchronous):
    words, prefix = STARTS[start]
    settings = {"island.algorithm": "raises-on-one", "migration.synchronous": synchronous}
    run = vrptw(*SOLVE, *words, *flags(settings), "--output", output, prefix=prefix)
    assert run.returncode == 3
    assert "island 1: algorithm 'raises-on-one' (from unruly) raised ZeroDiv" in run.stderr
    assert holds_a_plan(output)


def test_a_plugin_that_never_returns_cannot_hang_the_run(output):
    words = "--islands", 2, "--set", "island.algorithm=never-returns", "--time-limit", 8
    run = vrptw(*SOLVE, *words, "--output", output)
    assert run.returncode == 3
    assert "island 1 did not stop" in run.stderr
    assert holds_a_plan(output)


def test_repeated_ctrl_c_breaks_out_of_a_stuck_plugin_on_one_island(output):
    words = "--islands", 1, "--set", "island.algorithm=never-returns", "--output", output
    with running(*SOLVE, *words) as process:
        eventually(output.exists)
        time.sleep(2)
        eventually(
            lambda: process.send_signal(signal.SIGINT) or select([process.stdout], [], [], 1)[0]
        )
        summary, _ = process.communicate(timeout=15)
    assert "interrupted by SIGINT" in summary
    assert holds_a_plan(output)


def test_an_invalid_migrant_is_traced_to_its_island():
    run = vrptw(*SOLVE, "--islands", 2, "--set", "migration.name=forger")
    assert run.returncode == 3
    assert "island 0: island 1 sent an invalid plan: it serves 99 of 100" in run.stderr


@pytest.mark.parametrize("flag", ["--output", "--checkpoint"])
def test_an_unwritable_path_is_refused_before_the_search(tmp_path, flag):
    run = vrptw(*SOLVE, "--islands", 2, flag, tmp_path / "missing" / "plan.sol")
    assert (run.returncode, run.stdout) == (2, "")
    assert "cannot write" in run.stderr


def test_a_full_disk_is_reported_and_the_earlier_files_survive(tmp_path, output):
    checkpoint = tmp_path / "run.ckpt"
    words = "--islands", 2, "--output", output, "--checkpoint", checkpoint
    with running(*SOLVE, *words) as process:
        eventually(lambda: evolving(output))
        process.rlimit(resource.RLIMIT_FSIZE, (100, 100))
        summary, errors = process.communicate(timeout=60)
    assert process.returncode == 3
    assert "cannot write" in errors
    assert "Route #1" in summary
    assert sorted(tmp_path.iterdir()) == [output, checkpoint]
    assert holds_a_plan(output)
    assert vt.resume(checkpoint, time_limit=0.1, islands=1).feasible
