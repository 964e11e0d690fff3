"""Requests among plain deliveries, and under rules."""

from dataclasses import asdict

import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import make_island, recipe_with, repeatable
from vrptw_operators.pair_names import _FOR_PAIRS, pair_annealing, pair_ges
from vrptw_pdptw.requests import extras_for, requests_of
from vrptw_toolkit.testing import check_plugin

TABLE = """id,x,y,type,request,demand
0,0,0,depot,,
shop,1,0,,,8
mill,2,0,pickup,R1,8
bakery,3,0,delivery,R1,8
"""


def mixed(seed, stops=24):
    """Every third request becomes two plain deliveries."""
    instance = vt.generate("r2", stops, seed=seed, variant="pdptw")
    pairs = [pair for number, pair in enumerate(requests_of(instance)) if number % 3]
    extras = extras_for(pairs, stops + 1)
    demand = np.where(extras["pickup"], instance.demand, np.abs(instance.demand))
    return instance.replace(extras=extras, demand=demand, capacity=60)


def test_a_plain_delivery_is_on_board_from_the_depot_to_its_stop(tmp_path):
    (tmp_path / "day.csv").write_text(TABLE)
    instance = vt.read(tmp_path / "day.csv", capacity=10)
    (fault,) = vt.check(instance, [[2, 1, 3]]).violations
    assert fault == "route 1: the load 16 is over the capacity 10"
    result = vt.solve(instance, islands=1, settings=repeatable(1), outputs=[tmp_path / "plan.csv"])
    assert result.best.routes == [[1, 2, 3]]
    rows = [line.split(",") for line in (tmp_path / "plan.csv").read_text().splitlines()[1:]]
    assert [row[6] for row in rows] == ["0", "8", "0"]


@pytest.mark.parametrize("seed", range(4))
def test_the_kernels_and_the_checker_agree_on_mixed_loads(seed):
    instance = mixed(seed).replace(due=np.inf)
    island, random, verdicts = (
        make_island(instance, name="default"),
        np.random.default_rng(seed),
        [],
    )
    for _ in range(60):
        tasks = random.choice(np.flatnonzero(instance.extras["pickup"] == 0)[1:], 4, replace=False)
        route = tasks.tolist()
        for task in tasks:
            if delivery := int(instance.extras["delivery"][task]):
                route.insert(random.integers(route.index(task), len(route)) + 1, delivery)
        verdicts.append(any("capacity" in it for it in vt.check(instance, [route]).violations))
        assert bool(island.load([route]).infeasible) == verdicts[-1]
    assert len(set(verdicts)) == 2


@pytest.mark.parametrize("algorithm", ["pair-annealing", "annealing", "memetic"])
def test_a_mixed_day_is_solved_under_a_rule(algorithm):
    instance = mixed(1).replace(rules=["max-stops,limit=6"])
    settings = repeatable(2) | {"island.algorithm": {"name": algorithm}}
    settings |= {"island.algorithm.population": 4} if algorithm == "memetic" else {}
    best = vt.solve(instance, islands=1, settings=settings).best
    assert best.vehicles == 4
    assert vt.check(instance, best.routes)


@pytest.mark.parametrize("move", ["pair-relocate", "pair-exchange", "pair-shift"])
def test_the_moves_predict_mixed_loads_exactly(move):
    check_plugin("move", move, instances=[mixed(2)])


def test_the_released_names_for_pairs_have_the_values_of_the_recipe():
    group = recipe_with(name=None, variant="pdptw").groups[0]
    for role, released in (("algorithm", pair_annealing), ("initializer", pair_ges)):
        values = group.operators[role].values
        assert released.__kwdefaults__.items() <= values.items()
    values = asdict(_FOR_PAIRS) | pair_annealing.__kwdefaults__
    assert values == group.operators["algorithm"].values
