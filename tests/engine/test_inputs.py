"""No run writes over what it reads, and a resumed one says what has changed."""

import sys
from pathlib import Path

import pytest

import vrptw_toolkit as vt
from support.islands import repeatable
from vrptw_toolkit.cli import vrptw
from vrptw_toolkit.engine.inputs import require_own_or_new
from vrptw_toolkit.registry.discovery import import_folders
from vrptw_toolkit.report.outputs import _WRITERS

FILES = {
    "day.csv": "id,type\nD,depot\nA,stop\nB,stop\n",
    "roads.csv": "0,3,5\n4,0,2\n6,1,0\n",
    "top.toml": 'extends = "below/base.toml"\nisland.algorithm = "resting:rest"\n',
    "below/base.toml": 'extends = "default"\nrun = {generations = 1, islands = 1}\n',
    "resting.py": "from resting_parts import rest\n",
    "resting_parts.py": "def rest(island, population):\n    return population\n",
    "start.csv": "vehicle,id,remark\n1,B,by hand\n1,A,\n",
}
SOLVE = "solve day.csv --matrix roads.csv --recipe top.toml --initial start.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("below").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)
    folders = list(import_folders)
    yield
    import_folders[:] = folders
    for module in ("resting", "resting_parts"):
        sys.modules.pop(module, None)


def command(line):
    return vrptw.main(line.split(), standalone_mode=False)


def refused(line, cause="cannot write"):
    with pytest.raises(vt.InputError, match=cause):
        command(line)
    return all(Path(name).read_text() == text for name, text in FILES.items())


@pytest.mark.parametrize("name", FILES)
def test_solve_spares_every_input_by_any_name(name):
    Path("soft.json").symlink_to(name)
    Path("hard.json").hardlink_to(name)
    for spelling in (name, f"below/../{name}", f"absent/../{name}", "soft.json", "hard.json"):
        for flag in ("--output", "--checkpoint"):
            assert refused(f"{SOLVE} {flag} {spelling}", "it is (the|code)")


def test_resume_spares_every_input_even_once_it_is_renamed_and_edited():
    assert command(f"{SOLVE} --checkpoint run.ckpt") == 0
    for number, name in enumerate(FILES):
        Path(f"{number}.json").symlink_to(name)
        assert refused(f"resume run.ckpt --output {number}.json", "it is (the|code)")
    Path("monday.csv").write_text(FILES["day.csv"] + "C,stop\n")
    assert refused("resume run.ckpt --output monday.csv", "it may be an input")


def test_generate_spares_the_code_that_it_runs():
    Path("resting.py").write_text(
        text := "from vrptw_toolkit.registry.discovery import find_plugin\n"
        "Mine = find_plugin('variant', 'vrptw').target\n"
    )
    with pytest.raises(vt.InputError, match="it is code"):
        command("generate r1 5 --variant resting:Mine --output resting.py")
    assert Path("resting.py").read_text() == text


@pytest.mark.parametrize("name", ["day.csv", "roads.csv"])
def test_python_spares_the_files_that_an_instance_was_read_from(name):
    instance = vt.read("day.csv", matrix="roads.csv").replace(vehicles=2)
    with pytest.raises(vt.InputError, match="it is the"):
        vt.solve(instance, outputs=[name])
    with pytest.raises(vt.InputError, match="it is the"):
        vt.write(vt.Result(instance=instance, best=None, feasible=False), name)


def test_python_spares_the_recipes_during_the_run_and_after():
    instance = vt.read("day.csv", matrix="roads.csv")
    Path("link.json").symlink_to("below/base.toml")
    with pytest.raises(vt.InputError, match="it is the recipe"):
        vt.solve(instance, recipe={"extends": "top.toml"}, checkpoint="below/base.toml")
    with pytest.raises(vt.InputError, match="it is the recipe"):
        vt.write(vt.solve(instance, recipe="top.toml"), "link.json")


@pytest.mark.parametrize("plan", ["plan.sol", "plan.csv", "plan.json"])
def test_a_plan_that_we_wrote_may_be_improved_in_place_but_is_no_checkpoint(plan):
    assert command(f"{SOLVE} --output {plan}") == 0
    assert refused(f"{SOLVE} --initial {plan} --checkpoint {plan}", "it is the starting plan")
    assert command(f"{SOLVE} --initial {plan} --output {plan} --checkpoint run.ckpt") == 0
    assert command("resume run.ckpt") == 0


@pytest.mark.parametrize("extension", _WRITERS)
def test_resume_knows_each_of_our_outputs_from_a_strangers_file(extension):
    instance = vt.Instance(coordinates=[[0, 0], [1, 2]], ids=["Dépôt", "Café"])
    path = Path(f"plan{extension}")
    vt.write(vt.solve(instance, islands=1, settings=repeatable(1)), path)
    require_own_or_new(path)
    path.write_text(FILES["day.csv"])
    with pytest.raises(vt.InputError):
        require_own_or_new(path)


def test_resume_names_each_input_that_has_changed(capsys):
    command(f"{SOLVE} --checkpoint run.ckpt")
    Path("day.csv").write_text(FILES["day.csv"])  # A new date is no change.
    command("resume run.ckpt")
    assert "Warning" not in capsys.readouterr().err
    for name in ("day.csv", "below/base.toml", "resting.py"):
        Path(name).write_text(FILES[name] + "\n")
    Path("roads.csv").unlink()
    for _ in ("the first resume", "and the next"):
        assert command("resume run.ckpt --quiet") == 0
        said = capsys.readouterr().err
        assert all(f"{name} has changed" in said for name in ("day.csv", "base.toml", "resting.py"))
        assert "roads.csv is no longer there" in said
        assert "top.toml" not in said


def test_a_long_name_of_wide_letters_is_written():
    name = "配送" * 40
    assert command(f"{SOLVE} --output {name}.sol --checkpoint {name}.ckpt") == 0
    assert vt.read_routes(f"{name}.sol") == [[2, 1]]
