"""A second figure for a plan, where a rounding that nobody chose moves its distance."""

from copy import copy

from vrptw_toolkit.model.checker import check_routes, known_routes
from vrptw_toolkit.model.instance import ASSUMED_ROUNDING, Instance
from vrptw_toolkit.model.solution import Routes, route_distance
from vrptw_toolkit.model.wording import format_distance

_NOTICEABLE = 0.005


def rounding_facts(instance: Instance, routes: Routes) -> list[tuple[str, str]]:
    """The unrounded distance as a line of a summary, or nothing if it would add little."""
    if ASSUMED_ROUNDING not in instance.notes:
        return []
    unrounded = copy(instance)  # Making it anew would check every stop again.
    unrounded.rounding = "exact"
    rounded, exact = (_distance(it, routes) for it in (instance, unrounded))
    if abs(rounded - exact) <= _NOTICEABLE * exact:
        return []
    advice = "if this set's results are not rounded, give --rounding exact"
    return [("Unrounded", f"{format_distance(exact)} ({advice})")]


def _distance(instance: Instance, routes: Routes) -> float:
    if instance.has_fleet:
        return check_routes(instance, routes).distance
    tour = [stop for route in known_routes(instance, routes) for stop in (*route, 0)]
    return route_distance(instance, tour)
