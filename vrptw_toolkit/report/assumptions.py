"""What a plan takes for granted, in sentences for whoever hands it out."""

import math

from vrptw_toolkit.formats.itineraries import itineraries
from vrptw_toolkit.model.arrays import TOLERANCE
from vrptw_toolkit.model.day import minds_duration
from vrptw_toolkit.model.fleet import kinds_of
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.streets import road_source
from vrptw_toolkit.model.timetabling import carried_units
from vrptw_toolkit.model.vehicles import HOUR
from vrptw_toolkit.model.wording import amount_text, listing

_MOST_KINDS = 6  # that a sentence names


def assumptions(result: Result) -> list[tuple[str, str]]:
    """Each with its subject."""
    instance = result.instance
    return [
        ("Travel", _travel(instance)),
        ("Capacity", _capacities(instance)),
        ("Depart", departures(result)),
    ]


def distance_unit(instance: Instance) -> str:
    """Blank if the input does not say."""
    is_measured = instance.roads or (instance.geographic and instance.distances is None)
    return "km" if is_measured or "kilometres" in _matrix_note(instance) else ""


def departures(result: Result) -> str:
    if result.depart == "late":
        return "late: each vehicle leaves at the earliest time that gives its shortest day"
    text = "early: each vehicle leaves as soon as it may"
    routes = [route for route in itineraries(result) if route.spare > TOLERANCE]
    if not routes:
        return text + ", and leaving later would save nothing" * (result.best is not None)
    saved = sum(route.spare for route in routes)
    hours = f"{saved / HOUR:.{1 if saved >= HOUR else 2}f} hours of waiting"
    if result.instance.time_style == "number" and not distance_unit(result.instance):
        hours += ", if times are minutes"
    text += f". --depart late would save {hours}"
    vehicles = (route.day.kind.vehicle for route in routes if route.day)
    if result.instance.rules or any(map(minds_duration, vehicles)):
        text += ". Any limit or price on a day's duration holds only for the later departure"
    return text


def _matrix_note(instance: Instance) -> str:
    return next((it for it in map(str, instance.notes) if it.startswith("Matrix: ")), "")


def _travel(instance: Instance) -> str:
    if source := road_source(instance):
        return source
    if instance.travel_times is not None:
        given = "times and distances" if instance.distances is not None else "times"
        return f"{given} from a matrix" + ", and straight lines" * (instance.distances is None)
    legs = "straight lines, not roads" if instance.distances is None else "legs from a matrix"
    speeds = sorted({instance.speed / kind.pace for kind in kinds_of(instance)})
    if speeds == [1] and not instance.geographic:
        return f"{legs}, each taking as long as it is far"
    # A plane has no unit, but a day with a clock has had its speed in km/h.
    in_kmh = distance_unit(instance) or instance.time_style != "number"
    scale, unit = (HOUR, "km/h") if in_kmh else (1, "units of distance for each of time")
    ends = dict.fromkeys(f"{speed * scale:.4g}" for speed in (speeds[0], speeds[-1]))
    return f"{legs}, at {' to '.join(ends)} {unit}"


def _capacities(instance: Instance) -> str:
    units = carried_units(instance)
    if not units:
        return "the stops have no loads"
    kinds: dict[str, list[str]] = {}
    for kind in (kind for kind in kinds_of(instance) if kind.vehicle.count):
        limits = [(kind.capacity[place], unit) for place, unit in units]
        texts = [amount_text(*limit) for limit in limits if limit[0] < math.inf]
        kinds.setdefault(listing(texts) or "no limit", []).append(str(kind.vehicle.id))
    if len(kinds) == 1:
        return f"{next(iter(kinds))} for each vehicle"
    parts = [f"{text} for {_some(names, ', ')}" for text, names in kinds.items()]
    return _some(parts, "; ")


def _some(texts: list[str], separator: str) -> str:
    more = len(texts) - _MOST_KINDS
    return separator.join(texts[:_MOST_KINDS]) + f" and {more} more" * (more > 0)
