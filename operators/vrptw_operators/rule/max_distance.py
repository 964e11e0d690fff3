"""A vehicle's range."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Route, excess


def max_distance(
    route: Route, *, limit: Annotated[float, About("In the instance's unit of distance.", low=0)]
) -> float:
    """No route is longer than the limit."""
    return excess(route.distance, limit, "its distance {amount} is over the limit of {limit}")
