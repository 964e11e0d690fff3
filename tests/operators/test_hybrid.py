import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import make_island, repeatable, solve_on_threads
from vrptw_operators.algorithm.hybrid import Hybrid
from vrptw_toolkit.plugin import Annealing, Walk

pytestmark = pytest.mark.quick


@pytest.mark.parametrize("unit", [2.0**-14, 2.0**10])
def test_the_default_recipe_is_as_good_in_any_unit_of_distance(sample, unit):
    scaled = sample.replace(coordinates=sample.coordinates * unit, speed=unit)
    usual, other = (vt.solve(i, islands=1, settings=repeatable(12)).best for i in (sample, scaled))
    assert other.vehicles == usual.vehicles
    assert other.distance / unit == pytest.approx(usual.distance, rel=0.02)


def test_default_islands_pass_on_their_annealed_plans(sample):
    result = solve_on_threads(sample, 2, repeatable(30), name="default")
    assert all(any(arrival.kept for arrival in island.migrants) for island in result.islands)


def test_ten_thousand_customers_need_no_matrix():
    plan = make_island(vt.generate("rc1", 10_000), name="default").plan
    assert np.size(plan.problem.distances) == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_with_too_many_routes_gets_more_than_its_share_of_the_run(seed):
    firsts = np.random.default_rng(seed).integers(251, 375, size=(10, 2))
    demand = [0, *firsts.ravel(), *(1000 - firsts.sum(axis=1))]
    full = vt.generate("r1", 30).replace(demand=demand, capacity=1000, ready=0, due=np.inf)
    settings = {"island.initializer.fleet_share": 1e-6}
    tight, loose = (
        make_island(full.replace(vehicles=most), settings, "default", generations=300)
        for most in (10, 30)
    )
    assert tight.toolbox.populate(1)[0].vehicles == 10 < loose.toolbox.populate(1)[0].vehicles


def test_a_run_ends_with_a_descent_from_its_best_plan():
    """The temperature never falls, so only the quench takes out what the heat put in."""
    instance = vt.generate("r1", 200).replace(objective="distance")

    def distance(quench):
        algorithm = {"name": "annealing", "hot": 1.0, "cold": 1.0, "quench": quench}
        settings = repeatable(5) | {"island.algorithm": algorithm}
        return vt.solve(instance, islands=1, settings=settings).best.distance

    assert distance(0.25) < 0.995 * distance(0.0)


def test_a_run_that_gets_more_time_during_its_quench_may_be_infeasible_again(sample):
    island, annealing = make_island(sample, name="default"), Annealing(quench=0.5, pulse_steps=20)
    run = annealing.start(island.toolbox.populate(1)[0], 0.0, 1.0)
    strict = []
    for island.generation in (0, 6, 3):  # of 10
        annealing.advance(island, run)
        strict.append(island.scratch(Walk).is_strict)
    assert strict == [False, True, False]


@pytest.mark.parametrize(
    ("kind", "customers", "seconds", "runs", "is_short"),
    [
        ("r1", 600, 5, 1, False),
        ("r1", 600, 30, 5, False),
        ("r1", 1000, 120, 1, False),
        ("r2", 1000, 30, 1, False),
        ("r1", 1000, 6000, 30, True),
    ],
)
def test_more_time_and_fewer_customers_buy_more_parents(kind, customers, seconds, runs, is_short):
    day, hybrid = vt.generate(kind, customers), Hybrid()
    settings = {"island.initializer.fleet_share": 0.0}
    island = make_island(day, settings, "default", generations=10 * seconds)
    budget = hybrid.divide_time(island, island.toolbox.populate(1)[0])
    assert round(budget["breeding_from"] / budget["run_length"]) == runs
    assert budget["brisk"] == is_short


@pytest.mark.parametrize(("zero", "breeds"), [("give_up_weight", False), ("penalty", True)])
def test_a_first_long_run_that_gives_up_on_violations_leaves_the_rest_to_one_run(zero, breeds):
    loads = np.random.default_rng(1).dirichlet(np.full(6, 4), 20) * 1000
    day = vt.generate("rc1", 120).replace(ready=0, due=np.inf, objective="distance")
    day = day.replace(demand=[0, *loads.flat], capacity=1001, vehicles=20)
    routes = np.arange(1, 121).reshape(20, 6).tolist()
    settings = repeatable(16) | {f"island.algorithm.{zero}": 0}
    result = vt.solve(day, islands=1, seed=1, initial=routes, settings=settings)
    assert ("crossover eax" in result.islands[0].operators) == breeds
