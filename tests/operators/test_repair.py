import pytest

from support.islands import make_island
from support.problems import random_instance, random_routes


def repaired(instance, routes, **parameters):
    island = make_island(instance, {"island.repair": parameters})
    island.toolbox.repair(island.load(routes))
    return island.routes(island.plan)


@pytest.mark.parametrize("seed", range(5))
def test_repair_does_not_depend_on_the_unit_of_distance(seed):
    instance, routes = random_instance(seed, 30), random_routes(seed, 30, 8)
    in_small_units = instance.replace(distances=instance.distances * 1024)
    assert repaired(in_small_units, routes) == repaired(instance, routes) != routes


def test_distance_decides_between_equal_repairs():
    """Without windows, every move that takes one stop off the full route repairs it."""
    instance = random_instance(1, 9, asymmetric=False, ready=0, due=1e6, demand=1, capacity=5)
    routes = [[1, 2, 3, 4, 5, 6], [7, 8, 9]]
    assert repaired(instance, routes) == repaired(instance, routes, distance_weight=1e-4)
    assert repaired(instance, routes) != repaired(instance, routes, distance_weight=0.0)
