import csv
import math
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest

import vrptw_toolkit as vt
from support import ROOT, SHARED, needs_shared
from support.commands import read_json, vrptw
from support.islands import make_island, repeatable, solve_on_threads
from support.problems import length
from vrptw_pdptw.requests import extras_for, requests_of
from vrptw_toolkit import plugin
from vrptw_toolkit.kernel.insertion.pricing import cheapest_on_route

SAMPLE = ROOT / "samples/lrc1-100.txt"


def on_a_line(**changes):
    """Two requests: 1 to 3 and 2 to 4, at those distances from the depot."""
    data = {"coordinates": [[x, 0] for x in range(5)], "demand": [0, 6, 6, -6, -6], "capacity": 10}
    return vt.Instance(variant="pdptw", extras=extras_for([(1, 3), (2, 4)], 5), **data | changes)


def is_feasible(instance, route):
    faults = vt.check(instance, [route]).violations
    return all(fault.endswith("is not visited") for fault in faults)


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([[1, 2, 3, 4]], "route 1: the load 12 is over the capacity 10"),
        ([[3, 1], [2, 4]], "the request from stop 1 to stop 3 is delivered before it is picked"),
        ([[1], [2, 4, 3]], "stop 3 is picked up on route 1, but delivered on route 2"),
        ([[1, 3, 2]], "stop 4 is not visited"),
        ([[1, 3, "x", 2, 4]], "x is not a customer"),
    ],
)
def test_the_checker_knows_the_rules(routes, fault):
    (found,) = vt.check(on_a_line(), routes).violations
    assert fault in found


def test_the_kernel_limits_the_peak_load_and_not_the_total():
    island = make_island(on_a_line(), name="default")
    assert island.load([[1, 2, 3, 4]]).penalty[0] == pytest.approx(2)
    assert not island.load([[1, 3, 2, 4]]).infeasible


@pytest.mark.parametrize("seed", range(4))
def test_the_cheapest_places_equal_those_of_trying_all(seed):
    instance = vt.generate("rc2", 16, seed=seed, variant="pdptw").replace(capacity=50)
    island = make_island(instance, {"island.initializer.fleet_share": 0.0}, "default")
    routes, found = island.toolbox.populate(1)[0].routes, 0
    for pickup, delivery in requests_of(instance):
        for route in ([s for s in route if s not in (pickup, delivery)] for route in routes):
            options = [
                [*route[:a], pickup, *route[a:b], delivery, *route[b:]]
                for a, b in combinations_with_replacement(range(len(route) + 1), 2)
            ]
            lengths = [length(instance, [new]) for new in options if is_feasible(instance, new)]
            scan = island.load([route]), plugin.feasible_only(), pickup, 0
            best = cheapest_on_route(*scan, plugin.no_place(math.inf))
            expected = min(lengths, default=math.inf) - length(instance, [route])
            assert (best.price if best.anchor else math.inf) == pytest.approx(expected)
            found += bool(lengths)
    assert found >= 8


@pytest.mark.parametrize("seed", range(3))
def test_tiny_instances_are_solved_to_optimality(seed):
    instance = vt.generate("r1", 6, seed=seed, variant="pdptw").replace(capacity=40)
    plans = [
        [route for route in (list(order[:a]), list(order[a:b]), list(order[b:])) if route]
        for order in permutations(range(1, 7))
        if all(order.index(p) < order.index(d) for p, d in requests_of(instance))
        for a, b in ((6, 6), (2, 6), (4, 6), (2, 4))
    ]
    verdicts = [verdict for routes in plans if (verdict := vt.check(instance, routes))]
    best = vt.solve(instance, islands=1, settings=repeatable(3)).best
    assert (best.vehicles, best.distance) == pytest.approx(
        min((verdict.vehicles, verdict.distance) for verdict in verdicts)
    )


def test_a_request_that_only_a_detour_can_serve_is_served():
    roads = np.full((5, 5), np.inf)
    roads[[0, 1, 2, 3, 4, 0, 2, 4], [1, 2, 3, 4, 0, 2, 4, 0]] = 1
    roads[2, 1] = roads[3, 0] = 1
    instance = on_a_line(distances=roads, capacity=12)
    assert vt.solve(instance, islands=1, settings=repeatable(2)).best.routes == [[1, 2, 3, 4]]


def test_a_request_that_cannot_be_in_time_is_proved_so():
    result = vt.solve(on_a_line(ready=[0, 20, 0, 0, 0], due=[99, 99, 99, 21, 99]), islands=1)
    assert result.proved_impossible
    assert result.reasons == [
        "the request from stop 1 to stop 3 cannot be delivered before 22, but is due by 21"
    ]


def test_a_start_with_broken_pairs_is_repaired():
    result = vt.solve(on_a_line(), islands=1, initial=[[3, 1, 2], [4]], settings=repeatable(2))
    assert result.best.routes == [[1, 3, 2, 4]]


def test_an_instance_without_its_extras_is_refused():
    with pytest.raises(vt.InputError, match=r"has the extras \['pickup', 'delivery'\], not \[\]"):
        vt.solve(on_a_line().replace(extras={}))


@pytest.mark.parametrize("scheme", ["r-eax", "pool-eax", "auto"])
def test_schemes_that_cross_migrants_use_the_islands_own_crossover(scheme):
    settings = repeatable(3) | {
        "island.algorithm": {"name": "memetic", "population": 4, "children": 2},
        "island.initializer.fleet_share": 0.0,
        "migration.name": scheme,
        "migration.interval": 1,
    }
    result = solve_on_threads(vt.read(SAMPLE), 3, settings, "default")
    assert result.feasible
    assert any(island.migrants for island in result.islands)
    assert all("crossover pair-srex" in island.operators for island in result.islands)


def test_eax_is_refused_with_the_operators_that_would_fit():
    with pytest.raises(vt.InputError, match="'eax' does not support pdptw; these do: pair-srex"):
        vt.solve(on_a_line(), recipe="pma")


def test_an_operator_that_parts_a_request_is_named():
    def careless(island, plan):
        plugin.relocate(plan, 1, 3)

    vt.register("mutation", "careless", careless)
    settings = {"island.mutation": "careless", "island.algorithm": "memetic"} | repeatable(1)
    settings["island.algorithm.population"] = 2
    with pytest.raises(vt.RunError, match=r"mutation 'careless' .* delivered before it is picked"):
        vt.solve(on_a_line(), islands=1, settings=settings)


def test_two_islands_report_and_resume_a_table_of_requests(tmp_path):
    files = {kind: tmp_path / f"plan.{kind}" for kind in ("csv", "html", "json", "ckpt")}
    outputs = [word for kind in ("csv", "html", "json") for word in ("--output", files[kind])]
    stops = ROOT / "samples/requests.csv", "--capacity", 30, "--speed", 40
    words = "--islands", 2, "--set", "run.generations=2", "--checkpoint", files["ckpt"]
    assert vrptw("solve", *stops, *words, *outputs).returncode == 0
    with files["csv"].open() as table:
        rows = {row["name"]: row for row in csv.DictReader(table)}
    assert rows["Mill"]["task"] == "pickup for 2"
    assert max(float(row["load"]) for row in rows.values()) <= 30
    assert "delivery from 7" in files["html"].read_text()
    assert vrptw("check", stops[0], files["csv"], *stops[1:]).returncode == 0

    first = read_json(files["json"])
    assert vrptw("resume", files["ckpt"], "--islands", 1).returncode == 0
    assert read_json(files["json"])["variant"] == "pdptw"
    assert read_json(files["json"])["distance"] <= first["distance"]


# Three tight routes of lrc203, which annealing seldom leaves.
LOCAL_OPTIMUM = """
54 45 2 7 73 47 15 11 69 64 57 86 52 99 88 53 60 79 78 14 10 13 16 17 74 59 97 75 58 77 25 21 24 83
90 65 81 42 39 36 72 71 34 32 30 67 44 40 38 41 1 3 5 46 8 6 4 101 68 61 43 35 37 96 93 94 20 80
91 92 102 95 50 33 28 26 27 29 31 62 63 89 76 18 23 48 19 87 9 22 49 84 85 51 56 66 82 12 98 55 100 70
"""  # noqa: E501


@needs_shared
@pytest.mark.parametrize("seed", [1, 2])
def test_runs_from_new_plans_leave_a_deep_local_optimum(seed):
    instance = vt.read(SHARED / "data/li-lim/lrc203.txt")
    start = [[*map(int, line.split())] for line in LOCAL_OPTIMUM.strip().splitlines()]
    assert vt.check(instance, start).cost > 1300
    settings = {"island.initializer.fleet_share": 0.0} | repeatable(10)
    best = vt.solve(instance, islands=1, seed=seed, initial=start, settings=settings).best
    assert (best.vehicles, round(best.distance, 2)) == (3, 1089.07)
