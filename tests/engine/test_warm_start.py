import pytest

import vrptw_toolkit as vt
from support import ROOT
from support.commands import read_json, vrptw
from support.islands import SMALL, repeatable

STOPS = (ROOT / "samples/stops.csv").read_text(encoding="utf-8")
QUICK = "--capacity", 60, "--speed", 45, "--islands", 1, "--set", "run.generations=2"


@pytest.mark.parametrize("recipe", ["default", "pma"])
def test_a_warm_start_never_ends_worse_than_it_began(sample, recipe):
    start = vt.solve(sample, islands=1, settings=repeatable(8)).best
    settings = repeatable(1) | (SMALL if recipe == "pma" else {})
    end = vt.solve(sample, recipe=recipe, islands=1, settings=settings, initial=start.routes).best
    assert (end.vehicles, end.distance) <= (start.vehicles, start.distance)


def test_a_broken_start_is_repaired_and_the_user_is_told(sample):
    start = [list(range(1, 60)), [5, 999]]
    result = vt.solve(sample, islands=1, settings=repeatable(1), initial=start)
    assert vt.check(sample, result.best.routes)
    assert result.instance.notes[-1].startswith("Start: infeasible, so it was repaired")


@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_yesterdays_plan_is_matched_to_todays_stops_by_id(tmp_path, name):
    stops, plan, today = tmp_path / "stops.csv", tmp_path / name, tmp_path / "today.json"
    stops.write_text(STOPS, encoding="utf-8")
    assert vrptw("solve", stops, *QUICK, "--output", plan).returncode == 0
    header, depot, *rows = STOPS.splitlines()
    stops.write_text("\n".join([header, depot, *rows[::-1]]), encoding="utf-8")
    assert vrptw("check", stops, plan, *QUICK[:4]).returncode == 0

    stops.write_text(STOPS.replace("101,Bakery", "999,Butcher"), encoding="utf-8")
    run = vrptw("solve", stops, *QUICK, "--initial", plan, "--output", today)
    assert "'101' is not a customer of this instance" in run.stdout
    assert "stop 999 (Butcher) is not visited" in run.stdout
    assert read_json(today)["feasible"]
