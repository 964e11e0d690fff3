"""Gathering the islands' reports into a result, and keeping it safe on disk throughout."""

import math
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import Any

from vrptw_toolkit.engine.checkpoint import Checkpoint
from vrptw_toolkit.engine.job import Job
from vrptw_toolkit.engine.loop import Report
from vrptw_toolkit.engine.saving import Files, Saver
from vrptw_toolkit.engine.unused import unused_choices
from vrptw_toolkit.engine.watching import Watcher
from vrptw_toolkit.kernel.tours import routes_of
from vrptw_toolkit.model.checker import known_routes
from vrptw_toolkit.model.infeasibility import fleet_shortfall, impossible_stops
from vrptw_toolkit.model.omissions import Omissions
from vrptw_toolkit.model.result import Arrival, Decision, Improvement, IslandRecord, Result
from vrptw_toolkit.model.solution import Routes, Solution
from vrptw_toolkit.model.stakes import losses, required_among
from vrptw_toolkit.registry.rules import day_judge, lone_violations
from vrptw_toolkit.registry.variants import consulting_variant, judge
from vrptw_toolkit.report.outputs import drawing_seconds
from vrptw_toolkit.report.progress import Progress

_EXIT_SECONDS = 0.15  # to collect the last reports, print and exit
_MOST_HINTS = 5
_MAX_LOG_ROWS = 2000  # for each island: older rows are thinned out beyond this


class Recorder:
    def __init__(self, job: Job, files: Files, progress: Progress, started: float) -> None:
        self.job, self.progress = job, progress
        self.signal: int | None = None
        self.failure: str | None = None
        self.reports_unused = False  # A resumed run cannot tell whose choice a plugin was.
        self.watcher: Watcher | None = None
        self.finished: set[int] = set()
        self.records = [
            IslandRecord(number=number, group=group)
            for number, group in enumerate(job.recipe.group_of_each(job.islands))
        ]
        self._saver, self._started = Saver(files, self.fail), started
        self._drawing_seconds = drawing_seconds(job.instance, files.outputs)
        with consulting_variant(job.instance) as variant:
            self._tasks, self._pairs = variant.tasks(job.instance), variant.pairs(job.instance)
            # A variant's proofs take one depot and required stops for granted.
            own = [] if job.instance.has_fleet else variant.impossible(job.instance)
        self._impossible = [*impossible_stops(job.instance, self._pairs), *own]
        self._unserved: dict[int, str] | None = None  # of the best plan, once it is asked for
        self._best: Solution | None = None
        self._unchecked: dict[int, dict[str, Any]] = {}
        self._snapshots: list[dict[int, bytes]] = [{} for _ in self.records]
        self._whole_snapshots = job.snapshots
        self._spent = job.spent
        self._stop_requested = False

    @property
    def needs_search(self) -> bool:
        return self.job.instance.customers > 0 and not self._impossible

    @property
    def deadline(self) -> float:
        """When the islands must stop, by this process's monotonic clock."""
        limit = self.job.recipe.run.time_limit or math.inf
        return self._started + limit - _EXIT_SECONDS - min(self._drawing_seconds, limit / 4)

    def excuse(self, seconds: float) -> None:
        """Leave compilation out of the time limit."""
        self._started += seconds

    def must_stop(self) -> bool:
        return self._stop_requested or self.signal is not None or self.failure is not None

    def interrupt(self, signal: int) -> None:
        self.signal = self.signal or signal

    def fail(self, failure: str) -> None:
        self.failure = self.failure or failure

    def report(self, report: Report) -> None:
        """Take in one island's news."""
        number = report["island"]
        record = self.records[number]
        self._spent = max(self._spent, report["seconds"])
        self._stop_requested |= report.get("stop", False)
        self.signal = self.signal or report.get("signal")
        if "stage" in report:
            record.stage, record.generations = report["stage"], report["generation"]
            record.operators, record.traffic = report["operators"], report["traffic"]
            _extend(record.migrants, [Arrival(*row) for row in report["migrants"]])
            _extend(record.choices, [Decision(*row) for row in report["choices"]])
            record.advice, record.idle = report["advice"], report["idle"]
        if best := report.get("best"):
            self._unchecked[number] = best
            self._saver.note_change()
            seconds = round(report["seconds"], 3)
            row = Improvement(seconds, record.generations, best["vehicles"], best["cost"][-1])
            _extend(record.history, [row])
        if snapshots := report.get("snapshots"):
            self._keep_snapshots(number, dict(snapshots))
        if failure := report.get("failure"):
            self.fail(f"island {number}: {failure}")
        if report.get("finished"):
            self.finished.add(number)
        elif (
            (self._unchecked or self._best) and not self.must_stop() and (due := self._saver.due())
        ):
            self._save(due)
        if self.watcher and self.watcher.is_due and monotonic() < self.deadline:
            self._show_best()
        self.progress.show(self.records, self.deadline - monotonic())

    def consider(self, routes: Routes) -> str | None:
        """Keep a plan if the checker passes it and it is the best. Return its first fault."""
        verdict = judge(self.job.instance, routes, any_fleet=True)
        if not verdict.feasible:
            return verdict.violations[0]
        listed = known_routes(self.job.instance, routes)
        if not self.job.instance.has_fleet:
            listed = [route for route in listed if route]
        while listed and not listed[-1]:
            listed.pop()
        solution = Solution(
            routes=listed,
            distance=verdict.distance,
            surcharge=verdict.surcharge,
            unserved=verdict.unserved,
            fleet_cost=verdict.fleet_cost,
        )
        if self._best is None or self._rank(solution) < self._rank(self._best):
            self._best, self._unserved = solution, None
        return None

    def finish(self) -> Result:
        if not self.job.instance.customers:
            self.consider([])
        self._save()
        self._show_best()
        return self._result()

    def _show_best(self) -> None:
        def best_rank() -> tuple[Any, ...] | None:
            self._check_candidates()
            return self._rank(self._best)[:-1] if self._best else None

        if self.watcher and not self.must_stop():
            self._stop_requested = self.watcher.look(best_rank, self._result)

    def _rank(self, solution: Solution) -> tuple[Any, ...]:
        # The routes break ties, so that the order of the islands' reports cannot.
        counted = self.job.instance.counted_vehicles(solution.vehicles)
        lost = losses(self.job.instance, self._pairs, solution.unserved)
        return lost, counted, solution.cost, solution.routes

    def _check_candidates(self) -> None:
        """Check the islands' best plans, best first, until one passes."""
        passed = None
        for cost, number in sorted((tuple(b["cost"]), n) for n, b in self._unchecked.items()):
            if passed not in (None, cost):
                break
            best = self._unchecked[number]
            if fault := self.consider(
                best["routes"] if "routes" in best else routes_of(best["tour"])
            ):
                self.fail(f"island {number} made a plan that the checker refused: {fault}")
            else:
                passed = cost
        self._unchecked = {}

    def _keep_snapshots(self, number: int, snapshots: dict[int, bytes]) -> None:
        """A set is whole once every island is in it, at one generation if they run in step."""
        in_step = self.job.recipe.synchronous
        self._snapshots[number] = (self._snapshots[number] if in_step else {}) | snapshots
        if in_step and (common := set.intersection(*map(set, self._snapshots))):
            latest = max(common)
            self._whole_snapshots = [saved[latest] for saved in self._snapshots]
            self._snapshots = [
                {generation: data for generation, data in saved.items() if generation >= latest}
                for saved in self._snapshots
            ]
        elif not in_step and all(self._snapshots):
            self._whole_snapshots = [data for saved in self._snapshots for data in saved.values()]
        self._saver.note_change()

    def _save(self, paths: list[Path] | None = None) -> None:
        self._check_candidates()
        self._saver.save(self._result(), self._checkpoint if self.needs_search else None, paths)

    def _checkpoint(self) -> Checkpoint:
        job = replace(self.job, snapshots=self._whole_snapshots, spent=self._spent)
        left = self.deadline - monotonic()
        return Checkpoint(
            job=job.table(),
            best=self._best.routes if self._best else None,
            records=self.records,
            outputs=[str(path.absolute()) for path in self._saver.files.outputs],
            seconds_left=left if math.isfinite(left) else None,
            inputs=self._saver.files.inputs,
        )

    def _result(self) -> Result:
        instance, best = self.job.instance, self._best
        reasons = [*self._impossible, *filter(None, [fleet_shortfall(instance, self._pairs)])]
        proved = bool(reasons)
        is_whole = self.reports_unused and not self.failure and not self.signal
        faults = self._faults(best) if best else []
        reasons += faults
        if not best and not proved:
            which = "required stop" if instance.has_fleet else "stop"
            reasons.append(f"no plan that serves every {which} was found")
            if not self._pairs and not instance.has_fleet:
                reasons += islice(lone_violations(instance), _MOST_HINTS)
        return Result(
            instance=instance,
            best=best,
            feasible=best is not None and not faults,
            reasons=reasons,
            proved_impossible=proved,
            tasks=self._tasks,
            pairs=self._pairs,
            unused=unused_choices(self.job.recipe, self.records) if is_whole else [],
            recipe=self.job.recipe.table(),
            seconds=monotonic() - self._started,
            islands=self.records if self.needs_search else [],
            outdated=[] if best else self._saver.files.outdated(),
            signal=self.signal,
            failure=self.failure,
            unserved=self._why_unserved(),
        )

    def _faults(self, best: Solution) -> list[str]:
        """What `consider` excused."""
        instance = self.job.instance
        if best.vehicles > (instance.vehicles or best.vehicles):
            return [f"the smallest fleet found is {best.vehicles}, not {instance.vehicles}"]
        why, missed = self._why_unserved(), required_among(instance, self._pairs, best.unserved)
        return [f"{instance.label(stop)} is left out: {why[stop]}" for stop in missed]

    def _why_unserved(self) -> dict[int, str]:
        if not self._best or not self._best.unserved:
            return {}
        if self._unserved is None:
            self._unserved = self._omissions.reasons(self._best.routes, self._best.unserved)
        return self._unserved

    @cached_property
    def _omissions(self) -> Omissions:
        return Omissions(self.job.instance, self._pairs, day_judge(self.job.instance))


def _extend(log: list[Any], rows: list[Any]) -> None:
    log += rows
    if len(log) > _MAX_LOG_ROWS:
        del log[1 : len(log) // 2 : 2]
