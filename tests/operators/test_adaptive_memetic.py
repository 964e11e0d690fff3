import json

import pytest

import vrptw_toolkit as vt
from support.islands import make_island, repeatable, solve_on_threads
from vrptw_operators.algorithm.adaptive_memetic import _adapt_children, _Tuning
from vrptw_toolkit.island.toolbox import guards_of
from vrptw_toolkit.registry.discovery import working_plugins

INSTANCE = vt.generate("r1", 40)
QUICK = {"island.initializer": {"fleet_share": 0.02, "population_share": 0.0}}


def solved(generations, seed=1):
    settings = QUICK | {"run.generations": generations}
    return vt.solve(INSTANCE, recipe="ama", islands=1, seed=seed, settings=settings)


def chosen(result, key):
    return [choice.settings[key] for choice in result.islands[0].choices]


@pytest.fixture(scope="module")
def result():
    return solved(8)


def test_the_population_grows_to_what_the_time_left_allows():
    island = make_island(INSTANCE, QUICK | {"island.algorithm.largest": 30}, "ama")
    population = island.toolbox.populate(4)
    for affordable, size in ((20, 20), (90, 30)):
        need = island.timer().seconds / affordable
        island.memory["ama"] = {"need": need, "newcomers_need": need}
        following = island.toolbox.evolve(population)
        assert len(following) == size
        assert len(set(following)) > size / 2


def test_as_time_runs_out_the_worst_go_and_selection_hurries():
    island = make_island(INSTANCE, QUICK, "ama")
    population = list(dict.fromkeys(island.toolbox.populate(16)))[:12]  # no twins
    for affordable, size, selection in ((12, 12, "usual"), (7, 7, "usual"), (2, 4, "hurried")):
        need = island.timer().seconds / affordable
        island.memory["ama"] = {"need": need, "newcomers_need": need}
        following = island.toolbox.evolve(population)
        assert (len(following), island._chosen["selection"]) == (size, selection)
        ranked = sorted(member.cost for member in population)
        assert max(member.cost for member in following) <= ranked[size - 1]
    (tournament,) = guards_of(island)[0].parts
    assert tournament.calls == 1


def test_a_stalled_population_starts_again_around_its_best():
    island = make_island(INSTANCE, QUICK, "ama")
    population = sorted(island.toolbox.populate(6), key=lambda member: member.cost)
    need = island.timer().seconds / 6
    island.memory["ama"] = {"need": need, "newcomers_need": need, "idle": 3}
    following = island.toolbox.evolve(population)
    assert len(following) == 6
    assert following[0].cost <= population[0].cost
    assert not set(following) & set(population[1:])


def test_pairs_get_more_children_while_few_gain_and_fewer_while_most_do():
    tuning, counts = _Tuning(), []
    for success in (0.9, 0.1, 0.1, 0.5, 0.0, 0.0, 0.0, 0.9):
        _adapt_children(tuning, success, most=10)
        counts.append(tuning.children)
    assert counts == [3, 4, 6, 6, 8, 10, 10, 7]


def test_a_seed_repeats(result):
    again = solved(8)
    assert again.best == result.best
    assert chosen(again, "population") == chosen(result, "population")
    assert chosen(solved(8, seed=2), "population") != chosen(result, "population")


def test_its_choices_are_in_the_result_file_and_the_report(result, tmp_path):
    vt.write(result, tmp_path / "plan.html")
    assert "population 8, selection usual, children 3" in (tmp_path / "plan.html").read_text()
    vt.write(result, tmp_path / "plan.json")
    first, *later = json.loads((tmp_path / "plan.json").read_text())["islands"][0]["choices"]
    assert first["settings"] == {"population": 8, "selection": "usual", "children": 3}
    assert len({choice["settings"]["population"] for choice in later}) > 1


@pytest.mark.parametrize(
    "scheme", [each.name for each in working_plugins("migration") if each.name != "independent"]
)
def test_it_works_with_every_scheme(scheme):
    settings = QUICK | repeatable(4) | {"migration": {"name": scheme, "interval": 1}}
    result = solve_on_threads(INSTANCE, 3, settings, "ama")
    assert result.feasible
    assert all(island.migrants and island.choices for island in result.islands)
