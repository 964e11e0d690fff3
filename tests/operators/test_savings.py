import itertools

import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import make_island
from support.problems import length, penalty, random_instance
from vrptw_operators.initializer.savings import savings_routes


def obvious_savings(instance, may_turn):
    def saving(pair):
        return sum(instance.distance(0, pair)) - instance.distance(*pair)

    routes = [[stop] for stop in range(1, instance.customers + 1)]
    pairs = itertools.combinations(range(1, instance.customers + 1), 2)
    for pair in sorted(pairs, key=saving, reverse=True):
        one, two = (next(route for route in routes if stop in route) for stop in pair)
        ways = [[route, route[::-1]][: 1 + may_turn] for route in (one, two)]
        joins = [
            front + back
            for both in itertools.product(*ways)
            for front, back in (both, both[::-1])
            if {front[-1], back[0]} == set(pair) and not penalty(instance, [front + back])
        ]
        if joins and one is not two:
            routes = [route for route in routes if route not in (one, two)] + joins[:1]
    return routes


@pytest.mark.parametrize("seed", range(4))
def test_without_windows_it_is_the_classic_method(seed):
    instance = random_instance(seed, 30, asymmetric=False, ready=0, due=np.inf)
    routes = savings_routes(make_island(instance, name="default"))
    assert length(instance, routes) == pytest.approx(length(instance, obvious_savings(instance, 1)))


@pytest.mark.parametrize("asymmetric", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_it_keeps_the_windows_and_joins_all_that_it_can(seed, asymmetric):
    instance = random_instance(seed, 30, asymmetric=asymmetric)
    routes = savings_routes(make_island(instance, name="default"))
    assert vt.check(instance, routes).feasible
    if not asymmetric:
        assert all(penalty(instance, [a + b]) for a, b in itertools.permutations(routes, 2))
