from itertools import islice, pairwise

import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import make_island, repeatable
from support.problems import random_instance, random_routes
from vrptw_toolkit.plugin import exchange_routes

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


def full_vans(crossover):
    """An island, and two unrelated plans whose vans are 97% full."""
    day = vt.generate("r1", 120).replace(ready=0, due=np.inf, objective="fleet", vehicles=120)
    day = day.replace(capacity=day.demand.sum() / 15 * 1.03)
    quick = repeatable(1)
    plans = [vt.solve(day, islands=1, seed=seed, settings=quick).best for seed in (1, 2)]
    island = make_island(day, {"island.crossover": crossover}, "default")
    return island, *(island.individual(island.load(plan.routes)) for plan in plans)


def test_annealing_makes_children_feasible_where_an_exchange_alone_overloads_them():
    feasible = {}
    for name in ("srex", "srex-annealed"):
        island, first, second = full_vans({"name": name, "routes": 4})
        children = [
            island.routes(child)
            for _ in range(20)
            for child in islice(island.toolbox.mate(first, second), 1)
        ]
        feasible[name] = sum(vt.check(island.instance, routes).feasible for routes in children)
    assert feasible["srex"] < 10 < 15 < feasible["srex-annealed"]


def test_a_childs_annealing_keeps_near_the_exchanged_routes():
    day = vt.generate("r1", 1000).replace(objective="distance")
    crossover = {"name": "srex-annealed", "routes": 1, "hot": 1.0, "steps": 200}
    island = make_island(day, {"island.crossover": crossover}, "default")
    first, second = (
        island.individual(island.load(vt.solve(day, islands=1, **it).best.routes))
        for it in ({"seed": seed, "settings": repeatable(2)} for seed in (1, 2))
    )
    changes = [
        island.individual(child).difference(first)
        for _ in range(10)
        for child in island.toolbox.mate(first, second)
    ]
    assert 0 < np.median(changes) < 0.25


def test_the_best_of_many_exchanges_leaves_fewer_unserved_for_each_new_edge():
    island, first, second = full_vans("srex")

    def misfit(candidates):
        plan = island.load(first)
        exchange_routes(island, second, 4, candidates=candidates)
        old = {frozenset(leg) for route in first.routes for leg in pairwise([0, *route, 0])}
        legs = [leg for route in island.routes(plan) for leg in pairwise([*route, 0])]
        return (121 - plan.served) / max(sum(frozenset(leg) not in old for leg in legs), 1)

    one, many = (np.mean([misfit(candidates) for _ in range(30)]) for candidates in (1, 20))
    assert many < 0.7 * one
