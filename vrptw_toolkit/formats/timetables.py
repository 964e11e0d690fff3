"""A plan under the user's own ids and times: as rows, CSV and GeoJSON."""

import csv
import io
import json
import re
from typing import Any

from vrptw_toolkit.formats.cautions import cautions
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.solution import Visit, route_distance
from vrptw_toolkit.model.times import show_time

COLUMNS = "vehicle", "id", "arrival", "wait", "start", "departure", "load"


def visit_row(result: Result, visit: Visit) -> dict[str, Any]:
    """Times are numbers, or text in the style of the input. The wait is always a number."""
    instance = result.instance
    row: dict[str, Any] = {"id": instance.ids[visit.node]}
    for key in COLUMNS[2:]:
        value = getattr(visit, key)
        is_text = instance.time_style != "number" and key not in ("wait", "load")
        row[key] = show_time(instance.time_style, value) if is_text else round(value, 9)
    return row | {key: texts[visit.node] for key, texts in _text_columns(result).items()}


def _text_columns(result: Result) -> dict[str, list[str]]:
    columns = {"name": result.instance.names, "task": result.tasks}
    return {key: texts for key, texts in columns.items() if texts}


def route_table(result: Result, route: list[int]) -> dict[str, Any]:
    instance = result.instance
    start, *visits, end = result._timetable(route)
    return {
        "customers": route,
        "distance": route_distance(instance, route),
        "load": round(max(visit.load for visit in (start, *visits)), 9),
        "departure": visit_row(result, start)["departure"],
        "return": visit_row(result, end)["arrival"],
        "stops": [visit_row(result, visit) for visit in visits],
    }


def csv_text(result: Result) -> str:
    assert result.best is not None
    instance, text = result.instance, io.StringIO()
    mark = {} if result.feasible else {"warning": f"infeasible: the fleet is {instance.vehicles}"}
    if doubts := cautions(instance):
        mark["caution"] = guarded("; ".join(doubts))
    writer = csv.DictWriter(text, [*COLUMNS, *_text_columns(result), *mark])
    writer.writeheader()
    for vehicle, route in enumerate(result.best.routes, start=1):
        for row in route_table(result, route)["stops"]:
            writer.writerow({"vehicle": vehicle, **{k: _cell(v) for k, v in row.items()}, **mark})
    # Excel needs the mark to read UTF-8. Plain ASCII goes without, as other tools prefer.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{round(value, 4):.12g}"
    return guarded(value) if isinstance(value, str) else value


def guarded(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{text}" if re.match(r"'*\s*[-=+@]", text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if re.match(r"'+\s*[-=+@]", cell) else cell


def geojson_text(result: Result) -> str:
    instance = result.instance
    assert result.best is not None and instance.coordinates is not None
    points = instance.coordinates.tolist()

    def feature(kind: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    depot = {"id": instance.ids[0], **({"name": instance.names[0]} if instance.names else {})}
    lines, stops = [], [feature("Point", points[0], depot=True, **depot)]
    for vehicle, route in enumerate(result.best.routes, start=1):
        table = route_table(result, route)
        for stop, row in zip(table.pop("customers"), table.pop("stops"), strict=True):
            stops.append(feature("Point", points[stop], vehicle=vehicle, **row))
        path = [points[node] for node in (0, *route, 0)]
        lines.append(feature("LineString", path, vehicle=vehicle, **table))
    document = {"type": "FeatureCollection", "feasible": result.feasible, "features": lines + stops}
    if doubts := cautions(instance):
        document["cautions"] = doubts
    return json.dumps(document, ensure_ascii=False) + "\n"
