"""A second figure for a plan, where a rounding that nobody chose moves its distance."""

from vrptw_toolkit.model.checker import check_routes
from vrptw_toolkit.model.instance import ASSUMED_ROUNDING, Instance
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.wording import format_distance

_NOTICEABLE = 0.005


def rounding_facts(instance: Instance, routes: Routes) -> list[tuple[str, str]]:
    """The unrounded distance as a line of a summary, or nothing if it would add little."""
    if ASSUMED_ROUNDING not in instance.notes:
        return []
    rounded = check_routes(instance, routes).distance
    exact = check_routes(instance.replace(rounding="exact"), routes).distance
    if abs(rounded - exact) <= _NOTICEABLE * exact:
        return []
    advice = "if this set's results are not rounded, give --rounding exact"
    return [("Unrounded", f"{format_distance(exact)} ({advice})")]
