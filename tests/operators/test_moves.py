from collections import Counter
from itertools import product

import pytest

from support.islands import make_island
from support.problems import arcs, length, penalty, random_instance, random_routes
from vrptw_toolkit import plugin
from vrptw_toolkit.island.compiled import kernels_of
from vrptw_toolkit.registry.discovery import find_plugin, working_plugins

MOVES = [move.name for move in working_plugins("move") if move.suits("vrptw")]


@pytest.mark.parametrize("asymmetric", [False, True])
@pytest.mark.parametrize("name", MOVES)
def test_the_predicted_change_equals_a_full_recomputation(name, asymmetric):
    move = find_plugin("move", name).target
    tried = 0
    for seed in range(4):
        instance = random_instance(seed, asymmetric=asymmetric)
        island = make_island(instance, {"island.moves": [name]})
        routes = random_routes(seed, 12, 2 + seed)
        plan = island.load(routes)
        before = length(instance, routes), penalty(instance, routes)
        for stop, other, form in product(range(1, 13), range(1, 13), range(move.forms)):
            candidate = plan, stop, other, form
            if (stop != other) != move.uses_neighbours or not move.applies(*candidate):
                continue
            predicted = move.distance_change(*candidate), move.penalty_change(*candidate)
            kernels_of(island._group.moves[0])[1](*candidate)
            after = island.routes(plan)
            assert sorted(stop for route in after for stop in route) == list(range(1, 13))
            actual = length(instance, after) - before[0], penalty(instance, after) - before[1]
            assert predicted == pytest.approx(actual, abs=1e-5)
            plugin.rollback(plan)
            tried += 1
    assert tried >= 10


@pytest.mark.parametrize(
    ("name", "other", "removed", "added"),
    [
        ("two-opt-star", 9, "34 89", "39 84"),
        ("out-exchange", 8, "23 34 78 89", "28 84 73 39"),
        ("out-relocate", 8, "23 34 78", "73 38 24"),
        ("in-exchange", 3, "12 23 34 45", "14 43 32 25"),
        ("in-relocate", 3, "23 34 45", "24 43 35"),
        ("genius-exchange", 8, "23 34 67 89 9a", "24 63 39 97 8a"),
    ],
)
def test_each_move_changes_the_edges_of_table_1(name, other, removed, added):
    """Here v_i is 3 and v_j is 8. An edge is two hexadecimal digits."""
    island = make_island(random_instance(0, 10))
    routes = [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10]]
    find_plugin("move", name).target.apply(island.load(routes), 3, other, 0)
    before, after = Counter(arcs(routes)), Counter(arcs(island.routes(island.plan)))
    assert {f"{a:x}{b:x}" for a, b in before - after} == set(removed.split())
    assert {f"{a:x}{b:x}" for a, b in after - before} == set(added.split())
