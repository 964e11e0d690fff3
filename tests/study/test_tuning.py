"""`vrptw tune`, with a formula in place of the solver. The manual's example runs the real one."""

import math
import random
import shutil
import sys
import tomllib
from pathlib import Path

import pytest

import vrptw_toolkit as vt
from support import ROOT, SHARED, needs_shared
from vrptw_toolkit.cli import vrptw
from vrptw_toolkit.recipe.resolving import resolve_recipe
from vrptw_toolkit.study import running
from vrptw_toolkit.study.store import Outcome
from vrptw_toolkit.study.tuning import racing
from vrptw_toolkit.study.tuning.space import Range
from vrptw_toolkit.study.tuning.tuning_file import load_tuning

STUDY = """instances = ["train*.csv"]
seeds = [1, 2]
recipes = ["pma"]
set.run.time_limit = 9
[tune]
test = ["test*.csv"]
trials = 20
parameters = ["island.mutation.moves"]
"""
IDEAL = 60  # moves, where `pma` has 300


class Solver:
    """The further from the ideal, the longer its plans."""

    def __init__(self):
        self.done, self.allowed, self.fails = [], math.inf, lambda moves: False

    def __call__(self, run, reading, launcher):
        solver, moves = self, run.recipe["island"]["mutation"]["moves"]
        noise = random.Random(f"{run.case.name} {run.seed} {moves}").random()
        plan = {"vehicles": 1, "distance": 100 + 10 * abs(math.log(moves / IDEAL)) + noise}

        class Process:
            def has_ended(self):
                return True

            def outcome(self):
                if len(solver.done) >= solver.allowed:
                    raise KeyboardInterrupt
                solver.done.append((run.case.name, run.label, run.seed, moves))
                own = {"failure": "lost"} if solver.fails(moves) else plan
                return Outcome(instance=run.case.name, label=run.label, seed=run.seed, **own)

            def close(self):
                pass

        process = Process()
        process.run = run
        return process


@pytest.fixture
def solver(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, name in enumerate(["train1", "train2", "train3", "test1", "test2", "test3"]):
        Path(f"{name}.csv").write_text(f"id,type,x,y\nD,depot,0,0\nA,stop,3,{number}")
    Path("s.toml").write_text(STUDY)
    monkeypatch.setattr(running, "_Process", solver := Solver())
    monkeypatch.setattr("os.fsync", lambda _: None)
    return solver


def tune(*words, cores=1):
    return vrptw.main(["tune", "s.toml", "--cores", str(cores), *words], standalone_mode=False)


def edit(old, new):
    text = Path("s.toml").read_text()
    assert old in text
    Path("s.toml").write_text(text.replace(old, new, 1))


def test_it_finds_better_values_drops_poor_ones_and_tests_only_the_winner(solver, capsys):
    assert tune("--output", "test.md") == 0
    recipe = tomllib.loads(Path("s-tuned.toml").read_text())
    moves = recipe["island"]["mutation"]["moves"]
    assert recipe.keys() == {"format_version", "extends", "island"}
    assert resolve_recipe("s-tuned.toml", "vrptw").groups[0].population == 100
    assert moves == pytest.approx(IDEAL, rel=0.25)
    out, err = capsys.readouterr()
    assert out.startswith("On the test instances: 'tuned' is best: it beat 'pma' in 6 of 6")
    assert "'tuned' is best" in Path("test.md").read_text()
    assert err.count("dropped after 4 of 6 runs") >= 10
    assert f"(mutation.moves={moves}): the best so far." in err
    assert len(solver.done) < 6 + 20 * 5 + 12
    tested = [run for run in solver.done if run[0].startswith("test")]
    assert (tested, {run[3] for run in tested}) == (solver.done[-12:], {300, moves})


def test_an_interrupted_search_resumes_to_the_same_end_on_any_cores(solver, monkeypatch):
    edit("20", "8")
    tune("--results", "whole", "--output", "whole.toml")
    whole, solver.done, solver.allowed = solver.done, [], 23
    with pytest.raises(BaseException, match=r"^$"):  # click makes it an Abort.
        tune()
    solver.allowed = math.inf
    tune(cores=3)
    assert solver.done == whole
    assert Path("s-tuned.toml").read_text() == Path("whole.toml").read_text()

    monkeypatch.setattr(racing, "propose", None)
    tune()
    assert solver.done == whole
    (saved,) = Path("s-results").glob("candidates-*.json")
    saved.write_text(saved.read_text().replace("moves", "other"))
    with pytest.raises(vt.InputError, match="it is damaged"):
        tune()


def test_a_candidate_that_fails_is_dropped_and_the_start_may_stay(solver, capsys):
    edit("20", "7")
    solver.fails = lambda moves: moves != 300
    assert tune() == 0
    out, err = capsys.readouterr()
    assert out.startswith("No candidate beat the starting recipe")
    assert err.count("dropped, as it failed on train") == 7
    assert "moves = 300" in Path("s-tuned.toml").read_text()


def test_a_start_that_fails_ends_it_and_is_tried_again(solver, capsys):
    edit("20", "1")
    solver.fails = lambda moves: True
    assert tune() == 3
    assert "the starting recipe failed on train1, seed 1: lost" in capsys.readouterr().err
    solver.fails = lambda moves: False
    assert tune() == 0


def test_without_optuna_it_says_so_before_any_run(solver, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(vt.InputError, match="tuning needs Optuna"):
        tune()
    assert (tune("--no-run"), solver.done) == (0, [])
    assert "at most 138 runs of 9 s" in capsys.readouterr().out


def test_ranges_are_the_declared_ones_within_reach_of_the_start_unless_given(solver):
    edit('"island.mutation.moves"', '"island.crossover.single*", "*.children", "*.time_aware"')
    edit("trials = 20", "ranges.island.neighbours = [5, 20]")
    assert load_tuning(Path("s.toml")).space == {
        "island.algorithm.children": Range(20, 2, 200),
        "island.crossover.single_mode": Range(0.5, 0, 1),
        "island.neighbours": Range(50, 5, 20),
        "island.time_aware": Range(False, choices=(False, True)),
    }
    edit("[tune]", "[tune]\ntrials = 7")
    assert tune() == 0


@pytest.mark.parametrize(
    ("own", "key"),
    [
        ('extends = "pma"\nisland.neighbours = 9', "island.mutation.moves"),
        ("island.neighbours = 9", "island.ruin.longest"),
        ('extends = "default"\nisland.ruin = ["strings", "random"]', "island.ruin.0.longest"),
        ('extends = "heterogeneous"', "groups.1.algorithm.children"),
    ],
)
def test_the_written_recipe_is_the_one_that_was_raced(solver, own, key):
    Path("own.toml").write_text(own)
    edit('"pma"', '{recipe = "own.toml", set.island.full_scan = 0.5}')
    edit("island.mutation.moves", key)
    (folder := Path("elsewhere")).mkdir()
    tuning = load_tuning(Path("s.toml"))
    (folder / "tuned.toml").write_text(tuning.recipe_text({key: 7}, folder))
    raced = tuning.runs_with({key: 7}, "", tuning.training.runs)[0].recipe
    assert raced != tuning.training.runs[0].recipe
    assert resolve_recipe(folder / "tuned.toml", "vrptw").table() == raced | {"run": {"seed": 1}}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time_limit = 9", "generations = 9", "tuning cannot use run.generations"),
        ('"test*.csv"', '"t*3.csv"', "tune.test: train3 is a training instance too"),
        ('"test*.csv"', '"copy.csv"', "copy is a training instance too, as train1"),
        ('"test*.csv"', '"prizes.csv"', "different kinds of problem"),
        ('test = ["test*.csv"]', "", "it needs `test`"),
        ('["pma"]', '["pma", "ama"]', "tuning starts from one recipe"),
        ("mutation.moves", "mutation.move", "parameters.0: .* 'island.mutation.moves'"),
        ('["island.mutation.moves"]', "[]", "to say what to tune"),
        ("trials = 20", "ranges.island.neighbours = [5, 5000]", "neighbours.1: it should be less"),
        ("trials = 20", "ranges.island.neighbours = [9, 5]", "the least value and then"),
        ("trials = 20", "trails = 20", "did you mean 'trials'"),
        ("[tune]", "set.island.bank_temperature = 0\n[tune]", "bound it under tune.ranges"),
    ],
)
def test_a_bad_tuning_file_is_refused_by_place(solver, old, new, message):
    shutil.copy("train1.csv", "copy.csv")
    Path("prizes.csv").write_text("id,type,x,y,prize\nD,depot,0,0,\nA,stop,3,4,5")
    if "bank_temperature" in new:
        edit("mutation.moves", "bank_temperature")
    if "prizes" in new:
        edit('"pma"', '"default"')
    edit(old, new)
    with pytest.raises(vt.InputError, match=message):
        tune()


def test_the_recipe_is_never_written_over_the_study(solver):
    with pytest.raises(vt.InputError, match="the study reads it"):
        tune("--output", "s.toml")


@needs_shared
@pytest.mark.parametrize(("name", "training"), [("default", 14), ("fleet", 10), ("pdptw", 12)])
def test_the_shipped_tuning_files_load_and_hold_the_shipped_values(name, training, tmp_path):
    for folder in ("gehring-homberger", "li-lim"):
        (tmp_path / folder).symlink_to(SHARED / "data" / folder)
    (tmp_path / "pyvrp").mkdir()
    (tmp_path / "cvrplib").symlink_to("pyvrp")
    for path in *(SHARED / "data/rich").glob("*/*.vrp"), SHARED / "data/vrplib/Antwerp2.vrp":
        (tmp_path / "pyvrp" / path.name).symlink_to(path)
    tuning = load_tuning(shutil.copytree(ROOT / "studies/tuning", tmp_path / "t") / f"{name}.toml")
    assert len(tuning.training.runs) == training
    assert all(own.allows(own.start) for own in tuning.space.values())
