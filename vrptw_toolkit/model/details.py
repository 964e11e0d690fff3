"""The user's other columns, such as addresses, which only pass through to the timetables."""

from collections.abc import Callable
from typing import Any

from vrptw_toolkit.model.arrays import as_plain
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.periods import is_blank, is_listing


def as_details(
    columns: Any, nodes: int, prepare: Callable[[str, Any], Any]
) -> dict[str, list[str]]:
    """By heading, a text for each node."""
    if columns is not None and not hasattr(columns, "items"):
        raise InputError("details must give a list of texts for each heading")
    details = {}
    for heading, given in () if columns is None else columns.items():
        cells = prepare(heading, given)
        if not is_listing(cells) or len(cells) != nodes:
            raise InputError(f"details: '{heading}' must be a list of {nodes}, one for each node")
        details[str(heading)] = [it if type(it) is str else as_text(it) for it in cells]
    return details


def as_text(value: Any) -> str:
    """pandas turns whole numbers into floats where a column has a blank."""
    if is_blank(value):
        return ""
    value = as_plain(value)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
