"""Files that a release wrote must open whole in every later one. Never regenerate these."""

import shutil
from pathlib import Path

import pytest

import vrptw_toolkit as vt
from support.commands import vrptw

SAVED = Path(__file__).with_name("saved") / "v1"


@pytest.fixture
def instance():
    return vt.read(SAVED / "instance.json")


def test_an_instance(instance):
    assert (instance.customers, instance.capacity, instance.due[0]) == (12, 200, 394)


@pytest.mark.parametrize("name", ["plan.sol", "plan.json", "plan.csv"])
def test_a_plan(name, instance):
    verdict = vt.check(instance, vt.read_routes(SAVED / name, instance))
    assert verdict.feasible
    assert (verdict.vehicles, verdict.distance) == pytest.approx((2, 169.23), abs=0.01)


def test_a_resolved_recipe(instance):
    assert vt.solve(instance, recipe=SAVED / "recipe.toml", islands=1).feasible


@pytest.mark.parametrize("name", ["default", "pma", "pdptw"])
def test_a_checkpoint_goes_on_from_its_generation(name, tmp_path):
    path = shutil.copy(SAVED / f"{name}.ckpt", tmp_path)
    result = vt.resume(path, time_limit=1, islands=1)
    assert result.feasible
    assert result.islands[0].history[0].generation == 0
    assert result.islands[0].operators
    assert "initializer" not in " ".join(result.islands[0].operators)


def test_a_study_and_its_results(tmp_path):
    run = vrptw("bench", SAVED / "study.toml", "--results", SAVED / "study-results", "--no-run")
    assert "2 of 2 runs are done, and 0 of those failed" in run.stdout
    assert "169.23" in run.stdout
