"""A plugin together with the parameter values that a recipe gave it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from vrptw_toolkit.registry.discovery import Plugin


@dataclass(frozen=True)
class Choice:
    plugin: Plugin
    values: dict[str, Any]

    def table(self) -> dict[str, Any]:
        """As a recipe would spell it, defaults included."""
        values = {
            name: value.table() if isinstance(value, Choice) else value
            for name, value in self.values.items()
            if value is not None
        }
        return {"name": self.plugin.name, **values}

    def bind(self, wrap: Callable[["Choice"], Callable[..., Any]]) -> Callable[..., Any]:
        """The operator, ready for its role's arguments. `wrap` binds any plugins within."""
        values = {
            name: wrap(value) if isinstance(value, Choice) else value
            for name, value in self.values.items()
        }
        target = self.plugin.target
        return target(**values) if isinstance(target, type) else partial(target, **values)
