import pytest

import vrptw_toolkit as vt
from support.islands import make_island
from support.problems import random_instance, random_routes

pytestmark = pytest.mark.quick


def test_srex_children_are_whole_and_take_a_route_of_the_second_parent():
    instance = vt.Instance(distances=random_instance(1, 20).distances)
    island = make_island(instance, {"island.crossover": "srex"})
    first, second = (island.individual(island.load(random_routes(n, 20, 5))) for n in (1, 2))
    children = [island.routes(child) for child in island.toolbox.mate(first, second)]
    assert len(children) == 25
    for routes in children:
        assert vt.check(instance, routes)
        assert len(routes) <= 5
        assert any(set(gift) <= set(route) for gift in second.routes for route in routes)
