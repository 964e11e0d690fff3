"""`vrptw generate`."""

from pathlib import Path

import click

from vrptw_toolkit.cli import options
from vrptw_toolkit.formats.files import write_atomically
from vrptw_toolkit.formats.instance_json import instance_json_text
from vrptw_toolkit.formats.solomon import solomon_text
from vrptw_toolkit.model import generator
from vrptw_toolkit.model.instance import MAX_STOPS


@click.command()
@click.argument("kind", metavar="CLASS")
@click.argument("customers", type=click.IntRange(1, MAX_STOPS))
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@click.option("--output", type=options.FILE, metavar="FILE", help="Default: standard output.")
def generate(kind: str, customers: int, seed: int, output: Path | None) -> None:
    """Make a random instance in Solomon's format, or as JSON if the output is so named.

    CLASS is c1, c2, r1, r2, rc1 or rc2: clustered (c), random (r) or mixed (rc) stops,
    on short (1) or long (2) routes.
    """
    as_json = output is not None and output.suffix.lower() == ".json"
    instance = generator.generate(kind, customers, seed=seed)
    text = instance_json_text(instance) if as_json else solomon_text(instance)
    if output:
        write_atomically(output, text.encode())
    else:
        click.echo(text, nl=False)
