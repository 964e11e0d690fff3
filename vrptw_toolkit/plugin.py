"""All that a plugin needs. The built-in plugins import nothing else from the toolkit."""

from vrptw_toolkit.engine.clock import Timer
from vrptw_toolkit.engine.island import Island
from vrptw_toolkit.formats.source import Source, is_number
from vrptw_toolkit.formats.table import StopTable
from vrptw_toolkit.kernel.compiler import helper, inline, kernel
from vrptw_toolkit.kernel.descent import perturb, random_infeasible_route, reduce_penalty, shorten
from vrptw_toolkit.kernel.editing import (
    commit,
    connect,
    insert_after,
    link,
    mark_stale,
    refresh,
    relocate,
    remove,
    rollback,
    route_penalty,
    set_weights,
    spare_route,
    swap_tails,
    touch,
    unsettle_all,
)
from vrptw_toolkit.kernel.individual import Individual, by_cost
from vrptw_toolkit.kernel.moves import Move
from vrptw_toolkit.kernel.neighbours import distance_per_time, neighbour
from vrptw_toolkit.kernel.plan import UNSERVED, Plan
from vrptw_toolkit.kernel.pricing import (
    finish,
    head,
    insertion_distance,
    insertion_penalty,
    penalty_of,
    removal_distance,
    removal_penalty,
    replacement_distance,
    visit,
    visit_all,
)
from vrptw_toolkit.kernel.problem import (
    Problem,
    distance,
    extra,
    is_customer,
    route_end,
    route_start,
    travel_time,
)
from vrptw_toolkit.kernel.random import below, shuffle, uniform
from vrptw_toolkit.kernel.struct import Fixed, Floats, Ints, Longs, Struct
from vrptw_toolkit.kernel.tours import current_tour, write_tour
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.infeasibility import capacity_bound, direct_is_fastest
from vrptw_toolkit.model.instance import Instance, StopError
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.variant import Variant
from vrptw_toolkit.registry.description import supports
from vrptw_toolkit.registry.parameters import About
from vrptw_toolkit.registry.roles import Emigration, Immigration, Topology

__all__ = [
    "UNSERVED",
    "About",
    "Emigration",
    "Fixed",
    "Floats",
    "Immigration",
    "Individual",
    "InputError",
    "Instance",
    "Ints",
    "Island",
    "Longs",
    "Move",
    "Plan",
    "Problem",
    "Routes",
    "Source",
    "StopError",
    "StopTable",
    "Struct",
    "Timer",
    "Topology",
    "Variant",
    "below",
    "by_cost",
    "capacity_bound",
    "commit",
    "connect",
    "current_tour",
    "direct_is_fastest",
    "distance",
    "distance_per_time",
    "extra",
    "finish",
    "head",
    "helper",
    "inline",
    "insert_after",
    "insertion_distance",
    "insertion_penalty",
    "is_customer",
    "is_number",
    "kernel",
    "link",
    "mark_stale",
    "neighbour",
    "penalty_of",
    "perturb",
    "random_infeasible_route",
    "reduce_penalty",
    "refresh",
    "relocate",
    "removal_distance",
    "removal_penalty",
    "remove",
    "replacement_distance",
    "rollback",
    "route_end",
    "route_penalty",
    "route_start",
    "set_weights",
    "shorten",
    "shuffle",
    "spare_route",
    "supports",
    "swap_tails",
    "touch",
    "travel_time",
    "uniform",
    "unsettle_all",
    "visit",
    "visit_all",
    "write_tour",
]
