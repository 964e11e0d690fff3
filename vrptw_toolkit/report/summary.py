"""The result as the terminal shows it."""

import signal
from collections.abc import Sequence

from vrptw_toolkit.formats.cautions import CAUTION, cautions
from vrptw_toolkit.formats.ids import are_row_places
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.rounding import rounding_facts
from vrptw_toolkit.model.rule_tables import rule_text
from vrptw_toolkit.model.wording import cost_text, format_distance, plural

_OBJECTIVES = {
    "fleet": "fewest vehicles, then distance",
    "distance": "least distance",
    "cost": "least cost",
}


def summary_facts(result: Result) -> list[tuple[str, str]]:
    instance, best, run = result.instance, result.best, result.recipe["run"]
    notes = [
        str(note).partition(": ") for note in instance.notes if not str(note).startswith(CAUTION)
    ]
    variant = "" if instance.variant == "vrptw" else f" ({instance.variant})"
    facts = [
        ("Instance", f"{instance.name}, {plural(instance.customers, 'customer')}{variant}"),
        *((name, text) if text else ("Note", name) for name, _, text in notes),
        *(("Rule", rule_text(rule)) for rule in instance.rules),
        ("Objective", f"{instance.objective} ({_OBJECTIVES[instance.objective]})"),
        ("Rounding", instance.rounding),
        (
            "Run",
            f"{result.seconds:.1f} s, {plural(run['islands'], 'island')}, seed {run['seed']}",
        ),
        ("Status", _status(result)),
        *(("Caution", text) for text in cautions(instance)),
    ]
    if best:
        unit = " km" if instance.geographic and instance.distances is None else ""
        facts += [
            ("Vehicles", str(best.vehicles)),
            ("Distance", format_distance(best.distance) + unit),
            *rounding_facts(instance, best.routes),
        ]
        if best.surcharge:
            facts.append(("Cost", cost_text(best.cost, best.surcharge)))
    facts += [("Unused", note) for note in result.unused]
    if result.islands and all(island.advice for island in result.islands):
        facts.append(("Advice", result.islands[0].advice))
    return facts


def summary_text(result: Result, more: Sequence[tuple[str, str]] = ()) -> str:
    instance, best = result.instance, result.best
    lines = [f"{name + ':':<10} {value}" for name, value in (*summary_facts(result), *more)]
    if best and best.routes:
        lines.append("")
        labels = _stop_labels(instance)
        for number, route in enumerate(best.routes, start=1):
            lines.append(f"Route #{number}: {' '.join(labels[stop] for stop in route)}")
    return "\n".join(lines)


def infeasibility_text(result: Result) -> str:
    kind = "No feasible plan exists" if result.proved_impossible else "No feasible plan was found"
    lines = [f"{kind}:", *(f"  {reason}" for reason in result.reasons)]
    if not result.proved_impossible:
        lines.append("This is not proved impossible: a longer time limit may find one.")
    return "\n".join(lines)


def _stop_labels(instance: Instance) -> list[str]:
    """The ids. Where names repeat, those only count the rows, and so need the names beside them."""
    names = instance.names or []
    if len(set(filter(None, names))) < len(names) and are_row_places(
        instance.ids, instance.depot_row
    ):
        pairs = zip(instance.ids, names, strict=True)
        return [f"{stop} ({' '.join(name.split())})" if name else str(stop) for stop, name in pairs]
    return [*map(str, instance.ids)]


def _status(result: Result) -> str:
    status = "feasible" if result.feasible else "INFEASIBLE"
    if not result.best and not result.proved_impossible and (result.failure or result.signal):
        status = "no plan yet"
    if result.best and not result.feasible:
        status += f", as the fleet is only {result.instance.vehicles}"
    if result.feasible and cautions(result.instance):
        status += ", but see the caution"
    if result.signal:
        status += f", interrupted by {signal.Signals(result.signal).name}"
    return status + (", stopped by a failure" if result.failure else "")
