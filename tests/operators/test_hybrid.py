import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import make_island, repeatable, solve_on_threads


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
