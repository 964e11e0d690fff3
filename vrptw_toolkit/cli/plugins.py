"""`vrptw plugins`."""

import json

import click

from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.registry.discovery import Plugin, find_plugin, plugin_names
from vrptw_toolkit.registry.parameters import REQUIRED
from vrptw_toolkit.registry.roles import ROLES


@click.command()
@click.argument("role", required=False)
@click.argument("name", required=False)
def plugins(role: str | None, name: str | None) -> None:
    """List the installed plugins, or those of a ROLE, or describe one by NAME."""
    if role and name:
        click.echo(_details(find_plugin(role, name)))
        return
    for listed in [role] if role else ROLES:
        names = plugin_names(listed)
        click.secho(listed, bold=True)
        for each in names:
            click.echo(f"  {each:<18} {_headline(listed, each)}")


def _headline(role: str, name: str) -> str:
    try:
        return find_plugin(role, name).description.partition("\n")[0]
    except InputError as error:
        return f"BROKEN: {error}"


def _details(plugin: Plugin) -> str:
    lines = [
        f"{plugin.role} {plugin.name}\n\n{plugin.description}\n",
        f"Package:    {plugin.package}",
        f"Variants:   {', '.join(plugin.variants or ['all'])}",
        f"Parameters: {'' if plugin.parameters else 'none'}".rstrip(),
    ]
    for parameter in plugin.parameters.values():
        default = parameter.default
        shown = "" if default in (REQUIRED, None) else f" = {json.dumps(default, default=str)}"
        lines.append(f"  {parameter.name}: {parameter.type_name}{shown}")
        if parameter.about.description:
            lines.append(f"      {parameter.about.description}")
    return "\n".join(lines)
