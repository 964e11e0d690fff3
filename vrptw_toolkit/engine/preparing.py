"""Getting a new or a resumed run ready. Whatever can be refused is refused here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from vrptw_toolkit.engine.inputs import (
    changes_since,
    plugin_files,
    require_no_input,
    require_own_or_new,
    require_safe_output,
)
from vrptw_toolkit.engine.job import Job
from vrptw_toolkit.engine.processes.machine import default_islands
from vrptw_toolkit.engine.recording.checkpoint import Checkpoint, holds_a_run
from vrptw_toolkit.engine.recording.recorder import Recorder
from vrptw_toolkit.engine.recording.saving import Files
from vrptw_toolkit.engine.starts import usable_start
from vrptw_toolkit.engine.streets import reopen_streets
from vrptw_toolkit.formats.cautions import CAUTION
from vrptw_toolkit.formats.io.files import is_same_file, require_writable
from vrptw_toolkit.formats.table.naming import heading_among
from vrptw_toolkit.model.errors import InputError, warn
from vrptw_toolkit.model.inputs import inputs_of, note_inputs
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.prizes import WEIGHT
from vrptw_toolkit.model.instance.vehicle_types import (
    can_rest,
    vehicle_types,
)
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.wording import format_distance, listing, plan_size
from vrptw_toolkit.recipe.layers import Setting
from vrptw_toolkit.recipe.resolving import resolve_recipe
from vrptw_toolkit.recipe.schema import Recipe, RunSettings
from vrptw_toolkit.registry.rule_columns import vehicle_columns
from vrptw_toolkit.registry.rules import arguments_of, rules_of, with_rules
from vrptw_toolkit.registry.variants import Demands, judge
from vrptw_toolkit.report.outputs import require_possible
from vrptw_toolkit.report.text.progress import Progress

_TINY_DAY = 25  # customers
_STALL_SECONDS, _STALL_SECONDS_PER_PAIR = 0.05, 0.001  # after which a tiny day has converged
_STOPPING_RULES = "stall_limit", "target_cost"
_STALLS = 10  # that a run with a stall limit has time for, beyond the default


def default_time_limit(instance: Instance) -> float:
    """3 s for a handful of stops, a minute for 1,000, and ten minutes at most."""
    return float(min(3 + round(0.057 * instance.customers), 600))


def _with_limits(run: RunSettings, instance: Instance, ranks: int | None) -> RunSettings:
    """With no limit given, a tiny day ends at a stall, sooner than more islands could start."""
    islands, customers = _islands(run.islands, ranks), instance.customers
    if not (run.time_limit or run.generations):
        run = replace(
            run, time_limit=default_time_limit(instance) + _STALLS * (run.stall_limit or 0)
        )
        if customers <= _TINY_DAY and not run.stall_limit:
            run = replace(run, stall_limit=_STALL_SECONDS + _STALL_SECONDS_PER_PAIR * customers**2)
            islands = islands or 1
    return replace(run, islands=islands or default_islands())


def prepare_run(
    instance: Instance,
    recipe: Recipe,
    files: Files,
    *,
    initial: Routes | None = None,
    ranks: int | None,
    show_progress: bool,
    started: float,
) -> Recorder:
    run = recipe.run
    instance = _with_only_needed_columns(as_the_recipe_says(instance, recipe), recipe)
    notes = [note for note in _unusable_vehicles(instance) if note not in instance.notes]
    notes += [] if initial is None else [_describe_start(instance, initial)]
    if notes:
        instance = instance.replace(notes=[*instance.notes, *notes])
    run = replace(run, objective=instance.objective, rounding=instance.rounding)
    run = _with_limits(run, instance, ranks)
    job = Job(
        instance=instance,
        recipe=replace(recipe, run=run),
        starts=[] if initial is None else [usable_start(instance, initial)],
        checkpointing=files.checkpoint is not None,
    )
    inputs = [*inputs_of(instance), *(files.inputs or []), *plugin_files(job.plugins())]
    files = replace(files, inputs=list(dict.fromkeys(inputs)))
    recorder = _recorder(job, files, show_progress, started)
    recorder.reports_unused = True
    if files.checkpoint and recorder.needs_search and holds_a_run(files.checkpoint):
        warn(f"{files.checkpoint} holds an earlier run, which this one replaces.")
    for start in job.starts:
        recorder.consider(start)
    if initial is not None:
        recorder.consider(initial)  # It may be the better for a reload that the search is spared.
    return recorder


def as_the_recipe_says(instance: Instance, recipe: Recipe) -> Instance:
    chosen = {"objective": recipe.run.objective, "rounding": recipe.run.rounding}
    given = {key: value for key, value in chosen.items() if value}
    return with_rules(instance, recipe.rules).replace(**given)


def _with_only_needed_columns(instance: Instance, recipe: Recipe) -> Instance:
    """The timetables have the others as `details`, so a run need not carry them twice."""
    choices = [rule.choice for rule in rules_of(instance)]
    choices += [choice for group in recipe.groups for choice in group.choices()]
    for choice in choices:
        if choice.columns() or choice.columns(of_vehicles=True):
            arguments_of(choice, instance)  # It refuses a column that is not there.
    if any(choice.plugin.computed for choice in choices):
        return instance

    def needed(known: Mapping[str, Any], *, of_vehicles: bool) -> set[str | None]:
        wanted = (name for it in choices for name in it.columns(of_vehicles=of_vehicles).values())
        return {heading_among(known, name) for name in wanted}

    kept = needed(instance.columns, of_vehicles=False) | {WEIGHT}
    columns = {key: cells for key, cells in instance.columns.items() if key in kept}
    kept = needed(vehicle_columns(instance), of_vehicles=True) if instance.fleet else set()
    fleet = tuple(
        replace(vehicle, columns={key: it for key, it in vehicle.columns.items() if key in kept})
        for vehicle in instance.fleet
    )
    if len(columns) == len(instance.columns) and fleet == instance.fleet:
        return instance
    return instance.replace(columns=columns, fleet=fleet)


def _unusable_vehicles(instance: Instance) -> list[str]:
    """The other vehicles would otherwise get the blame for what these leave undone."""
    unusable = [it.vehicle for it in vehicle_types(instance) if not can_rest(it)]
    if not (ids := [str(vehicle.id) for vehicle in unusable if vehicle.count]):
        return []
    cause = "a break falls outside the shift or the depot's hours"
    return [f"{CAUTION}{listing(ids, most=5)} cannot be used: {cause}"]


def _islands(asked: int | None, ranks: int | None) -> int | None:
    """A launcher's ranks are the islands. A lone rank may still start ranks of its own."""
    if not ranks or ranks == 1:
        return asked or ranks
    if asked and asked != ranks:
        warn(f"the launcher started {ranks} ranks, so there are {ranks} islands, not {asked}.")
    return ranks


def _describe_start(instance: Instance, routes: Routes) -> str:
    verdict = judge(instance, routes)
    if verdict.feasible:
        cost = f", cost {format_distance(verdict.cost)}" if instance.objective == "cost" else ""
        return f"Start: {plan_size(verdict.vehicles, verdict.distance)}{cost}"
    faults = listing(verdict.violations, "", most=3, separator="; ")
    return f"Start: infeasible, so it was repaired ({faults})"


def prepare_resume(
    path: Path,
    outputs: Sequence[Path],
    overrides: Sequence[Setting],
    *,
    roads: str | Path | None = None,
    ranks: int | None,
    show_progress: bool,
    started: float,
) -> Recorder:
    """Without overrides, run on as many islands as before, for the time that was left."""
    saved = Checkpoint.load(path)
    try:
        job = Job.from_table(saved.job)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    table = job.recipe.table()
    if saved.seconds_left is not None:
        unfinished = saved.seconds_left > 1
        table["run"]["time_limit"] = (
            saved.seconds_left if unfinished else default_time_limit(job.instance)
        )
    del table["run"]["islands"]
    if any("time_limit" in it.plain.get("run", {}) for it in overrides):  # It is to use that time.
        table["run"] = {k: v for k, v in table["run"].items() if k not in _STOPPING_RULES}
    recipe = resolve_recipe(table, Demands.of(job.instance), overrides)
    islands = _islands(recipe.run.islands, ranks) or job.islands
    recipe = replace(recipe, run=replace(recipe.run, islands=islands))
    job = replace(job, recipe=recipe)
    if not job.snapshots:
        # Saved during the initial stage. A repeatable run must redo it from its seed.
        found = [saved.best] if saved.best and not recipe.repeatable else []
        job = replace(job, starts=[*found, *job.starts], spent=0.0)

    outputs = outputs or [Path(name) for name in saved.outputs]
    files = Files(outputs=outputs, checkpoint=path, inputs=saved.inputs)
    recorder = _recorder(job, files, show_progress, started)
    for output in outputs:
        require_own_or_new(output)
    for change in changes_since(saved.inputs):
        warn(change)
    reopen_streets(job.instance, roads, saved.inputs or [], outputs)
    if saved.best is not None and (fault := recorder.consider(saved.best)):
        raise InputError(f"{path} holds an invalid plan: {fault}")
    if job.snapshots:
        for record, earlier in zip(recorder.records, saved.records, strict=False):
            record.history, record.migrants = earlier.history, earlier.migrants
            record.choices, record.diversity = earlier.choices, earlier.diversity
    return recorder


def _recorder(job: Job, files: Files, show_progress: bool, started: float) -> Recorder:
    inputs = files.inputs or []
    for path in files.outputs:
        require_safe_output(path, inputs)
        require_possible(job.instance, path)
        require_writable(path)
    if files.checkpoint:
        require_no_input(files.checkpoint, inputs)
        require_writable(files.checkpoint)
        if any(is_same_file(files.checkpoint, path) for path in files.outputs):
            raise InputError(f"{files.checkpoint} cannot be both the checkpoint and an output")
    note_inputs(job.instance, inputs)  # for whoever writes the result later
    return Recorder(job, files, Progress(job.instance, visible=show_progress), started)
