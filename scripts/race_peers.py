"""Runs another solver for race.py, with its default parameters. It needs the `peers` extra.

A peer's clock starts once the instance has been read, so it gets a little longer than the toolkit.
"""

import argparse
import json
import time
from datetime import timedelta
from typing import Any

import numpy as np

import vrptw_toolkit as vt
from vrptw_toolkit.plugin import pairs_of

_ROUNDINGS = {"exact": "exact", "dimacs": "dimacs", "nearest": "round"}
_SCALES = {"exact": 1000, "dimacs": 10, "nearest": 1}
_BARRED = 10**8  # With the far longer legs that its reader uses as bars, PyVRP's search never ends.
_VROOM_LEVEL = 5  # its highest


def pyvrp(args: argparse.Namespace, *, fleet_share: float = 0.0) -> None:
    """Where vehicles count, each has a fixed cost, unless a first stage settles their number."""
    from pyvrp import minimise_fleet, solve
    from pyvrp.cli import write_solution
    from pyvrp.stop import MaxRuntime

    instance = vt.read(args.path, rounding=args.rounding)
    if instance.has_fleet:
        data = _read_by_pyvrp(args)
    else:
        limit = float(args.rule.partition("=")[2]) if args.rule else None
        data = _translated(instance, limit, args.objective == "fleet" and not fleet_share)
    deadline = time.monotonic() + args.time_limit
    if fleet_share:
        fleet = minimise_fleet(data, MaxRuntime(fleet_share * args.time_limit), args.seed)
        data = data.replace(vehicle_types=[fleet])
    # The first stage ends early once it reaches its bound on the fleet, and may also overrun.
    stop = MaxRuntime(max(deadline - time.monotonic(), (1 - fleet_share) * args.time_limit))
    write_solution(args.output, data, solve(data, stop, args.seed, collect_stats=False))


def _read_by_pyvrp(args: argparse.Namespace) -> Any:
    from pyvrp import read

    data = read(args.path, _ROUNDINGS[args.rounding])
    if data.num_profiles == 1:
        return data
    return data.replace(
        distance_matrices=[np.minimum(legs, _BARRED) for legs in data.distance_matrices()],
        duration_matrices=[np.minimum(legs, _BARRED) for legs in data.duration_matrices()],
    )


def _translated(instance: vt.Instance, max_duration: float | None, is_charged: bool) -> Any:
    """PyVRP takes integers. Legs are rounded up, so that its plans are in time for the checker."""
    import pyvrp

    nodes = np.arange(instance.nodes)
    legs = instance.distance(nodes[:, None], nodes), instance.travel_time(nodes[:, None], nodes)
    scale = 1 if all((each % 1 == 0).all() for each in legs) else _SCALES[instance.rounding]

    def whole(values: Any) -> Any:
        return np.ceil(np.round(np.multiply(values, scale), 6)).astype(np.int64)

    demand, ready, due, service = (
        whole(getattr(instance, key)).tolist() for key in ("demand", "ready", "due", "service")
    )
    pairs, (distances, durations) = pairs_of(instance), map(whole, legs)
    terms = [*zip(ready, due, service, strict=True)]
    vehicles = pyvrp.VehicleType(
        num_available=instance.vehicles or instance.customers,
        capacity=[int(whole(instance.capacity))],
        fixed_cost=10 * int(distances.max()) * is_charged,
        tw_early=ready[0],
        tw_late=due[0],
    )
    if max_duration:
        vehicles = vehicles.replace(shift_duration=int(whole(max_duration)))
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in nodes],
        clients=[
            pyvrp.Client(stop, [demand[stop]], [0], service[stop], ready[stop], due[stop])
            for stop in ([] if pairs else range(1, instance.nodes))
        ],
        depots=[pyvrp.Depot(0, ready[0], due[0])],
        vehicle_types=[vehicles],
        distance_matrices=[distances],
        duration_matrices=[durations],
        shipments=[pyvrp.Shipment(a, b, *terms[a], *terms[b], [demand[a]]) for a, b in pairs],
    )


def pyvrp_two_stage(args: argparse.Namespace) -> None:
    """Our own use of PyVRP for the fewest vehicles: `minimise_fleet`, and then `solve`."""
    pyvrp(args, fleet_share=1 / 3)


def vroom(args: argparse.Namespace) -> None:
    from vroom import Input

    answer = Input.from_json(args.path).solve(_VROOM_LEVEL, 1, timedelta(seconds=args.time_limit))
    with open(args.output, "w") as file:
        json.dump(answer.to_dict(), file)


PEERS = {"pyvrp": pyvrp, "pyvrp-two-stage": pyvrp_two_stage, "vroom": vroom}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("path")
    for flag in ("--output", "--objective", "--rounding"):
        parser.add_argument(flag, required=True)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rule", help="only max-duration,limit=N")
    args = parser.parse_args()
    PEERS[args.peer](args)
