"""A plan under the user's own ids and times: as rows and as CSV."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from vrptw_toolkit.formats.cautions import cautions, shortcoming
from vrptw_toolkit.formats.itineraries import Event, Itinerary, LeftOut, itineraries, left_out
from vrptw_toolkit.model.day import Day
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.times import show_time

COLUMNS = "vehicle", "id", "arrival", "wait", "start", "departure", "load"
UNSERVED = "unserved"  # as a CSV row's activity


def _time(instance: Instance, time: float) -> float | str:
    """A number, or text in the style of the input. Waits and durations are always numbers."""
    style = instance.time_style
    return round(time, 9) if style == "number" else show_time(style, time)


def _by_unit(instance: Instance, amounts: Iterable[float]) -> dict[str, float | None]:
    pairs = zip(instance.units, amounts, strict=True)
    return {unit: round(amount, 9) + 0 if amount < math.inf else None for unit, amount in pairs}


def _text_columns(result: Result) -> dict[str, list[str]]:
    columns = {"name": result.instance.names, "task": result.tasks}
    return {key: texts for key, texts in columns.items() if texts}


def _texts(result: Result, node: int) -> dict[str, str]:
    # A variant may list its tasks only as far as the last customer.
    return {key: "".join(it[node : node + 1]) for key, it in _text_columns(result).items()}


def _visit_row(result: Result, visit: Event) -> dict[str, Any]:
    instance = result.instance
    assert visit.node is not None
    row = {
        "id": instance.ids[visit.node],
        "arrival": _time(instance, visit.arrival),
        "wait": round(visit.wait, 9),
        "start": _time(instance, visit.start),
        "departure": _time(instance, visit.departure),
        "load": round(visit.load, 9),
        **_texts(result, visit.node),
    }
    if instance.has_fleet:
        row |= {"setup": round(visit.setup, 9), "late": round(visit.late, 9)}
        row["on_board"] = _by_unit(instance, visit.on_board)
    return row


def left_out_row(result: Result, stop: LeftOut) -> dict[str, Any]:
    why = {"reason": stop.reason, "required": stop.is_required}
    return {"id": result.instance.ids[stop.node], **why, **_texts(result, stop.node)}


def route_table(result: Result, route: Itinerary) -> dict[str, Any]:
    start, end = route.only("start", "end")
    return {
        "customers": route.stops,
        "distance": route.distance,
        "load": round(route.peak_loads[0], 9),
        "departure": _time(result.instance, start.departure),
        "return": _time(result.instance, end.arrival),
        "stops": [_visit_row(result, visit) for visit in route.only("stop")],
        **(_day_table(result, route, route.day) if route.day else {}),
    }


def _day_table(result: Result, route: Itinerary, day: Day) -> dict[str, Any]:
    instance = result.instance
    start, end = (None if it is None else instance.ids[it] for it in (day.kind.start, day.kind.end))
    return {
        "vehicle": day.name,
        "vehicle_number": route.number,
        "start": start,
        "end": end,
        "cost": day.cost,
        "duration": round(day.duration, 9),
        "driving": round(day.driving, 9),
        "late": round(sum(visit.late for visit in day.visits), 9),
        "late_cost": day.late_cost,
        "loads": _by_unit(instance, route.peak_loads),
        "capacity": _by_unit(instance, day.kind.capacity),
        "reloads": [
            {"after": served, "node": visit.node, **_visit_row(result, visit)}
            for visit, served in route.after_stops("reload")
        ],
        "breaks": [
            {
                "after": served,
                "start": _time(instance, pause.start),
                "end": _time(instance, pause.departure),
            }
            for pause, served in route.after_stops("break")
        ],
    }


def csv_text(result: Result) -> str:
    instance, text, mark = result.instance, io.StringIO(), {}
    if not result.feasible:
        mark["warning"] = f"infeasible: {shortcoming(instance)}"
    if doubts := cautions(instance):
        mark["caution"] = guarded("; ".join(doubts))
    columns = [*COLUMNS, *_text_columns(result), *mark]
    if instance.has_fleet:
        columns += ["activity", *map(_on_board_column, instance.units), "setup", "late", "reason"]
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    writer.writerows({key: _cell(it) for key, it in row.items()} | mark for row in _rows(result))
    # Excel needs the mark to read UTF-8. Plain ASCII goes without, as other tools prefer.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _rows(result: Result) -> Iterator[dict[str, Any]]:
    for route in itineraries(result):
        for event in route.only("stop", "reload", "break"):
            if event.activity == "break":
                times = {"start": event.start, "departure": event.departure}
                row = {key: _time(result.instance, time) for key, time in times.items()}
            else:
                cells = _visit_row(result, event)
                row = cells | {_on_board_column(u): x for u, x in cells.get("on_board", {}).items()}
            yield {"vehicle": route.vehicle, "activity": event.activity, **row}
    for stop in left_out(result):
        yield {"activity": UNSERVED, **left_out_row(result, stop)}


def _on_board_column(unit: str) -> str:
    return f"on board {unit}".rstrip()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{round(value, 4):.12g}"
    return guarded(value) if isinstance(value, str) else value


def guarded(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{text}" if re.match(r"'*\s*[-=+@]", text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if re.match(r"'+\s*[-=+@]", cell) else cell
