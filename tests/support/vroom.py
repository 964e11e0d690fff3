"""Made-up problems in VROOM's JSON. Run as a program, it prints samples/vroom-day.json."""

import json
import sys
from random import Random

import numpy as np

import vrptw_toolkit as vt
from support import SHARED
from vrptw_toolkit.model.solution import Solution
from vrptw_toolkit.registry.variants import variant_of

HOUR = 3600


def made_up_day(seed, jobs=12, shipments=2, *, timed=True, exotic=False, midnight=0):
    draw = Random(seed)
    size = 2 + jobs + 2 * shipments
    spots = [
        [round(draw.uniform(*ends), 4) for ends in ((4.8, 5), (52.3, 52.4))] for _ in range(size)
    ]
    east, north = (np.subtract.outer(axis, axis) for axis in np.transpose(spots))
    metres = np.rint(1.3 * np.hypot(68_000 * east, 111_000 * north)).astype(int)
    seconds = metres // 9 + np.triu(metres // 200)
    free = iter(range(2, size))

    def hours(*spans):
        return [[midnight + int(HOUR * hour) for hour in span] for span in spans]

    def visit(number, *choices):
        index = draw.randrange(size) if exotic else next(free)
        task = {"id": number, "location": spots[index], "location_index": index}
        task |= {"setup": draw.choice([0, 120]), "service": draw.choice([300, 610])}
        if timed and (spans := draw.choice(choices)):
            task["time_windows"] = hours(*spans)
        if exotic and draw.random() < 0.5:
            task |= {"service_per_type": {"pair": 200}, "setup_per_type": {"pair": 45}}
        return task

    def amount():
        return [draw.randint(5, 60), draw.randint(1, 4)]

    def job(number):
        task = visit(number, [], [(8, 12)], [(9, 10), (14, 16)], [(12.5, 15)])
        task |= {"description": f"Order {number}", "delivery": amount()}
        extras = {"pickup": amount(), "skills": [1], "priority": 10}
        return task | {key: value for key, value in extras.items() if draw.random() < 0.25}

    def vehicle(number, start, end):
        van = {"id": number, "description": f"Van {number}", "capacity": [300, 20]}
        for key, index in (("start", start), ("end", end)):
            van |= {} if index is None else {key: spots[index], f"{key}_index": index}
        van |= {"skills": [1] * (number != 2), "max_tasks": 10}
        van["costs"] = {"fixed": 2000, "per_hour": 2500, "per_km": 30}
        if timed:
            van["time_window"] = hours((7.5, 17))[0]
            van["breaks"] = [{"id": 1, "service": 1800, "time_windows": hours((11.5, 13))}]
        if exotic:
            van |= {
                "speed_factor": draw.choice([0.7, 1, 1.3]),
                "type": draw.choice(["pair", "one"]),
            }
            van |= {
                "profile": draw.choice(["car", "bike"]),
                "max_travel_time": draw.randint(1, 3) * HOUR,
            }
            van |= {"max_distance": draw.choice([40_000, 90_000])}
            van["costs"]["per_task_hour"] = 1700
        if exotic and timed:
            rest = {"id": 5, "service": 600, "time_windows": hours((13, 13.2), (15, 15.5))}
            van["breaks"].append(rest | {"max_load": [60, 5]})
        return van

    matrices = {"car": {"durations": seconds.tolist(), "distances": metres.tolist()}}
    if exotic:
        matrices["bike"] = {
            "durations": (seconds * 2).tolist(),
            "distances": (metres * 4 // 5).tolist(),
        }
    return {
        "vehicles": [vehicle(1, 0, 0), vehicle(2, 0, None), vehicle(3, None if exotic else 1, 1)],
        "jobs": [job(number + 1) for number in range(jobs)],
        "shipments": [
            {
                "amount": amount(),
                "pickup": visit(n, [(8, 13)]),
                "delivery": visit(n, [], [(10, 16)]),
            }
            for n in range(1, shipments + 1)
        ],
        "matrices": matrices,
    }


def result_of(instance, routes):
    """As a search would give it."""
    verdict = vt.check(instance, routes)
    assert verdict.feasible, verdict.violations
    best = Solution(routes=routes, distance=verdict.distance)
    pairs = variant_of(instance).pairs(instance)
    return vt.Result(instance=instance, best=best, feasible=True, pairs=pairs)


def random_plan(instance, seed):
    """A feasible plan, from one try at a random place for each task."""
    draw, routes = Random(seed), [[] for _ in instance.fleet]
    partners = dict(variant_of(instance).pairs(instance))
    for stop in sorted(
        set(range(1, instance.customers + 1)) - set(partners.values()), reverse=True
    ):
        route = draw.choice(routes)
        before, place = route.copy(), draw.randint(0, len(route))
        route.insert(place, stop)
        if stop in partners:
            route.insert(draw.randint(place + 1, len(route)), partners[stop])
        if not vt.check(instance, routes).feasible:
            route[:] = before
    return routes


def referee(monkeypatch, name):
    """A judge that shares no code with us."""
    monkeypatch.syspath_prepend(SHARED / "yardstick")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return __import__(name)


if __name__ == "__main__":
    day = made_up_day(1)

    def listed(items, indent):
        return "[" + ",".join(f"\n{indent}  {json.dumps(it)}" for it in items) + f"\n{indent}]"

    car = [f'\n    "{key}": {listed(it, "    ")}' for key, it in day.pop("matrices")["car"].items()]
    parts = [f'  "{key}": {listed(items, "  ")},' for key, items in day.items()]
    print("{", *parts, '  "matrices": {"car": {' + ",".join(car), "  }}", "}", sep="\n")
