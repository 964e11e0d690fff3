"""A limit on a route's stops."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Route, excess


def max_stops(route: Route, *, limit: Annotated[int, About("Stops.", low=1)]) -> float:
    """No route has more stops than the limit."""
    return excess(route.size, limit, "it has {amount} stops, over the limit of {limit}")
