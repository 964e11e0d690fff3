"""An instance in the form that kernels read.

Nodes 1 to `customers` are the customers. After them each route has two nodes of its
own, its start and its end, so that a depot needs no special case in a move.
"""

import math
from collections.abc import Sequence

import numpy as np

from vrptw_toolkit.kernel.compiler import helper, inline
from vrptw_toolkit.kernel.struct import Fixed, Floats, Ints, Struct
from vrptw_toolkit.model.instance import EARTH_RADIUS_KM, ROUNDING_RULES, Instance

# Added to due times and capacities, so that rounding in a sum never turns a tie into a
# violation. It is a tenth of the checker's tolerance.
_SLACK = 1e-7
_OPEN = 1e18  # An open window's end: finite, so that a kernel can mark a later time still.
_MOST_TABULATED = 1500  # Great circles are slow to compute, so up to here they are looked up.


class Problem(Struct):
    customers: Fixed[int]
    routes: Fixed[int]  # how many routes there is room for
    nodes: Fixed[int]
    paired: Fixed[int]  # how many customers have a partner
    typical_leg: Fixed[float]  # the scale of distances, whatever their unit

    # By route.
    capacity: Floats

    # By node.
    demand: Floats
    ready: Floats
    due: Floats
    service: Floats
    partner: Ints  # who must come later on its route, or minus who must come earlier, or 0
    place: Ints  # the node's row in the instance
    extras: Floats  # the variant's columns, one after another
    x: Floats
    y: Floats
    z: Floats  # on the globe, x, y and z are a point of a sphere one unit across

    # Legs come from the matrices if `matrix_width` is set, and from the points otherwise.
    matrix_width: Fixed[int]
    distances: Floats
    travel_times: Floats
    pace: Fixed[float]  # the time for a unit of direct line
    globe_diameter: Fixed[float]  # 0 on a plane
    rounding_scale: Fixed[float]  # 0 for no rounding
    rounding_offset: Fixed[float]
    rounding_unit: Fixed[float]


@helper
def _arc(chord_squared: float) -> float:
    return math.asin(min(math.sqrt(chord_squared), 1.0))


@inline
def _direct_line(problem: Problem, origin: int, destination: int) -> float:
    across = problem.x[origin] - problem.x[destination]
    up = problem.y[origin] - problem.y[destination]
    if problem.globe_diameter > 0:
        deep = problem.z[origin] - problem.z[destination]
        length = problem.globe_diameter * _arc(across * across + up * up + deep * deep)
    else:
        length = math.sqrt(across * across + up * up)
    if problem.rounding_scale > 0:
        length = np.floor(length * problem.rounding_scale + problem.rounding_offset)
        length *= problem.rounding_unit
    return length


@inline
def _cell(problem: Problem, origin: int, destination: int) -> int:
    return problem.place[origin] * problem.matrix_width + problem.place[destination]


@inline
def distance(problem: Problem, origin: int, destination: int) -> float:
    """The length of a leg. A forbidden arc is long, but finite."""
    if problem.matrix_width:
        return problem.distances[_cell(problem, origin, destination)]
    return _direct_line(problem, origin, destination)


@inline
def travel_time(problem: Problem, origin: int, destination: int) -> float:
    """The duration of a leg. A forbidden arc is too slow for any window."""
    if problem.matrix_width:
        return problem.travel_times[_cell(problem, origin, destination)]
    return _direct_line(problem, origin, destination) * problem.pace


@inline
def is_customer(problem: Problem, node: int) -> bool:
    """False for a route's start or end."""
    return node <= problem.customers


@inline
def route_start(problem: Problem, route: int) -> int:
    """The node that comes before the route's first customer."""
    return problem.customers + 1 + 2 * route


@inline
def route_end(problem: Problem, route: int) -> int:
    """The node that comes after the route's last customer."""
    return problem.customers + 2 + 2 * route


@inline
def task_of(problem: Problem, stop: int) -> int:
    """A task is a stop or a pair, and goes by its first stop."""
    return -problem.partner[stop] if problem.partner[stop] < 0 else stop


@inline
def extra(problem: Problem, column: int, node: int) -> float:
    """The node's value in the column that has that place in `Variant.extras`."""
    return problem.extras[column * problem.nodes + node]


def compile_problem(
    instance: Instance, extras: Sequence[str] = (), pairs: Sequence[tuple[int, int]] = ()
) -> Problem:
    """Lay an instance out for the kernels. Coordinates alone need no matrix."""
    routes = instance.customers + 1  # One is always empty.
    place = np.concatenate([np.arange(instance.customers + 1), np.zeros(2 * routes, dtype=int)])
    due, distances, travel_times = instance.due, np.zeros(0), np.zeros(0)
    has_matrix = instance.distances is not None or instance.travel_times is not None
    has_matrix |= instance.geographic and instance.customers <= _MOST_TABULATED
    if has_matrix:
        distances, travel_times, due = _finite_matrices(instance)
    x, y, z = _points(instance)[:, place]
    scale, offset = ROUNDING_RULES.get(instance.rounding, (0.0, 0.0))
    service = instance.service[place]
    service[instance.customers + 2 :: 2] = 0.0  # A depot's service time comes before the trip.
    partner = np.zeros(len(place))
    for first, second in pairs:
        partner[first], partner[second] = second, -first
    return Problem(
        customers=instance.customers,
        routes=routes,
        nodes=len(place),
        paired=2 * len(pairs),
        partner=partner,
        typical_leg=_typical_leg(instance),
        capacity=np.full(routes, instance.capacity + _SLACK),
        demand=instance.demand[place],
        ready=instance.ready[place],
        due=np.minimum(due[place], _OPEN) + _SLACK,
        service=service,
        place=place,
        extras=[instance.extras[name][place] for name in extras],
        x=x,
        y=y,
        z=z,
        pace=1 / instance.speed,
        globe_diameter=2 * EARTH_RADIUS_KM if instance.geographic else 0.0,
        matrix_width=len(due) if has_matrix else 0,
        distances=distances,
        travel_times=travel_times,
        rounding_scale=scale,
        rounding_offset=offset,
        rounding_unit=1 / scale if scale else 0.0,
    )


def _points(instance: Instance) -> Floats:
    """The rows x, y and z."""
    points = np.zeros((3, instance.customers + 1))
    if instance.coordinates is not None and instance.geographic:
        east, north = np.radians(instance.coordinates.T)
        points[:] = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
        return points / 2
    if instance.coordinates is not None:
        points[:2] = instance.coordinates.T
    return points


def _finite_matrices(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """Turn each forbidden arc into one too slow for any window, so penalties can price it."""
    nodes = np.arange(instance.customers + 1)
    distances = instance.distance(nodes[:, None], nodes)
    timed_apart = instance.travel_times is not None or instance.speed != 1
    times = instance.travel_time(nodes[:, None], nodes) if timed_apart else distances
    forbidden = np.isinf(times)
    if not forbidden.any():
        return distances, times, instance.due
    slowest = np.where(forbidden, 0.0, times).max(axis=1)
    horizon = instance.ready.max() + slowest.sum() + instance.service.sum()
    due = np.minimum(instance.due, horizon)
    too_slow = 2 * (due.max() - instance.ready.min()) + 1
    too_long = 2 * distances[~forbidden].max()
    return np.where(forbidden, too_long, distances), np.where(forbidden, too_slow, times), due


def _typical_leg(instance: Instance) -> float:
    """The mean distance from a customer to its ten nearest, over a sample of customers."""
    nodes = np.arange(instance.customers + 1)
    sample = nodes[1 :: 1 + instance.customers // 200]
    nearest = np.sort(instance.distance(sample[:, None], nodes), axis=1)[:, 1:11]
    usable = nearest[np.isfinite(nearest) & (nearest > 0)]
    return float(usable.mean()) if usable.size else 1.0
