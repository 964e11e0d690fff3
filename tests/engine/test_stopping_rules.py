import math

import pytest

import vrptw_toolkit as vt
from vrptw_toolkit.engine.recording import stopping
from vrptw_toolkit.island import clock
from vrptw_toolkit.recipe.schema import RunSettings

pytestmark = pytest.mark.quick
DAY = vt.generate("r1", 40, seed=3)


def test_a_run_ends_at_its_target_and_not_before():
    def solve(generations, **keywords):
        settings = {"run.generations": generations}
        return vt.solve(DAY, islands=1, objective="distance", settings=settings, **keywords)

    good = solve(3).best.cost
    assert solve(10**9, target_cost=1.2 * good).best.cost <= 1.2 * good
    assert solve(3, target_cost=good / 2).islands[0].generations == 3


def test_a_run_ends_at_a_stall():
    result = vt.solve(DAY, islands=1, time_limit="9h", stall_limit=0.1)
    assert result.feasible
    assert not result.timed_out


def test_only_a_gain_puts_off_a_stall(monkeypatch):
    now = 0
    monkeypatch.setattr(stopping, "monotonic", lambda: now)
    rules = stopping.StoppingRules(RunSettings(stall_limit=10))
    seen = []
    for now, cost in [(50, (3, 9.0)), (59, (2, 9.5)), (68, (2, 9.5 - 1e-12)), (69, (2, 9.5))]:  # noqa: B007
        rules.note(cost)
        seen.append(rules.are_met)
    assert seen == [False, False, False, True]


def test_the_search_plans_to_finish_within_each_stall_limit(monkeypatch):
    times = [0]
    monkeypatch.setattr(clock, "monotonic", lambda: times[-1])
    timed = clock.Clock(deadline=35, spent=0, generations=None, repeatable=False, span=10)
    progress = [times.append(now) or timed.progress(0) for now in (5, 9, 10, 19, 21, 35)]
    assert progress == [0.5, 0.9, 0.5, 0.95, 0.6, 1.0]
    endless = clock.Clock(deadline=math.inf, spent=0, generations=None, repeatable=False, span=10)
    assert endless.horizon == 10


def test_with_no_limit_a_tiny_day_ends_at_a_stall_on_one_island(tmp_path):
    tiny = vt.generate("r1", 6)
    run = vt.solve(tiny, checkpoint=tmp_path / "run").recipe["run"]
    assert (run["islands"], run["stall_limit"] < 0.1) == (1, True)
    assert "stall_limit" not in vt.solve(tiny, islands=1, time_limit=0.05).recipe["run"]
    assert "stall_limit" not in vt.resume(tmp_path / "run", time_limit=0.05).recipe["run"]
