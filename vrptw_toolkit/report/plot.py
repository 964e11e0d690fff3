"""The route plot, as PNG or SVG."""

import io
import warnings

from vrptw_toolkit.formats.cautions import CAUTION, cautions
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.wording import plan_size
from vrptw_toolkit.report.geometry import colour, map_points

_MOST_LABELS = 40
_MANY_ROUTES = 12


def plot(result: Result, kind: str) -> bytes:
    from matplotlib import rc_context
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    instance, best = result.instance, result.best
    assert best is not None
    points = map_points(instance)
    colours = [colour(index) for index in range(best.vehicles)]
    figure = Figure(figsize=(8, 8))
    axes = figure.add_axes((0.03, 0.03, 0.94, 0.89), aspect="equal", adjustable="datalim")
    axes.axis("off")
    crowded = best.vehicles > _MANY_ROUTES
    ends = [points[[route[-1], 0, route[0]]] for route in best.routes]
    axes.add_collection(LineCollection(ends, colors=colours, lw=0.8, alpha=0.2 if crowded else 0.5))
    axes.add_collection(LineCollection([points[r] for r in best.routes], colors=colours, lw=1.3))
    stops = [stop for route in best.routes for stop in route]
    shades = [shade for shade, route in zip(colours, best.routes, strict=True) for _ in route]
    size = min(40, 5000 / (len(stops) + 50) + 2)
    axes.scatter(points[stops, 0], points[stops, 1], c=shades, s=size, lw=0, zorder=3)
    axes.scatter(points[0, 0], points[0, 1], marker="s", c="black", s=60, zorder=4)
    for node in range(len(points) if len(points) <= _MOST_LABELS else 0):
        label = _printable((instance.names and instance.names[node]) or str(instance.ids[node]))
        axes.annotate(
            label, points[node], (0, 7), textcoords="offset points", ha="center", parse_math=False
        )
    axes.margins(0.06)
    title = plan_size(best.vehicles, best.distance)
    title += "" if result.feasible else f" (INFEASIBLE: the fleet is {instance.vehicles})"
    figure.suptitle(f"{_printable(instance.name)}: {title}", parse_math=False)
    # A picture has no room for the flags that follow the colon.
    if doubts := [_printable(text.partition(": give --")[0], 90) for text in cautions(instance)]:
        caption = CAUTION + "\n".join(doubts)
        figure.text(0.5, 0.945, caption, ha="center", va="top", c="firebrick", parse_math=False)

    image = io.BytesIO()
    # A name in a script that the font lacks is no reason for a warning.
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(action="ignore"):
        figure.savefig(image, format=kind, dpi=130)
    return image.getvalue()


def _printable(text: str, most: int = 40) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)[:most]
