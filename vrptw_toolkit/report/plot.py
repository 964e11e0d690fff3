"""The route plot, as PNG or SVG."""

import io
import math
import warnings
from typing import Any

from vrptw_toolkit.formats.cautions import CAUTION, cautions, shortcoming
from vrptw_toolkit.formats.itineraries import Itinerary, itineraries
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.wording import format_distance, plan_size
from vrptw_toolkit.report.geometry import colour, map_points

_MOST_LABELS = 40
_MANY_ROUTES = 12
_MOST_NAMED = 40  # vehicles in the legend
_LEGEND_COLUMNS = 4


def plot(result: Result, kind: str) -> bytes:
    from matplotlib import rc_context
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    instance, best = result.instance, result.best
    assert best is not None
    points = map_points(instance)
    routes = itineraries(result)
    coloured = [(colour(index), route) for index, route in enumerate(routes)]
    figure = Figure(figsize=(8, 8))
    axes = figure.add_axes((0.03, 0.03, 0.94, 0.89), aspect="equal", adjustable="datalim")
    axes.axis("off")

    def draw(paths: list[tuple[str, list[int]]], **style: Any) -> None:
        lines, colours = [points[path] for _, path in paths], [shade for shade, _ in paths]
        axes.add_collection(LineCollection(lines, colors=colours, **style))

    alpha = 0.2 if len(routes) > _MANY_ROUTES else 0.5
    draw([(it, legs) for it, route in coloured for legs in route.depot_legs], lw=0.8, alpha=alpha)
    draw([(it, trip) for it, route in coloured for trip in route.trips], lw=1.3)
    stops = [stop for route in routes for stop in route.stops]
    shades = [shade for shade, route in coloured for _ in route.stops]
    size = min(40, 5000 / (len(stops) + len(result.unserved) + 50) + 2)
    axes.scatter(points[stops, 0], points[stops, 1], c=shades, s=size, lw=0, zorder=3)
    depots = points[instance.depot_nodes]
    axes.scatter(depots[:, 0], depots[:, 1], marker="s", c="black", s=60, zorder=4)
    if instance.has_fleet:
        spots = points[list(result.unserved)]
        crosses = axes.scatter(spots[:, 0], spots[:, 1], marker="x", c="dimgrey", s=size, lw=1)
        _add_legend(axes, coloured, {f"{len(spots)} left out": crosses} if len(spots) else {})
    for node in range(len(points) if len(points) <= _MOST_LABELS else 0):
        label = _printable((instance.names and instance.names[node]) or str(instance.ids[node]))
        axes.annotate(
            label, points[node], (0, 7), textcoords="offset points", ha="center", parse_math=False
        )
    axes.margins(0.06)
    title = plan_size(best.vehicles, best.distance)
    title += f", cost {format_distance(best.cost)}" if instance.has_fleet else ""
    if not result.feasible:
        title += ("\n" if instance.has_fleet else " ") + f"(INFEASIBLE: {shortcoming(instance)})"
    figure.suptitle(f"{_printable(instance.name)}: {title}", parse_math=False)
    # A picture has no room for the flags that follow the colon.
    if doubts := [_printable(text.partition(": give --")[0], 90) for text in cautions(instance)]:
        caption = CAUTION + "\n".join(doubts)
        top = 0.92 if "\n" in title else 0.945
        figure.text(0.5, top, caption, ha="center", va="top", c="firebrick", parse_math=False)

    image = io.BytesIO()
    # A name in a script that the font lacks is no reason for a warning.
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(action="ignore"):
        figure.savefig(image, format=kind, dpi=130)
    return image.getvalue()


def _add_legend(axes: Any, routes: list[tuple[str, Itinerary]], marks: dict[str, Any]) -> None:
    """Below the map, which makes room for it."""
    from matplotlib.lines import Line2D

    named = routes if len(routes) <= _MOST_NAMED else []
    handles = [*(Line2D([], [], color=shade) for shade, _ in named), *marks.values()]
    if not handles:
        return
    labels = [*(_printable(str(route.vehicle), 24) for _, route in named), *marks]
    style = {"loc": "lower center", "ncols": _LEGEND_COLUMNS, "frameon": False, "fontsize": 9}
    for text in axes.figure.legend(handles, labels, **style).get_texts():
        text.set_parse_math(False)
    height = 0.023 * math.ceil(len(handles) / _LEGEND_COLUMNS)
    axes.set_position((0.03, 0.03 + height, 0.94, 0.89 - height))


def _printable(text: str, most: int = 40) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)[:most]
