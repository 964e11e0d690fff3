from collections import defaultdict

import pytest

from support.islands import SMALL, make_island, recipe_with, repeatable, solve_on_threads
from support.problems import random_instance
from vrptw_migration.adaptive import _needs_company
from vrptw_toolkit.island.transport import LocalTransport
from vrptw_toolkit.island.wire import unpack
from vrptw_toolkit.plugin import by_cost

ISLANDS = 96
RING = {(island, (island + 1) % ISLANDS) for island in range(ISLANDS)}
STAR = {edge for island in range(1, ISLANDS) for edge in ((island, 0), (0, island))}
QUICK = {
    "island.algorithm": {"population": 20, "children": 1},
    "island.initializer": {"fleet_share": 0.0, "population_share": 0.0, "top_up_moves": 20},
    "migration.interval": 1,
}


class Tapped(LocalTransport):
    """Logs each migration letter as (target, number of plans), by sender."""

    def send(self, target, data):
        topic, _, (tours, _) = unpack(data)
        if topic not in ("post confer", "post adaptive"):
            self.sent.append((target, len(tours)))
        super().send(target, data)


def tapped(islands):
    transports = Tapped.connect(islands)
    for transport in transports:
        transport.sent = []
    return transports


def letters(scheme, rounds=1):
    transports = tapped(ISLANDS)
    settings = QUICK | repeatable(rounds) | {"migration.name": scheme}
    solve_on_threads(random_instance(1, 25, capacity=60), ISLANDS, settings, transports=transports)
    return [(sender.rank, *letter) for sender in transports for letter in sender.sent]


@pytest.mark.parametrize(
    ("scheme", "edges", "relayed"),
    [
        ("independent", set(), None),
        ("ring", RING, 1),
        ("pool", STAR, 2),
        ("pool-eax", STAR, 2),
        ("ks", STAR, 3),
        ("adaptive", STAR, 3),
    ],
)
def test_one_round_on_96_islands_follows_the_topology(scheme, edges, relayed):
    expected = [(source, target, 1 if source else relayed) for source, target in edges]
    assert sorted(letters(scheme)) == sorted(expected)


def test_r_eax_draws_a_new_single_ring_each_round():
    targets = defaultdict(list)
    for source, target, _ in letters("r-eax", rounds=2):
        targets[source].append(target)
    rings = [{source: both[round_] for source, both in targets.items()} for round_ in (0, 1)]
    assert rings[0] != rings[1]
    for ring in rings:
        visited = [0]
        while ring[visited[-1]]:
            visited.append(ring[visited[-1]])
        assert sorted(visited) == list(range(ISLANDS))


def test_auto_on_96_islands_follows_table_10():
    # Random stops on short routes are class R1, for which the table advises KS.
    assert {(source, target) for source, target, _ in letters("auto")} == STAR


def test_only_a_changed_emigrant_is_sent_and_nobody_waits(sample):
    transport = tapped(2)[0]
    island = make_island(sample, {"migration.interval": 1}, transport=transport)
    worse, better = sorted(make_island(sample).toolbox.populate(2), key=lambda x: x.fitness)
    for population in ([worse], [worse], [worse, better], [better]):
        assert island.toolbox.migrate(population) == population
    assert transport.sent == [(1, 1), (1, 1)]


def test_the_result_records_which_migrants_were_kept(sample):
    result = solve_on_threads(sample, 2, SMALL | repeatable(1))
    first, second = (island.migrants for island in result.islands)
    assert ([arrival.source for arrival in first], len(second)) == ([1], 1)
    # On a ring of two, the better best replaces the other, and not the reverse.
    assert first[0].kept == (first[0].distance < second[0].distance) != second[0].kept


def test_adaptive_turns_to_ks_when_it_would_not_converge_in_time_or_has_converged():
    state = {}
    steps = [(0.6, 0.75), (0.3, 0.5), (0.45, 0.5), (0.06, 0.25), (0.04, 0.25)]
    wanted = [_needs_company(state, spread, left, lost=0.05) for spread, left in steps]
    assert wanted == [True, False, True, False, True]


def test_adaptive_doubles_its_interval_on_the_ring_and_halves_it_under_ks(sample):
    island = make_island(sample, {"migration.name": "adaptive"}, transport=tapped(2)[0])
    best, *others = sorted(make_island(sample).toolbox.populate(4), key=by_cost)
    nearest = min(others, key=best.difference)
    chosen = []
    for population in ([best, *others], [best, nearest], [best, nearest], [best] * 3):
        island.memory.get("adaptive", {})["due"] = 0
        island.toolbox.migrate(population)
        chosen.append([island.memory["adaptive"][key] for key in ("scheme", "interval")])
    assert chosen == [["ks", 2], ["ring", 4], ["ring", 8], ["ks", 4]]


@pytest.mark.parametrize(("scheme", "own"), [("auto", None), ("adaptive", 20)])
def test_a_scheme_that_sets_its_own_interval_takes_only_one_meant_for_it(scheme, own):
    def interval(settings):
        return recipe_with(settings, "default").migration.values["interval"]

    assert interval({"migration.name": scheme}) == own
    assert interval({"migration.name": scheme, "migration.interval": 7}) == 7
    assert interval({"migration.interval": 7, "migration.name": scheme}) == 7
