"""The report's three drawings, as figures for its template to lay out."""

import math
from typing import Any, NamedTuple

import numpy as np

from vrptw_toolkit.formats.itineraries import Itinerary
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.times import show_time
from vrptw_toolkit.report.geometry import colour, map_points

WIDTH = 1000
_CLOCK_STEPS = 1, 5, 15, 30, 60, 120, 240, 360, 720, 1440


class Scale(NamedTuple):
    """Maps values from `low` to `high` onto positions from `first` to `last`."""

    low: float
    high: float
    first: float
    last: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / ((self.high - self.low) or 1)
        return round(self.first + min(max(share, 0), 1) * (self.last - self.first), 1)

    def ticks(self, most: int, steps: tuple[int, ...] = ()) -> list[float]:
        least = ((self.high - self.low) or 1) / most
        power = 10 ** math.floor(math.log10(least))
        step = next(s for s in (*steps, *(power * n for n in (1, 2, 5, 10))) if s >= least)
        return [step * n for n in range(math.ceil(self.low / step), int(self.high // step) + 1)]


def route_map(instance: Instance) -> dict[str, Any]:
    points = map_points(instance)
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    zoom = 0.88 * WIDTH / (span.max() or 1)
    height = max(span[1] * zoom + 0.12 * WIDTH, 0.4 * WIDTH)
    placed = (points - low - span / 2) * zoom * [1, -1] + [WIDTH / 2, height / 2]
    radius = min(9, max(90 / math.sqrt(len(points)) + 1, 1.5))
    return {"points": placed.round(1).tolist(), "height": round(height), "radius": round(radius, 1)}


def time_axis(instance: Instance, routes: list[Itinerary]) -> dict[str, Any]:
    outsets = (it for route in routes for it in route.only("start", "break"))
    first = min((it.start if it.activity == "break" else it.departure for it in outsets), default=0)
    last = max((route.events[-1].arrival for route in routes), default=1)
    scale = Scale(first, last, 0, WIDTH)
    style = instance.time_style
    ticks = scale.ticks(10 if len(style) < 7 else 7, () if style == "number" else _CLOCK_STEPS)
    return {"at": scale, "ticks": [(scale(time), show_time(style, time)[-11:]) for time in ticks]}


def convergence(result: Result) -> dict[str, Any] | None:
    """Each island's best distance at the final fleet size, and the migrants that it kept."""
    assert result.best is not None
    counted = result.instance.counted_vehicles
    fleet = counted(result.best.vehicles)
    # A plan can cost less than the last only by leaving more out.
    least = result.best.cost * (1 - 1e-9) if result.instance.has_fleet else -math.inf
    series = [
        (
            island,
            [it for it in island.history if counted(it.vehicles) == fleet and it.distance >= least],
        )
        for island in result.islands
    ]
    rows = [row for _, history in series for row in history]
    if not rows:
        return None
    distances = [row.distance for row in rows]
    low = min(distances)
    # The first plans are far longer, and would flatten all the rest.
    high = max(min(max(distances), low + 4 * (float(np.median(distances)) - low)), low * 1.002)
    end = 1.05 * max(row.seconds for row in rows)
    x, y = Scale(0, end, 80, WIDTH - 20), Scale(low - (high - low) / 20, high, 260, 10)
    lines = []
    for island, history in series:
        path = "".join(f"H{x(row.seconds)}V{y(row.distance)}" for row in history)
        kept = [(x(m.seconds), y(m.distance), m.source) for m in island.migrants if m.kept]
        lines.append(
            {
                "island": island,
                "colour": colour(island.number),
                "path": f"M{x(history[0].seconds)} {y(history[0].distance)}{path}H{x(end)}"
                if history
                else "",
                "kept": kept[:: 1 + len(kept) * len(series) // 1500],
                "kept_count": len(kept),
            }
        )
    return {
        "lines": lines,
        "x_ticks": [(x(value), f"{value:g} s") for value in x.ticks(10)],
        "y_ticks": [(y(value), f"{value:.8g}") for value in y.ticks(6)],
    }
