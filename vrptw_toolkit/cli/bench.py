"""`vrptw bench`."""

from __future__ import annotations

import re
import shlex
import shutil
import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import click

from vrptw_toolkit.cli import options
from vrptw_toolkit.cli.outcome import FAILED, FEASIBLE
from vrptw_toolkit.engine.mpi import outside_launch
from vrptw_toolkit.model.errors import InputError

if TYPE_CHECKING:
    from vrptw_toolkit.study.grid import Run, Study
    from vrptw_toolkit.study.store import Store

FILE = options.FILE


@click.command()
@click.argument("path", metavar="STUDY", type=FILE)
@click.option("--results", type=FILE, metavar="DIR", help="Default: STUDY's name plus -results.")
@click.option(
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    help="A report: .md, .csv or .html. Repeatable.",
)
@click.option("--cores", type=click.IntRange(1), metavar="N", help="Default: all that are usable.")
@click.option("--part", default="1/1", metavar="I/N", help="Do only the I-th of N parts.")
@click.option(
    "--merge", type=FILE, multiple=True, metavar="DIR", help="Copy in its runs first. Repeatable."
)
@click.option(
    "--launcher", default="", metavar="COMMAND", help="Such as 'srun -n', for several hosts."
)
@click.option("--retry", is_flag=True, help="Do the failed runs again.")
@click.option("--no-run", is_flag=True, help="Only check the study, and report what is done.")
def bench(
    path: Path,
    results: Path | None,
    outputs: tuple[Path, ...],
    cores: int | None,
    part: str,
    merge: tuple[Path, ...],
    launcher: str,
    retry: bool,
    no_run: bool,
) -> int:
    """Run what is missing of a STUDY of instances, recipes and seeds, and compare the results."""
    from vrptw_toolkit.engine.running import usable_cores
    from vrptw_toolkit.study import reports
    from vrptw_toolkit.study.findings import Findings
    from vrptw_toolkit.study.grid import load_study
    from vrptw_toolkit.study.store import Store

    if (launch := outside_launch()) and (launch.size > 1 or launch.launcher != "Slurm"):
        raise InputError("bench starts its own ranks: run it alone, and see --launcher and --part")
    share, prefix, study = _share(part), _command(launcher), load_study(path)
    for output in outputs:
        if output.resolve() in study.inputs:
            raise InputError(f"cannot write {output}: the study reads it")
        reports.require_possible(output)
    store = Store(results or Path(f"{study.name}-results"))
    if merge or not no_run:
        store.create()
    for folder in merge:
        click.echo(f"Merged {store.merge(Store(folder), study.runs)} runs from {folder}", err=True)
    own = [] if no_run else study.runs[share]
    if missing := [run for run in own if not (old := store.load(run)) or (retry and old.failure)]:
        _run(study, missing, store, cores or usable_cores(), prefix)

    findings = Findings(study.runs, [store.load(run) for run in study.runs])
    reports.print_report(findings)
    for output in outputs:
        reports.write_report(study.name, findings, output)
    return FAILED if findings.failures else FEASIBLE


def _share(part: str) -> slice:
    numbers = re.fullmatch(r"(\d{1,9})/(\d{1,9})", part)
    if not numbers or not 1 <= int(numbers[1]) <= int(numbers[2]):
        raise InputError(f"--part {part}: it should be such as 2/8, counting from 1")
    return slice(int(numbers[1]) - 1, None, int(numbers[2]))


def _command(launcher: str) -> list[str]:
    try:
        words = shlex.split(launcher)
    except ValueError as error:
        raise InputError(f"--launcher {launcher}: {error}") from None
    if words and not shutil.which(words[0]):
        raise InputError(f"--launcher {launcher}: there is no command {words[0]}")
    return words


def _run(study: Study, runs: list[Run], store: Store, cores: int, launcher: list[str]) -> None:
    from vrptw_toolkit.formats.files import require_writable
    from vrptw_toolkit.formats.solutions import format_distance
    from vrptw_toolkit.study.running import execute

    def work(run: Run) -> float:
        """In seconds of the whole machine. A run without a limit is guessed at a minute."""
        return float(run.recipe["run"].get("time_limit", 60) * min(run.islands / cores, 1))

    require_writable(store.path(runs[0]))
    total, done, started = sum(map(work, runs)), 0.0, monotonic()
    print(f"{len(runs)} runs on {cores} cores, about {_span(total)}.", file=sys.stderr)
    if (most := max(run.islands for run in runs)) > cores:
        print(f"Warning: a run's {most} islands will share the {cores} cores.", file=sys.stderr)
    with closing(execute(runs, study.reading, cores, launcher)) as outcomes:
        for count, (run, outcome) in enumerate(outcomes, start=1):
            store.save(run, outcome)
            done += work(run)
            elapsed = monotonic() - started
            # Until a core's worth of runs has ended, their pace says little.
            left = (total - done) * (elapsed / done if count >= cores else 1)
            plan = f"{outcome.vehicles} vehicles, {format_distance(outcome.distance)}"
            print(
                f"[{count}/{len(runs)}] {outcome.instance}, {outcome.label}, seed {outcome.seed}: "
                f"{'FAILED' if outcome.failure else plan}. {_span(left)} left.",
                file=sys.stderr,
                flush=True,
            )


def _span(seconds: float) -> timedelta:
    return timedelta(seconds=round(max(seconds, 0)))
