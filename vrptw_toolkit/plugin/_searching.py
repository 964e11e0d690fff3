"""The part of the plugin API that needs numba."""

from vrptw_toolkit.engine.clock import Timer
from vrptw_toolkit.engine.island import Island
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
from vrptw_toolkit.plugin._first_plans import first_plan, tunnel
from vrptw_toolkit.plugin._population import spread
