"""Each part of the search must earn its keep: without it, a mean over seeds misses its floor.

A floor lies well clear of the means with and without, so that other random numbers seldom
upset it. Runs are bounded by generations, so the machine's speed has no say.
"""

from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

import numpy as np
import pytest

import vrptw_toolkit as vt
from support.islands import make_island, repeatable
from vrptw_operators.algorithm import hybrid
from vrptw_toolkit.island.post import Post
from vrptw_toolkit.island.transport import LocalTransport
from vrptw_toolkit.plugin import Annealing, Walk
from vrptw_toolkit.search.penalties import PenaltyManager

ONE_RUN = {"island.algorithm.effort": 9.0}


def mean_distance(instance, generations, settings=None, **options):
    settings = repeatable(generations) | (settings or {})
    results = [
        vt.solve(instance, islands=1, seed=n, settings=settings, **options) for n in range(1, 6)
    ]
    assert all(result.feasible for result in results)
    return fmean(result.best.distance for result in results)


def without_windows(customers, **changes):
    instance = vt.generate("rc1", customers)
    return instance.replace(ready=0, due=np.inf, objective="distance", **changes)


def long_routes():
    return mean_distance(vt.generate("rc2", 300).replace(objective="distance"), 6, ONE_RUN)


def short_runs_of_full_vans():
    instance = without_windows(200, vehicles=20)
    short = {"island.algorithm": {"effort": 1e-4, "pool": 8, "breeding": 0.0}}
    return mean_distance(instance.replace(capacity=instance.demand.sum() / 20 * 1.02), 8, short)


def vans_with_no_room_to_spare():
    """Few plans are feasible, so a walk that leaves them seldom finds its way back."""
    routes = np.arange(1, 121).reshape(20, 6)
    loads = np.random.default_rng(1).dirichlet(np.full(6, 4), 20) * 1000
    instance = without_windows(120, demand=[0, *loads.flat], capacity=1001, vehicles=20)
    return mean_distance(instance, 8, initial=routes.tolist())


def many_short_runs():
    instance = vt.generate("rc1", 300).replace(objective="distance")
    short = {"island.algorithm": {"effort": 1e-4, "pool": 8, "breeding": 0.5}}
    return mean_distance(instance, 16, short)


def fleet_beside_a_luckier_island():
    """Neither island has time to remove a route, but one starts from a good plan."""
    instance, settings = vt.generate("r1", 40), {"island.initializer.fleet_share": 0.0}
    lucky, other = (
        make_island(instance, settings, transport=end) for end in LocalTransport.connect(2)
    )
    lucky.starts = [make_island(instance).toolbox.populate(1)[0].routes]
    with ThreadPoolExecutor(2) as threads:
        _, (plan,) = threads.map(lambda island: island.toolbox.populate(1), (lucky, other))
    return plan.vehicles


FLOORS = {
    long_routes: 4735,
    short_runs_of_full_vans: 3680,
    vans_with_no_room_to_spare: 3700,
    many_short_runs: 6977,
    fleet_beside_a_luckier_island: 5,
}
# By mechanism: what measures it, and how to switch it off.
SWITCHES = {
    "temperature": (long_routes, Annealing, "_temperature", lambda *_, **__: 0.0),
    "adaptive weights": (short_runs_of_full_vans, Walk, "adapt_weights", lambda *_, **__: None),
    "recovery": (vans_with_no_room_to_spare, PenaltyManager, "recover", lambda *_: None),
    "breeding": (many_short_runs, hybrid, "breed", lambda island, plans, *_: plans),
    "conferring": (fleet_beside_a_luckier_island, Post, "confer", lambda _, *own: own),
}


@pytest.mark.parametrize("measure", FLOORS)
def test_the_search_reaches_its_floor(measure):
    assert measure() <= FLOORS[measure]


@pytest.mark.parametrize("mechanism", SWITCHES)
def test_the_floor_is_missed_without_the_mechanism(mechanism, monkeypatch):
    measure, *switch = SWITCHES[mechanism]
    monkeypatch.setattr(*switch)
    assert measure() > FLOORS[measure]
