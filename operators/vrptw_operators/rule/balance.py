"""Sharing the work out."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Route, excess, priced


@priced
def balance(
    route: Route,
    *,
    target: Annotated[float, About("The length that a route may have for free.", low=0)],
    price: Annotated[float, About("For each unit beyond it.", low=0)] = 1.0,
    duration: Annotated[bool, About("Measure a route by duration, and not by distance.")] = False,
) -> float:
    """A price on routes that are longer than a target."""
    return price * excess(route.duration if duration else route.distance, target)
