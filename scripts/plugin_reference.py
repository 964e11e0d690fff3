"""Writes docs/reference.md, docs/reference/ and docs/columns.md from the source."""

import inspect
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import get_args

from name_reference import SHARED, UNTAUGHT, entries, group_page, link, purpose, python_page
from public_api import GROUPS, built_in_plugins
from vrptw_toolkit.formats.io.files import write_atomically
from vrptw_toolkit.island import roles
from vrptw_toolkit.model.meanings import Table, meanings
from vrptw_toolkit.recipe.schema import IslandSettings
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.parameters import REQUIRED, Parameter, declared_parameters
from vrptw_toolkit.registry.roles import ROLES

DOCS = Path(__file__).parents[1] / "docs"
INDEX = """# Reference

`python scripts/plugin_reference.py` generates these pages.

- [Built-in plugins](reference/built-in.md): every role, plugin and parameter, and the keys of
  `[island]`.
- [Columns](columns.md): all that a column of the stops or of the vehicles may mean.
- [The Python API](reference/python.md): signatures, with those of `vrptw_toolkit.testing`.

A plugin imports from one submodule of `vrptw_toolkit.plugin`, which also has all their names.
"""
BUILT_IN = """# Built-in plugins

Each role is the entry-point group `vrptw_toolkit.<role>`, and `vrptw plugins` lists whatever is
installed. A plugin suits every variant and any fleet, unless its entry says otherwise. Its
parameters follow it, with their defaults and with ranges that include their ends. A
[recipe](../recipes.md) may replace the defaults: `vrptw recipes NAME --resolved` shows its values.

## The keys of `[island]`

Beside those that name a plugin for a role:
"""
COLUMNS = """# Columns

Each meaning is a heading too, and is what `--column` and a [layout](tables.md#layouts) call it.
Only the stops' positions are required. Durations are minutes or `h:mm`. Hours and miles are
converted where a heading names them.
"""
CLASSES = {
    "move": "A subclass of [`Move`](../plugins.md#a-move).",
    "variant": "A subclass of [`Variant`](../variants/writing.md#add-a-variant).",
    "format": "A class with [`recognises` and `read`](../variants/writing.md#add-a-format).",
    "roads": "A class that gives [legs and shapes](../variants/writing.md#add-a-road-network).",
    "flag": "`(instance, values) -> rule`. It is a repeatable flag of the commands that read an "
    "instance, a keyword of `read`, and a key of a study's `[read]`.",
}


def contract(role: str) -> str:
    if role in CLASSES:
        return CLASSES[role]
    call = getattr(roles, role.title(), roles.Improver).__call__
    returned = call.__annotations__["return"]
    return f"`({', '.join(ROLES[role].arguments)}) -> {returned}`. {inspect.getdoc(call)}"


def reach(plugin: Plugin) -> str:
    """Blank for a plugin that suits every instance."""
    support, needs_mark = plugin.fleet_support, ROLES[plugin.role].edits_plans
    limits = [f"For {' and '.join(plugin.variants)}."] if plugin.variants else []
    if support is None:
        return " ".join(limits + ["No fleets."] * needs_mark)
    limits += [f"With a fleet, also {variant}." for variant in support.variants]
    return " ".join(limits + [f"No {trait}." for trait in support.without])


def parameter_entry(parameter: Parameter) -> tuple[str, str]:
    name, default, about = parameter.name, parameter.default, parameter.about
    ends = (("from", about.low), ("to" if about.low is not None else "up to", about.high))
    is_evident = type(default).__name__ == parameter.type_name
    notes = (
        "required" * (default is REQUIRED),
        parameter.type_name * (not is_evident),
        *(f"{word} {end:g}" for word, end in ends if end is not None),
    )
    shown = name if default in (REQUIRED, None) else f"{name}={json.dumps(default)}"
    note = " ".join(filter(None, notes))
    return f"`{shown}`" + f" ({note})" * bool(note), about.description or "The column's heading."


def plugin_entry(plugin: Plugin, earlier: Sequence[Plugin]) -> Iterator[str]:
    words, own = [*plugin.description.split()], dict(plugin.parameters)
    words += reach(plugin).split() if plugin.role not in CLASSES or plugin.role == "move" else []
    for other in earlier:
        if len(other.parameters) > 1 and other.parameters.items() <= own.items():
            words.append(f"It has the parameters of `{other.name}`.")
            own = {key: it for key, it in own.items() if key not in other.parameters}
    yield f"- **`{plugin.name}`**: {' '.join(words)}"
    yield from (f"  {line}" for line in entries(map(parameter_entry, own.values())) if line)


def built_in_page() -> Iterator[str]:
    yield BUILT_IN
    yield from entries(map(parameter_entry, declared_parameters(IslandSettings).values()))
    for role in ROLES:
        yield from (f"## {role}", "", contract(role), "")
        plugins = [*built_in_plugins(role)]
        for count, plugin in enumerate(plugins):
            yield from plugin_entry(plugin, plugins[:count])
        yield ""


def table(rows: Iterable[Iterable[str]], headings: str) -> Iterator[str]:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |" for cells in rows]
    names = headings.split()
    yield from (f"| {' | '.join(names)} |", "|---" * len(names) + "|", *lines, "")


def columns_page() -> Iterator[str]:
    yield COLUMNS
    for whose in get_args(Table):
        yield from (f"## The {whose}", "")
        rows = (
            (f"`{name}`", it.examples, it.about, it.blank_means.removeprefix("a blank"))
            for name, it in meanings(whose).items()
            if it.about
        )
        yield from table(rows, "Meaning Headings Content Blank")


def index_page() -> Iterator[str]:
    yield INDEX
    yield from table(((link(it, "reference/"), purpose(it)) for it in GROUPS), "Submodule Purpose")
    yield f"Kept for released plugins: {', '.join(f'`{name}`' for name in UNTAUGHT)}.\n"


def pages() -> dict[Path, str]:
    named = {group.lstrip("_"): group_page(group) for group in (*GROUPS, *SHARED)}
    named |= {"built-in": built_in_page(), "python": python_page()}
    lines = {DOCS / f"reference/{name}.md": page for name, page in named.items()}
    lines[DOCS / "columns.md"] = columns_page()
    lines[DOCS / "reference.md"] = index_page()
    return {path: "\n".join(page) for path, page in lines.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        write_atomically(path, text.encode())
