"""The reference's pages of public names, from the docstrings and comments beside them."""

import ast
import inspect
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from functools import cached_property
from importlib import import_module
from typing import Any, get_type_hints

import vrptw_toolkit
from public_api import GROUPS, REACHED, is_built, names_in, own_bases, public_keys
from vrptw_toolkit import plugin, testing

SHARED = "_common", "_plan", "_island"
# Released, and so promised, but details of our own search.
UNTAUGHT = sorted(names_in("_released")) + [
    f"{owner}.{key}"
    for owner, keys in {
        "Plan": "search",
        "Plan.rules": "have_spoken",
        "Plan.search": "faulty_move",
        "Step": "prizes thoroughness",
        "Walk": "harden_loads has_soft_loads is_short_handed load_weights raise_time_weights "
        "save_weights set_prizes soften_loads true_prizes usual_weight",
    }.items()
    for key in keys.split()
]
# Such a comment heads a paragraph of fields, and says what their arrays are indexed by.
_INDEXING = re.compile(r"^ *# (By \w+)\.", flags=re.M)


def summary(value: Any) -> str:
    return " ".join((value.__doc__ or "").strip().partition("\n\n")[0].split())


def remark(key: str, source: str) -> str | None:
    """The comment beside a field or a constant, or the docstring below it."""
    defining = rf'^(?:    (?:    self\.)?)?{key}(?::| =) .*?(?:  # (.+)|\n *"""(.+)""")$'
    if not (found := re.search(defining, source, flags=re.M)):
        return None
    text = (found[1] or found[2]).removesuffix(".")
    indexing = _INDEXING.search(source[: found.start()].rpartition("\n\n")[2])
    return f"{indexing[1]}: {text}." if indexing else f"{text[0].upper()}{text[1:]}."


class _Verbatim(str):
    __repr__ = str.__str__


def signature(value: Any) -> str:
    """With the types as the source spells them: evaluated, an alias may fill a screen."""
    real, types = inspect.signature(value), {}
    has_init = "def __init__" in inspect.getsource(value)
    source = inspect.getsource(value.__init__ if inspect.isclass(value) and has_init else value)
    (node,) = ast.parse(textwrap.dedent(source)).body
    for part in node.body if isinstance(node, ast.ClassDef) else ast.walk(node.args):
        if annotation := getattr(part, "annotation", None):
            name = part.arg if isinstance(part, ast.arg) else part.target.id
            types[name] = _Verbatim(ast.unparse(annotation).strip("'"))
    slots = [
        slot.replace(annotation=types.get(name) or get_type_hints(value)[name])
        for name, slot in real.parameters.items()
        if name != "self"
    ]
    returned = "" if inspect.isclass(value) else " -> " + ast.unparse(node.returns).strip("'")
    return f"{inspect.Signature(slots)}{returned}"


def row(key: str, value: Any, sources: Iterable[Any]) -> tuple[str, str]:
    """`sources` are the classes or modules in which a field or a constant may be defined."""
    value = getattr(value, "py_func", value)
    is_class = inspect.isclass(value)
    if inspect.isfunction(value) or (is_class and (is_built(value) or is_built(value, "__new__"))):
        return f"`{key}{signature(value)}`", summary(value)
    has_docstring = is_class or isinstance(value, property | cached_property)
    remarks = (remark(key, inspect.getsource(source)) for source in sources)
    return f"`{key}`", next(filter(None, remarks), summary(value) if has_docstring else "")


def entries(rows: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A list, since a long signature would leave a table no room for the meanings."""
    yield from (f"- {name}: {meaning}" for name, meaning in rows)
    yield ""


def module_rows(module: Any, keys: Iterable[str]) -> Iterator[tuple[str, str]]:
    for key in sorted(keys):
        value = getattr(module, key)
        loaded = (it for name, it in sys.modules.items() if name.startswith("vrptw_toolkit"))
        if module is plugin and key in vrptw_toolkit.__all__:
            yield f"`{key}`", "As in the [Python API](../python.md#reference)."
        else:
            yield row(key, value, [it for it in loaded if vars(it).get(key) is value])


def member_tables(key: str) -> Iterator[str]:
    """Of a public class, and of the nameless types that it or a function leads to."""
    reached = {name.removeprefix("plugin."): cls for name, cls in REACHED.items()}
    for name, cls in ({key: getattr(plugin, key)} | reached).items():
        if re.match(rf"{key}\b", name) and inspect.isclass(cls) and own_bases(cls):
            keys = [it for it in public_keys(cls) if f"{name}.{it}" not in UNTAUGHT]
            if keys:
                yield from (f"### `{name}`", "")
                yield from entries(row(it, getattr(cls, it, None), own_bases(cls)) for it in keys)


def purpose(group: str) -> str:
    return summary(import_module(f"{plugin.__name__}.{group}"))


def link(group: str, folder: str = "") -> str:
    return f"[{group.lstrip('_')}]({folder}{group.lstrip('_')}.md)"


def group_page(group: str) -> Iterator[str]:
    """A name is explained on the page of the smallest group that has it."""
    included = [other for other in (*GROUPS, *SHARED) if names_in(other) < names_in(group)]
    own = names_in(group).difference(*map(names_in, included))
    if group in SHARED:
        users = (link(other) for other in GROUPS if names_in(group) < names_in(other))
        title, note = f"Shared names: {group[1:]}", f"Import them from {', '.join(users)}."
    else:
        title = f"`{plugin.__name__}.{group}`"
        note = f"It also has the names of {', '.join(map(link, included))}."
    yield from (f"# {title}", "", f"{purpose(group)} {note}", "")
    yield from entries(module_rows(plugin, own))
    if members := [
        line for key in sorted(own - {*vrptw_toolkit.__all__}) for line in member_tables(key)
    ]:
        yield from ("## Members", "", *members)


def python_page() -> Iterator[str]:
    yield from (
        "# Signatures of the Python API",
        "",
        "[The guide](../python.md) explains them.",
        "",
    )
    for module in (vrptw_toolkit, testing):
        yield from (f"## `{module.__name__}`", "", *entries(module_rows(module, module.__all__)))
