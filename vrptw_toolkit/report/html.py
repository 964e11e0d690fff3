"""The report: one HTML file that works offline."""

import math
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_toolkit.formats.cautions import cautions
from vrptw_toolkit.formats.itineraries import Itinerary, itineraries, left_out
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.times import show_time
from vrptw_toolkit.model.wording import format_distance
from vrptw_toolkit.recipe.loading import recipe_text
from vrptw_toolkit.report import charts
from vrptw_toolkit.report.geometry import colour
from vrptw_toolkit.report.summary import main_reasons, summary_facts


def html_text(result: Result) -> str:
    instance, plan = result.instance, itineraries(result)
    routes = [_route(route, colour(index)) for index, route in enumerate(plan)]
    names = instance.names or [""] * len(instance.ids)
    return template("report.html").render(
        result=result,
        instance=instance,
        facts=[fact for fact in summary_facts(result) if fact[0] != "Caution"],
        cautions=cautions(instance),
        reasons=main_reasons(result),
        routes=routes,
        labels=[
            f"{stop} {name}" if name != str(stop) else name
            for stop, name in zip(instance.ids, names, strict=True)
        ],
        fleet=instance.has_fleet,
        left_out=left_out(result),
        unlimited=math.inf,
        units=_carried_units(instance),
        windows=[
            (instance.windows and instance.windows[node]) or [outer]
            for node, outer in enumerate(np.column_stack([instance.ready, instance.due]).tolist())
        ],
        time=partial(_short_time, instance.time_style),
        map=charts.route_map(instance),
        axis=charts.time_axis(instance, plan),
        convergence=charts.convergence(result),
        recipe=recipe_text(result.recipe),
    )


def _route(route: Itinerary, shade: str) -> dict[str, Any]:
    shown = "number", "vehicle", "day", "events", "visits", "stops", "trips", "depot_legs"
    return {key: getattr(route, key) for key in shown} | {
        "colour": shade,
        "distance": format_distance(route.distance),
        "loads": route.peak_loads,
    }


def _carried_units(instance: Instance) -> list[tuple[int, str]]:
    """Each with its place among the loads."""
    columns = {instance.load_unit: instance.demand, **instance.loads}
    return [
        (place, unit)
        for place, (unit, column) in enumerate(columns.items())
        if column.any() or unit in instance.collect
    ]


def _short_time(style: str, time: float) -> str:
    if time == float("inf"):
        return "open"
    return show_time(style, round(time, 1 if style == "number" else 0))


@cache
def template(name: str) -> Any:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("page")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template(name)
