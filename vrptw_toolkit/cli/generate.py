"""`vrptw generate`."""

from pathlib import Path

import click

from vrptw_toolkit.cli import options
from vrptw_toolkit.formats.files import write_atomically
from vrptw_toolkit.formats.solomon import solomon_text
from vrptw_toolkit.model import generator


@click.command()
@click.argument("kind", metavar="CLASS")
@click.argument("customers", type=click.IntRange(1, 100_000))
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@click.option("--output", type=options.FILE, metavar="FILE", help="Default: standard output.")
def generate(kind: str, customers: int, seed: int, output: Path | None) -> None:
    """Make a random instance in Solomon's format.

    CLASS is c1, c2, r1, r2, rc1 or rc2: clustered (c), random (r) or mixed (rc) stops,
    on short (1) or long (2) routes.
    """
    text = solomon_text(generator.generate(kind, customers, seed=seed))
    if output:
        write_atomically(output, text.encode())
    else:
        click.echo(text, nl=False)
