"""Finding plugins. Only those asked for are imported, so a broken one harms no other run."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, EntryPoints, entry_points
from typing import Any, TypeVar

from stevedore import DriverManager

from vrptw_toolkit.model.errors import InputError, suggestion
from vrptw_toolkit.registry.parameters import Parameter, declared_parameters
from vrptw_toolkit.registry.roles import ROLES

Target = TypeVar("Target")


def supports(*variants: str) -> Callable[[Target], Target]:
    """Limit a plugin to some variants. Without this, it is taken to suit them all."""

    def mark(target: Target) -> Target:
        target.variants = variants  # type: ignore[attr-defined]
        return target

    return mark


@dataclass(frozen=True)
class Plugin:
    role: str
    name: str
    package: str
    target: Any
    parameters: dict[str, Parameter]

    @property
    def description(self) -> str:
        return inspect.cleandoc(self.target.__doc__ or "")

    @property
    def variants(self) -> tuple[str, ...] | None:
        return getattr(self.target, "variants", None)

    def suits(self, variant: str) -> bool:
        return self.variants is None or variant in self.variants

    def __str__(self) -> str:
        return f"{self.role} '{self.name}' (from {self.package})"


def plugin_names(role: str) -> list[str]:
    return sorted(_entries(role).names)


@cache
def find_plugin(role: str, name: str) -> Plugin:
    """Import one plugin, and check that it has the shape of its role."""
    entries = _entries(role).select(name=name)
    if not entries:
        raise InputError(f"unknown {role} '{name}': {suggestion(name, plugin_names(role))}")
    package = " and ".join(sorted(map(_package, entries)))
    if len(entries) > 1:
        raise InputError(f"{role} '{name}' is provided by both {package}: uninstall one")
    try:
        target: Any = DriverManager(f"vrptw_toolkit.{role}", name).driver
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{role} '{name}' (from {package}) failed to load: {cause}") from error
    return _describe(role, name, package, target)


def working_plugins(role: str) -> list[Plugin]:
    """Every plugin of a role that loads."""
    plugins = []
    for name in plugin_names(role):
        try:
            plugins.append(find_plugin(role, name))
        except InputError:
            continue
    return plugins


@cache
def _all_entries() -> EntryPoints:
    found: Any = entry_points()
    # Before Python 3.12 this is a mapping of groups.
    return EntryPoints(entry for group in found.groups for entry in found.select(group=group))


def _entries(role: str) -> EntryPoints:
    if role not in ROLES:
        raise InputError(f"unknown role '{role}': {suggestion(role, ROLES)}")
    return _all_entries().select(group=f"vrptw_toolkit.{role}")


def _package(entry: EntryPoint) -> str:
    return entry.dist.name if entry.dist else entry.module


def _describe(role: str, name: str, package: str, target: Any) -> Plugin:
    arguments = ROLES[role].arguments
    if arguments is None:
        return Plugin(role, name, package, target, {})
    try:
        parameters = declared_parameters(target)
        if inspect.isclass(target):
            inspect.signature(dict(inspect.getmembers(target))["__call__"]).bind("self", *arguments)
        else:
            inspect.signature(target).bind(*arguments, **parameters)
    except (TypeError, NameError, KeyError) as error:
        raise InputError(
            f"{role} '{name}' (from {package}) has the wrong signature: it must take "
            f"({', '.join(arguments)}) and then keyword-only parameters ({error})"
        ) from error
    return Plugin(role, name, package, target, parameters)
