"""Races the toolkit against a peer: it writes a track as a study, and runs that.

An entrant is `toolkit`, `toolkit:RECIPE`, the path of another `vrptw` command, or a peer of
race_peers.py. A gap is to the record, or the .sol beside the instance, or else the last entrant.
"""

import argparse
import csv
import os
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean
from typing import Any

import vrptw_toolkit as vt
from race_peers import PEERS
from vrptw_toolkit.engine.processes.machine import usable_cores
from vrptw_toolkit.model.instance.prizes import losses
from vrptw_toolkit.plugin import pairs_of
from vrptw_toolkit.recipe.loading import recipe_text
from vrptw_toolkit.study.findings import Findings
from vrptw_toolkit.study.grid import Run, as_solved, load_study
from vrptw_toolkit.study.records import shipped_record
from vrptw_toolkit.study.reports import print_report
from vrptw_toolkit.study.running import run_and_save
from vrptw_toolkit.study.store import Outcome, Store

HERE = Path(__file__).absolute().parent
TRACKS = tomllib.loads((HERE / "race_tracks.toml").read_text())
FLAGS = "{instance} --output {output} --time-limit {seconds} --seed {seed}"
FLAGS += " --objective {objective} --rounding {rounding}"


def instances_by_rule(args: argparse.Namespace) -> dict[str, list[Path]]:
    """A study has the same rules throughout, so each limit on the routes makes one."""
    track, files = TRACKS[args.track], sorted(args.folder.rglob("*"))
    patterns = args.instances or track["instances"]
    patterns = TRACKS[patterns]["instances"] if isinstance(patterns, str) else patterns
    limits = dict(zip(track["instances"], track.get("max_durations", []), strict=False))
    found: dict[str, list[Path]] = {}
    for pattern in patterns:
        if not (paths := [path for path in files if fnmatch(path.name.lower(), pattern.lower())]):
            sys.exit(f"there is no {pattern} below {args.folder}")
        limit = args.max_duration or limits.get(pattern)
        rule = f"max-duration,limit={limit}" if limit else ""
        found.setdefault(rule, []).extend(path.resolve() for path in paths)
    return found


def entrant_table(entrant: str, rule: str, suffix: str, args: argparse.Namespace) -> dict[str, Any]:
    parts = entrant.partition(":")[::2]
    name, recipe = (os.path.abspath(it) if os.path.isfile(it) else it for it in parts)
    islands = 1 if entrant in PEERS else args.islands
    table = {"label": entrant, "set": {"run": {"islands": islands}}}
    if parts[0] == "toolkit":
        return table | {"recipe": recipe or "default"}
    if entrant in PEERS:
        words = [sys.executable, str(HERE / "race_peers.py"), entrant]
    else:
        words = [name, "solve", "--islands", "{islands}", *["--recipe", recipe] * bool(recipe)]
    words += [*FLAGS.split(), *["--rule", rule] * bool(rule)]
    return table | {"command": words, "suffix": suffix, "timeout": 3 * args.seconds + 600}


def records(paths: list[Path], run: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    for path in paths:
        instance, plan = as_solved(vt.read(path), {"run": run}), path.with_suffix(".sol")
        if record := shipped_record(instance):
            yield path.stem, record.vehicles, record.distance, 0, 0
        elif plan.exists() and (best := vt.check(instance, vt.read_routes(plan, instance))):
            lost = losses(instance, pairs_of(instance), best.unserved)
            yield path.stem, best.vehicles, best.cost, *lost


def write_study(path: Path, paths: list[Path], rule: str, args: argparse.Namespace) -> None:
    run = {key: it for key, it in TRACKS[args.track].items() if key in ("objective", "rounding")}
    study = {
        "format_version": 2,
        "instances": [*map(str, paths)],
        "seeds": [args.seed],
        "read": {"rules": [rule]} if rule else {},
        "set": {"run": run | {"time_limit": args.seconds}},
        "recipes": [entrant_table(it, rule, suffix_for(paths[0]), args) for it in args.entrants],
    }
    if not rule and (rows := [*records(paths, run)]):
        study["records"] = "records.csv"
        with path.with_name("records.csv").open("w", newline="") as file:
            header = "instance", "vehicles", "cost", "lost priority", "unserved"
            csv.writer(file).writerows([header, *rows])
    path.write_text(recipe_text(study), encoding="utf-8")


def suffix_for(instance: Path) -> str:
    return ".vroom.json" if instance.suffix == ".json" else ".sol"


def summary(findings: Findings, label: str, last: str) -> str:
    """Vehicles are a total over the marks', and a gap counts only where they are equal."""
    vehicles, gaps = 0, []
    for contest in (contest for contest in findings.contests if label in contest.runs):
        own = contest.cost(contest.best(label))
        if mark := contest.record_cost or (
            last in contest.runs and contest.cost(contest.best(last))
        ):
            vehicles += int(own[-2] - mark[-2])
            gaps += [own[-1] / mark[-1] - 1] if own[:-1] == mark[:-1] else []
    runs = [run for run in findings.outcomes if run.label == label]
    mean = f"a mean gap of {fmean(gaps):z.2%} on {len(gaps)}" if gaps else "no gap to compare"
    feasible = sum(not run.failure for run in runs)
    return f"{feasible} of {len(runs)} feasible, {vehicles:+d} vehicles, {mean}"


def keep_plan(run: Run, outcome: Outcome, reading: dict[str, Any], args: Any) -> None:
    name = f"{run.case.name}-{args.entrants.index(run.label) + 1}{suffix_for(run.case.path)}"
    (args.plans / name).unlink(missing_ok=True)
    if not outcome.failure:
        instance = as_solved(vt.read(run.case.path, **reading), run.recipe)
        vt.write(vt.evaluate(instance, outcome.routes), args.plans / name)


def race(args: argparse.Namespace, folder: Path) -> None:
    runs, store = list[Run](), Store(folder / "results")
    store.create()
    for number, (rule, paths) in enumerate(instances_by_rule(args).items(), start=1):
        write_study(path := folder / f"{args.track}-{number}.toml", paths, rule, args)
        study = load_study(path)
        if missing := [run for run in study.runs if not store.load(run)]:
            run_and_save(missing, study.reading, store, usable_cores(), ())
        for run in study.runs if args.plans else ():
            keep_plan(run, store.load(run), study.reading, args)
        runs += study.runs
    print_report(findings := Findings(runs, [*map(store.load, runs)]))
    for entrant in args.entrants:
        print(f"{entrant}: {summary(findings, entrant, args.entrants[-1])}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("track", choices=TRACKS)
    parser.add_argument("folder", type=Path, help="where the instances are")
    parser.add_argument(
        "--entrants", nargs="+", help="by default, the toolkit and the track's peer"
    )
    parser.add_argument("--instances", nargs="+", help="patterns, in place of the track's")
    parser.add_argument("--max-duration", type=float, help="a limit for every route")
    parser.add_argument("--seconds", type=float, help="by default, the track's")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--islands", type=int, default=1, help="the toolkit's. A peer has one core")
    parser.add_argument("--plans", type=Path, help="a folder in which to keep them")
    parser.add_argument("--study", type=Path, help="a folder in which to keep it, and to resume")
    args = parser.parse_args()
    track = TRACKS[args.track]
    args.seconds = args.seconds or track.get("seconds", 60)
    args.entrants = args.entrants or ["toolkit", *([track["peer"]] if "peer" in track else [])]
    if args.plans:
        args.plans.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        try:
            race(args, args.study or Path(scratch))
        except vt.InputError as error:
            sys.exit(str(error))
