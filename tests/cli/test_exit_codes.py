"""Exit code 1 means that there is no feasible plan, and nothing else."""

import errno
import os
import subprocess
import sys

import click
import pytest

import vrptw_toolkit as vt
from support import SAMPLE
from support.commands import TIMEOUT, VRPTW
from support.islands import repeatable
from vrptw_toolkit import cli
from vrptw_toolkit.report import outputs

needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def run(*words, **streams):
    return subprocess.run([*VRPTW, *map(str, words)], text=True, timeout=TIMEOUT, **streams)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@needs_full_device
def test_a_full_standard_output_is_a_failed_write():
    with open("/dev/full", "w") as full:
        done = run("generate", "r1", 5, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 3
    assert done.stderr == f"Error: cannot write the output: {os.strerror(errno.ENOSPC)}\n"


def test_a_closed_pipe_ends_quietly(closed_pipe):
    done = run("--help", stdout=closed_pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.usefixtures("compiled")
def test_a_search_outlives_its_progress_log(closed_pipe):
    words = "solve", SAMPLE, "--islands", 1, "--time-limit", 0.1
    done = run(*words, stdout=subprocess.PIPE, stderr=closed_pipe)
    assert (done.returncode, "Status:    feasible\n" in done.stdout) == (0, True)


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (RecursionError("deep"), 3),
        (MemoryError(), 3),
        (EOFError(), 3),
        (SystemExit(1), 3),
        (SystemExit("a plugin's last words"), 3),
        (click.FileError("x"), 2),
        (KeyboardInterrupt(), 130),
        (SystemExit(143), 143),
    ],
)
def test_whatever_is_raised_has_a_code_of_its_own(monkeypatch, capsys, error, code):
    def generate(*_, **__):
        raise error

    monkeypatch.setattr(vt, "generate", generate)
    monkeypatch.setattr(sys, "argv", ["vrptw", "generate", "r1", "5"])
    assert cli._run_command() == code
    assert (f"unexpected {type(error).__name__}" in capsys.readouterr().err) == (code == 3)


def test_a_writer_that_raises_costs_no_other_output(sample, tmp_path, monkeypatch):
    monkeypatch.setitem(outputs._WRITERS, ".svg", lambda result: 1 / 0)
    paths = tmp_path / "plan.svg", tmp_path / "plan.sol"
    with pytest.raises(vt.RunError, match=r"plan\.svg: ZeroDivisionError"):
        vt.solve(sample, islands=1, settings=repeatable(1), outputs=paths)
    assert vt.check(sample, vt.read_routes(paths[1])).feasible
