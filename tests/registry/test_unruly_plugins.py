import pytest

from support import SAMPLE
from support.commands import vrptw

SOLVE = "solve", SAMPLE, "--recipe", "pma", "--islands", 1, "--set", "run.generations=2"


@pytest.mark.parametrize(
    ("assignment", "code", "message"),
    [
        ("selection=unimportable", 2, "selection 'unimportable' (from unruly) failed to load"),
        ("selection=wrong-shape", 2, "selection 'wrong-shape' (from unruly) has the wrong sign"),
        ("selection=no-pairs", 3, "selection 'no-pairs' (from unruly) must return a list of pairs"),
        ("mutation=loses-a-stop", 3, "mutation 'loses-a-stop' (from unruly) made a plan with 99"),
        ('moves=["boaster"]', 3, "move 'boaster' (from unruly)"),
        ('moves=["untypable"]', 3, "(from unruly) does not compile: TypingError: Unknown attr"),
        ('moves=["half-a-move"]', 2, "wrong signature: it needs the method distance_change("),
    ],
)
def test_the_error_names_the_plugin_and_its_package(assignment, code, message):
    run = vrptw(*SOLVE, "--set", f"island.{assignment}")
    assert run.returncode == code
    assert message in run.stderr


def test_a_broken_plugin_is_listed_as_such_beside_the_others():
    run = vrptw("plugins", "selection")
    lines = {line.split()[0]: line for line in run.stdout.splitlines()}
    assert run.returncode == 0
    assert "BROKEN" in lines["unimportable"]
    assert "AB-selection" in lines["ab"]


def test_a_broken_format_is_named_only_when_no_other_reads_the_file(tmp_path):
    (tmp_path / "letter.txt").write_text("Dear reader")
    run = vrptw("solve", tmp_path / "letter.txt")
    assert run.returncode == 2
    assert "format 'a-grabby' (from unruly) raised OSError: cannot decide" in run.stderr


def test_two_plugins_with_one_name_are_refused_only_when_it_is_used(tmp_path):
    info = tmp_path / "rival-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: rival\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[vrptw_toolkit.selection]\nrandom = rival:select\n")
    env = {"PYTHONPATH": str(tmp_path)}
    assert vrptw(*SOLVE, env=env).returncode == 0
    run = vrptw(*SOLVE, "--set", "island.selection=random", env=env)
    assert run.returncode == 2
    assert "provided by both rival and vrptw-toolkit" in run.stderr


def test_a_failure_before_any_plan_is_not_called_infeasibility():
    run = vrptw(*SOLVE, "--set", 'island.moves=["untypable"]')
    assert "no plan yet, stopped by a failure" in run.stdout
