"""Solution files: `.sol` in CVRPLIB's and SINTEF's styles, and our JSON results."""

import json
import re
from importlib.metadata import version
from operator import index
from platform import python_version
from typing import Any

from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.formats.timetables import route_table
from vrptw_toolkit.model.result import IslandRecord, Result

FORMAT_VERSION = 1


def sol_text(result: Result) -> str:
    assert result.best is not None
    lines = [
        f"Route #{number}: {' '.join(map(str, route))}"
        for number, route in enumerate(result.best.routes, start=1)
    ]
    lines.append(f"Cost {format_distance(result.best.distance)}")
    if not result.feasible:
        fleet = result.instance.vehicles
        lines.append(f"Infeasible: uses {result.best.vehicles} vehicles, but there are {fleet}")
    return "\n".join(lines) + "\n"


def format_distance(distance: float) -> str:
    """Two decimals, or more where the unit is so large that two would say little."""
    return f"{distance:.2f}" if distance >= 100 or distance == 0 else f"{distance:#.6g}"


def json_text(result: Result) -> str:
    instance, best = result.instance, result.best
    document = {
        "format_version": FORMAT_VERSION,
        "instance": instance.name,
        "variant": instance.variant,
        "objective": instance.objective,
        "rounding": instance.rounding,
        "feasible": result.feasible,
        "reasons": result.reasons,
        "notes": instance.notes,
        "proved_impossible": result.proved_impossible,
        "vehicles": best.vehicles if best else None,
        "distance": best.distance if best else None,
        "routes": [route_table(result, route) for route in best.routes] if best else [],
        "seconds": round(result.seconds, 3),
        "signal": result.signal,
        "failure": result.failure,
        "seed": result.recipe.get("run", {}).get("seed"),
        "recipe": result.recipe,
        "versions": {
            "python": python_version(),
            **{name: version(name) for name in ("vrptw-toolkit", "numba", "numpy", "deap")},
        },
        "islands": [_island(record) for record in result.islands],
    }
    # One line for each route and island: easy to scan, and far quicker than `indent`.
    fields = []
    for key, value in document.items():
        listed = key in ("routes", "islands") and value
        text = "[\n    " + ",\n    ".join(map(_dump, value)) + "\n  ]" if listed else _dump(value)
        fields.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _dump(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _island(record: IslandRecord) -> dict[str, Any]:
    logs = {
        name: [row._asdict() for row in getattr(record, name)] for name in ("history", "migrants")
    }
    return vars(record) | logs


def sol_routes(source: Source) -> list[list[int]]:
    routes, has_cost = [], False
    for line, text in source.lines():
        has_cost |= text.lower().startswith("cost")
        if not re.match(r"(?i)route\s*[#\d:]", text):
            continue
        _, colon, stops = text.partition(":")
        if not colon:
            raise source.error(line, "expected a route such as 'Route #1: 4 7 1'")
        for word in stops.split():
            if not re.fullmatch(r"-?[0-9]{1,9}", word):
                raise source.error(line, f"'{word}' is not a customer's number")
        route = [int(word) for word in stops.split()]
        routes.append(route[1:-1] if len(route) > 1 and route[0] == route[-1] == 0 else route)
    if not routes and not has_cost:
        raise source.error(None, "found no line such as 'Route #1: 4 7 1'")
    return routes


def json_routes(source: Source, *, by_id: bool) -> list[list[Any]]:
    document = source.json()
    if (found := document.get("format_version")) != FORMAT_VERSION:
        raise source.error(None, f"format_version is {found!r}, but this release reads 1")
    try:
        return [
            [stop["id"] for stop in route["stops"]] if by_id else [*map(index, route["customers"])]
            for route in document["routes"]
        ]
    except (KeyError, TypeError):
        cause = "expected `routes`, each with its `customers` by number and its `stops` by id"
        raise source.error(None, cause) from None
