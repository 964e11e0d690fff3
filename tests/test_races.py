"""scripts/race.py, by which a reader can repeat the manual's races."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

import race_peers
import vrptw_toolkit as vt
from race import TRACKS, Course, Score, summary
from support import ROOT, SAMPLE
from support.commands import TIMEOUT, vrptw
from vroom_days import DAYS, Day


def race(*arguments):
    command = [sys.executable, ROOT / "scripts/race.py", *map(str, arguments), "--seconds", "0.5"]
    return subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)


@pytest.mark.parametrize(
    ("track", "variant", "flags"),
    [
        ("fleet", "vrptw", []),
        ("pdptw", "pdptw", []),
        ("distance", "vrptw", ["--max-duration", 260]),
    ],
)
def test_a_peers_plans_pass_the_checker(compiled, tmp_path, track, variant, flags):
    vrptw("generate", "r1", 12, "--variant", variant, "--output", tmp_path / "Day.txt")
    done = race(track, tmp_path, "--instances", "day.txt", *flags)
    assert done.stdout.count("1 of 1 feasible, +0 vehicles") == 2, done.stdout + done.stderr


def test_so_do_vrooms(tmp_path):
    pytest.importorskip("vroom.input")  # A bare `vroom` would find the folder of tests.
    (tmp_path / "a.day.json").write_text(json.dumps(Day(DAYS["everything"][2], 1).document(24, 4)))
    done = race("vroom", tmp_path, "--entrants", "vroom")
    assert "vroom: 1 of 1 feasible" in done.stdout, done.stderr


@pytest.mark.parametrize(("first_stage", "second_stage"), [(2, 58), (23, 40)])
def test_pyvrp_keeps_what_its_first_stage_leaves(monkeypatch, first_stage, second_stage):
    clock, given = iter([0, first_stage]), []
    monkeypatch.setattr(race_peers, "time", SimpleNamespace(monotonic=clock.__next__))
    monkeypatch.setattr("pyvrp.stop.MaxRuntime", float)
    monkeypatch.setattr("pyvrp.minimise_fleet", lambda data, *_: data.vehicle_type(0))
    monkeypatch.setattr("pyvrp.solve", lambda _, seconds, *__, **___: given.append(seconds))
    monkeypatch.setattr("pyvrp.cli.write_solution", lambda *_: None)
    flags = {"rounding": "exact", "objective": "fleet", "rule": None, "seed": 1, "output": None}
    race_peers.pyvrp_two_stage(SimpleNamespace(path=SAMPLE, time_limit=60, **flags))
    assert given == [pytest.approx(second_stage)]


@pytest.mark.parametrize("name", DAYS)
def test_a_generated_day_is_read_whole(tmp_path, name):
    (tmp_path / "day.json").write_text(json.dumps(Day(DAYS[name][2], 1).document(24, 4)))
    instance = vt.read(tmp_path / "day.json")
    assert (instance.customers, len(instance.fleet)) == (24, 4)


def test_a_missing_instance_ends_the_race(tmp_path):
    assert f"no {TRACKS['distance']['instances'][0]} below" in race("fleet", tmp_path).stderr


def test_an_infeasible_plan_has_no_score(sample, tmp_path):
    (tmp_path / "plan.sol").write_text(f"Route #1: {' '.join(map(str, range(1, 101)))}\n")
    assert Course(SAMPLE, sample, None).judge(tmp_path / "plan.sol") is None


def test_a_mean_gap_counts_only_the_records_fleet():
    marks = [Score(0, 0, 10, 100.0)] * 3
    own = [Score(0, 0, 10, 102.0), Score(0, 0, 11, 90.0), None]
    assert summary(own, marks) == "2 of 3 feasible, +1 vehicles, a mean gap of 2.00% on 1"
