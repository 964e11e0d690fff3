"""A small day that has something of everything, with a plan whose figures are easy to work out."""

from dataclasses import replace

import vrptw_toolkit as vt

ODD_NAME = "=<script>window.attacked = 1</script> $x^$"
VANS = {
    "id": "van",
    "count": 2,
    "capacity": {"kg": 50, "crates": 4},
    "reload": True,
    "fixed_cost": 100,
    "time_cost": 6,
    "breaks": [{"duration": 30, "windows": [(520, 520)]}],
}
COURIER = {"id": ODD_NAME, "start": "E", "end": "anywhere", "distance_cost": 2}
STOPS = {
    "ids": ["W", "A", "B", "C", "far", "heavy", "E"],
    "names": ["West", "Abbey", "Bakery", "Cafe", "<i>Farm</i>", "Foundry", "East"],
    "coordinates": [(0, 0), (0, 30), (40, 0), (60, 20), (90, 60), (20, 40), (60, 0)],
    "demand": [0, 40, 30, 5, 1, 500, 0],
    "due": [1000, 1000, 600, 1000, 1000, 1000, 1000],
    "late_cost": [None, None, 0.5, None, None, None, None],
    "prize": [None, None, None, None, 7, 11, None],
    "collect": [0, 8, 0, 0, 0, 0, 0],
}
CRATES = [0, 1, 3, 0, 0, 0, 0]
ROUTES = [[], [1, 0, 2], [3]]
REASONS = {4: "it is not worth its prize", 5: "it is too heavy for <all>"}


def day(order=range(7), **changes):
    """With its stops in that order."""
    columns = {key: [cells[node] for node in order] for key, cells in STOPS.items()}
    settings = {"depots": 2, "load_unit": "kg", "ready": 480, "service": 10, "time_style": "clock"}
    settings |= {"loads": {"crates": [CRATES[node] for node in order]}, "fleet": [VANS, COURIER]}
    return vt.Instance(**columns | settings | changes)


def result_of(instance, routes=ROUTES):
    verdict = vt.check(instance, routes)
    figures = {key: getattr(verdict, key) for key in ("distance", "unserved", "fleet_cost")}
    best = vt.Solution(routes=routes, **figures)
    return vt.Result(
        instance=instance,
        best=best,
        feasible=True,
        unserved={stop: REASONS.get(stop, "no room") for stop in best.unserved},
        recipe={"run": {"islands": 1, "seed": 1}},
    )


def leaving(result, depart):
    return replace(result, recipe={"run": result.recipe["run"] | {"depart": depart}})
