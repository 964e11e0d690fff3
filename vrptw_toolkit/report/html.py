"""The report: one HTML file that works offline."""

from functools import cache, partial
from pathlib import Path
from typing import Any

from vrptw_toolkit.formats.cautions import cautions
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.solution import route_distance
from vrptw_toolkit.model.times import show_time
from vrptw_toolkit.model.wording import format_distance
from vrptw_toolkit.recipe.loading import recipe_text
from vrptw_toolkit.report import charts
from vrptw_toolkit.report.geometry import colour
from vrptw_toolkit.report.summary import summary_facts


def html_text(result: Result) -> str:
    instance, best = result.instance, result.best
    assert best is not None
    timetables = [result._timetable(route) for route in best.routes]
    routes = [
        {
            "number": index + 1,
            "colour": colour(index),
            "stops": stops,
            "visits": visits,
            "distance": format_distance(route_distance(instance, stops)),
            "load": max(visit.load for visit in visits),
        }
        for index, (stops, visits) in enumerate(zip(best.routes, timetables, strict=True))
    ]
    names = instance.names or [""] * len(instance.ids)
    return template("report.html").render(
        result=result,
        instance=instance,
        facts=[fact for fact in summary_facts(result) if fact[0] != "Caution"],
        cautions=cautions(instance),
        routes=routes,
        labels=[
            f"{stop} {name}" if name != str(stop) else name
            for stop, name in zip(instance.ids, names, strict=True)
        ],
        ready=instance.ready.tolist(),
        due=instance.due.tolist(),
        time=partial(_short_time, instance.time_style),
        map=charts.route_map(instance),
        axis=charts.time_axis(instance, timetables),
        convergence=charts.convergence(result),
        recipe=recipe_text(result.recipe),
    )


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
