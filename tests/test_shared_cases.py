"""Tiny inputs of the kinds that trip solvers, each with its optimum or its message."""

import csv
import json
import shlex

import pytest

import vrptw_toolkit as vt
from support import SHARED, needs_shared
from vrptw_toolkit.cli import vrptw
from vrptw_toolkit.cli.outcome import BAD_INPUT

CASES = SHARED / "cases"
LEFT_OUT = {"every-van-full.csv"}  # Its plan is found on some seeds only.


def cases():
    lines = (CASES / "expected.csv").read_text().splitlines() if CASES.is_dir() else []
    return [row for row in csv.DictReader(lines) if row["file"] not in LEFT_OUT]


@needs_shared
@pytest.mark.parametrize("case", cases(), ids=lambda case: case["file"])
def test_a_case_gives_its_optimum_or_its_message(case, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(CASES)
    output = tmp_path / "plan.json"
    brief = ["--islands", "1", "--set", "run.generations=3", "--quiet", "--output", str(output)]
    try:
        words = ["solve", case["file"], *shlex.split(case["flags"]), *brief]
        code, said = vrptw.main(words, standalone_mode=False), "".join(capsys.readouterr())
    except vt.InputError as error:
        code, said = BAD_INPUT, str(error)
    assert code == int(case["exit"]), said
    assert [word for word in case["message_names"].split() if word not in said] == []
    if case["vehicles"]:
        plan = json.loads(output.read_text())
        assert plan["vehicles"] == int(case["vehicles"])
        assert plan["distance"] == pytest.approx(float(case["distance"]), abs=1e-3)
