"""The `vrptw` command. Results go to standard output, and all else to standard error."""

import gc
import signal
import sys
from contextlib import suppress

import click

from vrptw_toolkit.cli.bench import bench
from vrptw_toolkit.cli.check import check
from vrptw_toolkit.cli.generate import generate
from vrptw_toolkit.cli.outcome import BAD_INPUT, FAILED, is_follower
from vrptw_toolkit.cli.plugins import plugins
from vrptw_toolkit.cli.recipes import recipes
from vrptw_toolkit.cli.resume import resume
from vrptw_toolkit.cli.solve import solve
from vrptw_toolkit.model.errors import InputError, PluginError


@click.group(
    commands=[solve, resume, check, plugins, recipes, generate, bench],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="vrptw-toolkit")
def vrptw() -> None:
    """Plan vehicle routes with time windows."""


def main() -> None:
    # Before and after a search there is nothing to save.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with suppress(AttributeError):  # A stop's name must not crash an ASCII terminal.
        sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        code = vrptw.main(prog_name="vrptw", standalone_mode=False)
    except click.ClickException as error:
        if not is_follower():
            error.show()
        code = error.exit_code
    except click.Abort:
        code = 128 + signal.SIGINT
    except (InputError, PluginError) as error:
        if not getattr(error, "already_reported", False):
            click.echo(f"Error: {error}", err=True)
        code = BAD_INPUT if isinstance(error, InputError) else FAILED
    gc.freeze()  # Collecting numba's many objects at exit would take a tenth of a second.
    sys.exit(code)
