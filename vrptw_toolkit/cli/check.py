"""`vrptw check`."""

from pathlib import Path
from typing import Any

import click

import vrptw_toolkit
from vrptw_toolkit.cli import options
from vrptw_toolkit.cli.outcome import FEASIBLE, INFEASIBLE
from vrptw_toolkit.formats.cautions import CAUTION, cautions
from vrptw_toolkit.model.instance import Rounding
from vrptw_toolkit.model.rounding import rounding_facts
from vrptw_toolkit.model.wording import cost_text, format_distance, plan_size, plural


@click.command()
@click.argument("path", metavar="INSTANCE", type=options.FILE)
@click.argument("solution", type=options.FILE)
@options.rounding
@options.reading
def check(path: Path, solution: Path, rounding: Rounding | None, reading: dict[str, Any]) -> int:
    """Check a SOLUTION against its INSTANCE, and list every violation."""
    instance = vrptw_toolkit.read(path, rounding=rounding, progress=True, **reading)
    routes = vrptw_toolkit.read_routes(solution, instance)
    verdict = vrptw_toolkit.check(instance, routes)
    click.echo(
        f"{'feasible' if verdict.feasible else 'infeasible'}: "
        f"{plan_size(verdict.vehicles, verdict.distance)} (rounding: {instance.rounding})"
    )
    if verdict.surcharge:
        click.echo(f"Cost: {cost_text(verdict.cost, verdict.surcharge)}")
    elif instance.has_fleet:
        click.echo(f"Cost: {format_distance(verdict.cost)}")
    if verdict.unserved:
        ids = ", ".join(str(instance.ids[stop]) for stop in verdict.unserved)
        click.echo(f"Unserved: {plural(len(verdict.unserved), 'stop')} ({ids})")
    for name, text in rounding_facts(instance, routes):
        click.echo(f"{name}: {text}")
    for caution in cautions(instance):
        click.echo(f"{CAUTION}{caution}")
    for violation in verdict.violations:
        click.echo(f"  {violation}")
    return FEASIBLE if verdict.feasible else INFEASIBLE
