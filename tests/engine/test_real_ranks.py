import subprocess
import sys

import pytest

import vrptw_toolkit as vt
from support import SAMPLE
from support.commands import TIMEOUT, VRPTW, flags, read_json, under_mpiexec, vrptw
from support.islands import SMALL, repeatable, solve_on_threads

pytestmark = pytest.mark.usefixtures("compiled")
SCHEMES = ["independent", "pool", "pool-eax", "ring", "r-eax", "ks", "auto", "adaptive"]


def solve(tmp_path, settings, *words, instance=SAMPLE, recipe="pma", **options):
    output = tmp_path / "plan.json"
    arguments = "--recipe", recipe, "--output", output, *flags(settings), *words
    run = vrptw("solve", instance, *arguments, **options)
    assert run.returncode == 0, run.stderr
    return read_json(output)


def routes(document):
    return [route["customers"] for route in document["routes"]]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_seed_gives_the_same_routes_on_ranks_as_on_threads(tmp_path, sample, scheme):
    settings = SMALL | repeatable(5) | {"migration.name": scheme, "migration.interval": 2}
    on_ranks = solve(tmp_path, settings, "--islands", 3)
    on_threads = solve_on_threads(sample, 3, settings)
    assert routes(on_ranks) == on_threads.best.routes
    assert [island["history"][-1]["distance"] for island in on_ranks["islands"]] == [
        island.history[-1].distance for island in on_threads.islands
    ]


def test_another_seed_gives_other_routes(sample):
    settings = SMALL | repeatable(1)
    results = [vt.solve(sample, recipe="pma", islands=1, seed=n, settings=settings) for n in (1, 2)]
    assert results[0].best.routes != results[1].best.routes


def test_an_outside_launchers_ranks_are_the_islands_and_only_rank_0_has_files(tmp_path, sample):
    settings = SMALL | repeatable(5)
    for folder in ("leader", "follower"):
        (tmp_path / folder).mkdir()
    (tmp_path / "leader/stops.txt").write_bytes(SAMPLE.read_bytes())
    words = ["solve", "stops.txt", "--recipe", "pma", "--output", "plan.json", *flags(settings)]
    first = [*under_mpiexec(1), "-wdir", tmp_path / "leader", *VRPTW, *words]
    run = vrptw(*words, prefix=[*first, ":", "-n", "2", "-wdir", tmp_path / "follower"])
    assert (run.returncode, run.stdout.count("3 islands")) == (0, 1), run.stderr
    assert not list((tmp_path / "follower").iterdir())
    plan = read_json(tmp_path / "leader/plan.json")
    assert routes(plan) == solve_on_threads(sample, 3, settings).best.routes


def test_bad_input_under_an_outside_launcher_is_reported_once():
    run = vrptw("solve", "missing.txt", prefix=under_mpiexec(3))
    assert (run.returncode, run.stderr.count("cannot read missing.txt")) == (2, 1)


@pytest.mark.parametrize(
    "env",
    [
        {"OMPI_COMM_WORLD_RANK": "0", "OMPI_COMM_WORLD_SIZE": "4"},
        {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4"},
        {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4", "PMIX_RANK": "0"},
    ],
)
def test_a_launcher_of_another_mpi_is_refused_with_advice(env):
    run = vrptw("solve", SAMPLE, env=env)
    assert (run.returncode, run.stdout) == (2, "")
    assert "MPI4PY_LIBMPI" in run.stderr


def test_a_lone_task_of_a_job_starts_ranks_of_its_own(tmp_path):
    (temporary := tmp_path / ("配送" * 15)).mkdir()
    env = {"PMI_RANK": "0", "PMI_SIZE": "1", "PMI_FD": "99", "PMIX_RANK": "0"}
    env |= {"PMIX_NAMESPACE": "slurm.pmix.7.0", "SLURM_JOB_ID": "7", "TMPDIR": str(temporary)}
    (tmp_path / "mine.py").write_text(
        "import os\ndef job(island, population):\n"
        "    assert os.environ['SLURM_JOB_ID'] == '7'\n    return population"
    )
    settings = SMALL | repeatable(1) | {"island.algorithm": "mine:job"}
    plan = solve(tmp_path, settings, "--islands", 2, env=env, cwd=tmp_path)
    assert len(plan["islands"]) == 2


def test_a_message_of_several_megabytes_arrives_whole(tmp_path):
    plan = solve(tmp_path, SMALL | repeatable(2) | {"migration.name": "bulky"}, "--islands", 2)
    assert all(island["traffic"]["bytes"] > 6e6 for island in plan["islands"])


def test_a_recipe_composes_a_scheme_with_a_strangers_topology(tmp_path):
    parts = {"name": "custom", "topology": "backwards", "immigration": "replace-worst"}
    settings = {f"migration.{key}": value for key, value in parts.items()}
    settings |= {"migration.emigration.count": 2}
    plan = solve(tmp_path, SMALL | repeatable(1) | settings, "--islands", 3)
    sources = [[arrival["source"] for arrival in island["migrants"]] for island in plan["islands"]]
    assert sources == [[1, 1], [2, 2], [0, 0]]


def test_more_islands_than_customers(tmp_path):
    assert vrptw("generate", "r1", 2, "--output", tmp_path / "two.txt").returncode == 0
    plan = solve(tmp_path, repeatable(3), "--islands", 4, instance=tmp_path / "two.txt")
    assert (plan["feasible"], len(plan["islands"])) == (True, 4)


def test_the_heterogeneous_recipe_gives_islands_different_operators(tmp_path):
    plan = solve(tmp_path, repeatable(4), "--islands", 3, recipe="heterogeneous")
    assert len({frozenset(island["operators"]) for island in plan["islands"]}) > 1
    assert all(island["generations"] == 4 for island in plan["islands"])


def test_a_fast_island_does_not_wait_for_a_slow_one(tmp_path):
    recipe = tmp_path / "uneven.toml"
    recipe.write_text('extends = "pma"\n[[groups]]\n[[groups]]\nalgorithm = "slow"')
    settings = SMALL | {"migration.interval": 1, "island.initializer.fleet_seconds": 0.1}
    plan = solve(tmp_path, settings, "--islands", 2, "--time-limit", 12, recipe=recipe)
    fast, slow = (island["generations"] for island in plan["islands"])
    assert fast > slow + 2


def test_a_plain_script_runs_one_island_without_mpi_and_then_two(tmp_path):
    script = f"""
import sys, vrptw_toolkit as vt
instance = vt.read({str(SAMPLE)!r})
for islands in (1, 2):
    result = vt.solve(instance, islands=islands, settings={repeatable(2)})
    print(len(result.islands), vt.check(instance, result.best.routes).feasible)
print("mpi4py.MPI" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=TIMEOUT)
    assert output.splitlines() == ["1 True", "2 True", "False"]
