"""A plugin together with the parameter values that a recipe gave it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from vrptw_toolkit.registry.description import Plugin


@dataclass(frozen=True)
class Choice:
    plugin: Plugin
    values: dict[str, Any]
    is_users: bool = field(default=False, compare=False)  # rather than a built-in recipe's

    def table(self) -> dict[str, Any]:
        """As a recipe would spell it, defaults included."""
        values = {
            name: value.table() if isinstance(value, Choice) else value
            for name, value in self.values.items()
            if isinstance(value, Choice) or _can_be_written(value)
        }
        return {"name": self.plugin.name, **values}

    def columns(self, *, of_vehicles: bool = False) -> dict[str, str]:
        """By parameter, the heading of the column of the stops, or the vehicles, that it reads."""
        declared = (self.plugin.parameters[name] for name in self.values)
        names = (it.name for it in declared if it.is_column and it.is_of_vehicles == of_vehicles)
        return {name: self.values[name] for name in names}

    def plugins(self) -> Iterator[Plugin]:
        """This plugin, and any that are its parameters."""
        yield self.plugin
        for value in self.values.values():
            if isinstance(value, Choice):
                yield from value.plugins()

    def bind(self, wrap: Callable[["Choice"], Callable[..., Any]]) -> Callable[..., Any]:
        """The operator, ready for its role's arguments. `wrap` binds any plugins within."""
        values = {
            name: wrap(value) if isinstance(value, Choice) else value
            for name, value in self.values.items()
        }
        target = self.plugin.target
        return target(**values) if isinstance(target, type) else partial(target, **values)


def _can_be_written(value: Any) -> bool:
    """Anything else can only be a default, which a recipe gets by leaving it out."""
    if isinstance(value, dict):
        return all(isinstance(key, str) and _can_be_written(item) for key, item in value.items())
    if isinstance(value, list):
        return all(map(_can_be_written, value))
    return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
