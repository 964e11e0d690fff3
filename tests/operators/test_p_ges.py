import math
from itertools import combinations

import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import SMALL, make_island, repeatable, solve_on_threads
from support.problems import optimum, penalty, random_instance
from vrptw_operators.initializer.bounds import fleet_bound
from vrptw_operators.initializer.ejection import Ejection, find_ejection, new_ejection
from vrptw_operators.initializer.p_ges import _mutant
from vrptw_toolkit.plugin import Plan, feasible_plan, kernel


@kernel
def search_ejections(plan: Plan, ejection: Ejection, stop: int) -> bool:
    return find_ejection(plan, ejection, stop)


def cheapest_ejection(instance, routes, stop, failures):
    """Try every set of stops to eject, and every place among those that stay."""
    costs = []
    for route in routes:
        for size in range(min(len(route), 5) + 1):
            for ejected in combinations(route, size):
                kept = [other for other in route if other not in ejected]
                tries = ([*kept[:at], stop, *kept[at:]] for at in range(len(kept) + 1))
                if any(penalty(instance, [attempt]) == 0 for attempt in tries):
                    costs.append(sum(failures[other] for other in ejected))
    return min(costs)


@pytest.mark.parametrize("seed", range(12))
def test_ejection_finds_the_least_sum_of_failures(seed):
    instance = random_instance(seed, 14, asymmetric=False, service=25, capacity=20 + 3 * seed)
    island = make_island(instance)
    stop = int(instance.demand.argmax())
    routes = [
        route for route in feasible_plan(island, (), island.timer()).routes if stop not in route
    ]
    ejection = new_ejection(island)
    ejection.failures[:] = np.random.default_rng(seed).integers(1, 9, len(ejection.failures))
    assert search_ejections(island.load(routes), ejection, stop)
    assert ejection.cost == cheapest_ejection(instance, routes, stop, ejection.failures)
    assert ejection.cost == ejection.failures[ejection.ejected[: ejection.count]].sum()


@pytest.mark.parametrize("seed", range(5))
def test_the_fleet_bound_is_never_above_the_optimum(seed):
    instance = random_instance(seed, 6, asymmetric=False, service=70, due=600)
    tight = instance.replace(due=np.where(np.arange(7), instance.ready + 45, 600))
    assert 1 < fleet_bound(make_island(tight)) <= optimum(tight)[0]


@pytest.mark.parametrize("share", [0.0, 0.5])
def test_the_population_is_full_varied_and_of_one_fleet_size(sample, share):
    """With no time for τ_N, it is made of mutants."""
    island = make_island(sample, {"island.initializer.population_share": share})
    population = island.toolbox.populate(8)
    assert len(set(population)) == 8
    assert len({individual.vehicles for individual in population}) == 1
    assert all(vt.check(sample, individual.routes) for individual in population)


def test_a_top_up_mutant_gets_all_its_moves(sample):
    island = make_island(sample)
    (parent,) = island.toolbox.populate(1)
    before = island.plan.search.moves.successes.sum()
    _mutant(island, parent, 200)
    assert island.plan.search.moves.successes.sum() - before == 200


@pytest.mark.parametrize("variant", ["vrptw", "pdptw"])
def test_the_fleet_stage_is_announced_only_if_there_are_routes_to_remove(variant):
    instance = vt.generate("r1", 40, variant=variant).replace(objective="distance")
    for vehicles, stage in ((None, "starting"), (1, "minimising the fleet")):
        island = make_island(instance.replace(vehicles=vehicles), name="default")
        island.toolbox.populate(1)
        assert island.stage == stage


def test_islands_enter_the_second_stage_with_one_fleet_size(sample):
    settings = SMALL | repeatable(1) | {"migration.name": "independent"}
    result = solve_on_threads(sample, 4, settings | {"island.initializer.fleet_share": 0.03})
    assert len({island.history[-1].vehicles for island in result.islands}) == 1


def test_a_plan_is_built_where_no_customer_can_be_served_alone():
    one_way = np.full((7, 7), math.inf)
    one_way[np.arange(7), np.roll(np.arange(7), -1)] = 2
    island = make_island(vt.Instance(distances=one_way))
    assert feasible_plan(island, (), island.timer()).routes == [[1, 2, 3, 4, 5, 6]]
