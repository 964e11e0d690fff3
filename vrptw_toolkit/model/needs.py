"""What stops may ask of a fleet, as an instance holds it: a checked column by node, or None."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vrptw_toolkit.model.arrays import UNBOUNDED, Numbers, as_column, as_matrix
from vrptw_toolkit.model.errors import InputError, suggestion
from vrptw_toolkit.model.minutes import durations_in_minutes

_PROFILE_KEYS = "distances", "travel_times", "service", "setup"


def as_figures(name: str, values: Any, nodes: int, blank: float = 0.0) -> Numbers | None:
    """Numbers from 0 up. None and NaN become `blank`, and only that may be infinite."""
    if values is None:
        return None
    column = as_column(name, durations_in_minutes(name, values), nodes, depot=blank)
    column[np.isnan(column)] = blank
    for node in np.flatnonzero((column < 0) | ((column >= UNBOUNDED) & (column != blank)))[:1]:
        raise InputError(f"{name}, at node {node}: {column[node]:g} is out of range")
    return column


def as_lists(name: str, values: Any, nodes: int, each: Callable[[Any], Any]) -> list[Any] | None:
    """A tuple for each node, or None if all are empty."""
    if values is None:
        return None
    if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or len(values) != nodes:
        raise InputError(f"{name} must be a list with an entry for each of the {nodes} nodes")
    lists = []
    for node, value in enumerate(values):
        try:
            lists.append(() if value is None or isinstance(value, float) else each(value))
        except InputError as error:
            raise InputError(f"{name}, at node {node}: {error}") from None
    return lists if any(lists) else None


def as_profiles(profiles: Any, nodes: int) -> dict[str, dict[str, Numbers]]:
    tables = {} if profiles is None else profiles
    if not isinstance(tables, Mapping) or not all(isinstance(t, Mapping) for t in tables.values()):
        raise InputError(f"profiles must give a table of {', '.join(_PROFILE_KEYS)} for each name")

    def array(name: str, key: str, values: Any) -> Any:
        if key not in _PROFILE_KEYS:
            raise InputError(f"profile '{name}' has no '{key}': {suggestion(key, _PROFILE_KEYS)}")
        read = as_matrix if key in _PROFILE_KEYS[:2] else as_figures
        return read(f"{key} of profile '{name}'", values, nodes)

    return {
        str(name): {key: array(name, key, it) for key, it in table.items() if it is not None}
        for name, table in tables.items()
    }


def as_origin(origin: Any) -> dict[str, Any]:
    """A copy, as it will be when it comes back from a checkpoint."""
    if origin is None or (isinstance(origin, Mapping) and not origin):
        return {}
    if not isinstance(origin, Mapping) or not isinstance(origin.get("format"), str):
        raise InputError("origin must be a table, with the name of a format as its 'format'")
    try:
        return json.loads(json.dumps(dict(origin), allow_nan=False))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"origin must hold only JSON's types ({error})") from None
