"""Operators named as "module:operator", or registered from Python."""

import random
import subprocess
import sys
from functools import partial

import pytest
from deap import tools

import vrptw_toolkit as vt
from support import SAMPLE
from support.commands import TIMEOUT, flags, read_json, under_mpiexec, vrptw
from support.islands import SMALL, make_island, recipe_with, repeatable
from vrptw_toolkit.recipe import resolving

MODULE = """
def neighbours(island, population, *, gap: int = 1):
    return list(zip(population, population[gap:] + population[:gap]))
"""
SCRIPT = """
import numpy as np
from deap import tools
import vrptw_toolkit as vt
from vrptw_toolkit.plugin import *

@inline
def anchor(plan, other):
    return plan.previous[other]

class Ahead(Move):
    def applies(plan, stop, other, form):
        return plan.route_of[stop] != plan.route_of[other]
    def distance_change(plan, stop, other, form):
        return removal_distance(plan, stop) + insertion_distance(plan, stop, anchor(plan, other))
    def penalty_change(plan, stop, other, form):
        return removal_penalty(plan, stop) + insertion_penalty(plan, stop, anchor(plan, other))
    def apply(plan, stop, other, form):
        relocate(plan, stop, anchor(plan, other))

shakes = np.array([3])
vt.register("move", "ahead", Ahead)
vt.register("selection", "duel", tools.selTournament, tournsize=2)
vt.register("mutation", "shake", lambda island, plan: perturb(plan, int(shakes[0])))
island = {"selection": "duel", "mutation": "shake", "moves": ["ahead", "two-opt-star"]}
island["algorithm"] = {"population": 4}
recipe = {"extends": "pma", "island": island, "run": {"generations": 2}}
result = vt.solve(vt.generate("r1", 30), recipe=recipe, islands=2)
for record in result.islands:
    used = [record.operators[key] for key in ("move ahead", "selection duel", "mutation shake")]
    print(all(counts["calls"] > 0 and "seconds" in counts for counts in used))
"""


@pytest.mark.parametrize("outside", [False, True])
def test_a_module_beside_the_recipe_runs_on_every_island_and_resumes(outside, tmp_path, compiled):
    (tmp_path / "my_module.py").write_text(MODULE)
    recipe, plan, saved = tmp_path / "mine.toml", tmp_path / "plan.json", tmp_path / "run.ckpt"
    recipe.write_text(
        'extends = "pma"\nisland.selection = {name = "my_module:neighbours", gap = 2}'
    )
    words = "--recipe", recipe, "--output", plan, "--checkpoint", saved
    words += *flags(SMALL | repeatable(2)), *(() if outside else ("--islands", 2))
    run = vrptw("solve", SAMPLE, *words, prefix=under_mpiexec(2) if outside else ())
    assert run.returncode == 0, run.stderr
    calls = [island["operators"] for island in read_json(plan)["islands"]]
    assert [counts["selection my_module:neighbours"]["calls"] for counts in calls] == [2, 2]
    assert vrptw("resume", saved, "--islands", 1).returncode == 0


def test_code_typed_at_a_prompt_reaches_the_ranks(compiled):
    command = [sys.executable, "-c", SCRIPT]
    run = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)
    assert run.stdout.split() == ["True", "True"], run.stderr


@pytest.mark.parametrize(
    "selection",
    [
        "deap.tools:selBest",
        "deap.tools:selRoulette",
        {"name": "deap.tools:selTournament", "tournsize": 50},
    ],
)
def test_stock_deap_selection_gives_pairs(selection):
    island = make_island(vt.generate("r1", 20), {"island.selection": selection}, "default")
    plans = [island.individual(island.load([[n] for n in range(1, 21)]))]
    plans += island.toolbox.populate(1)
    pairs = island.toolbox.select(plans)
    assert len(pairs) == 2
    assert "Roulette" in selection or pairs[0][0] is plans[1]


@pytest.mark.parametrize("objective", ["fleet", "distance"])
@pytest.mark.parametrize("name", ["selRoulette", "selStochasticUniversalSampling"])
def test_deaps_wheels_favour_the_better_plans(name, objective):
    instance = vt.generate("r1", 20).replace(objective=objective)
    island = make_island(instance, {"island.selection": f"deap.tools:{name}"}, "default")
    plans = [island.individual(island.load([[n] for n in range(1, 21)]))]
    plans += island.toolbox.populate(1)
    random.seed(1)
    firsts = [first for _ in range(300) for first, _ in island.toolbox.select(plans)]
    assert firsts.count(plans[1]) / len(firsts) == pytest.approx(2 / 3, abs=0.06)


@pytest.mark.parametrize("name", ["selTournamentDCD", "selDoubleTournament"])
def test_a_deap_selection_that_cannot_work_is_refused_by_name(name, sample):
    with pytest.raises(vt.InputError, match=f"{name} does not suit plans"):
        vt.solve(sample, settings={"island.selection": f"deap.tools:{name}"})


def test_a_plugin_for_another_variant_with_no_alternative_says_so(monkeypatch):
    monkeypatch.setattr(resolving, "working_plugins", lambda role: [])
    with pytest.raises(vt.InputError, match=r"support vrptw, nor does any installed crossover$"):
        recipe_with({"island.crossover": "pair-srex"})


def test_a_partial_from_a_deap_toolbox_keeps_its_keywords():
    vt.register("selection", "trio", partial(tools.selTournament, tournsize=3))
    island = make_island(vt.generate("r1", 5), {"island.selection": "trio"})
    assert island._group.operators["selection"].values["tournsize"] == 3


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (("selection", "ab", tools.selBest), {}, "installed already"),
        (("selecton", "mine", tools.selBest), {}, "did you mean 'selection'"),
        (("selection", "mine", tools.selTournament), {"toursize": 2}, "did you mean 'tournsize'"),
        (("selection", "mine", 7), {}, "wrong signature"),
        (("move", "mine", len), {}, "a subclass of Move"),
        (("variant", "mine", dict), {}, "a subclass of Variant"),
        (("format", "mine", dict), {}, "needs the method recognises"),
    ],
)
def test_registering_refuses_what_cannot_work(arguments, keywords, message):
    with pytest.raises(vt.InputError, match=message):
        vt.register(*arguments, **keywords)


@pytest.mark.parametrize("name", ["no_such_module:select", "json:no_such_function", "a b:c"])
def test_a_reference_to_nothing_names_itself(name, sample):
    with pytest.raises(vt.InputError, match=f"selection '{name}' .* failed to load"):
        vt.solve(sample, settings={"island.selection": name})


def test_a_misspelt_operator_gets_the_nearest_name_in_its_module(sample):
    with pytest.raises(vt.InputError, match="did you mean 'selBest'"):
        vt.solve(sample, settings={"island.selection": "deap.tools:selBets"})
