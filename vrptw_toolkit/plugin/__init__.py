"""All that a plugin needs. The built-in plugins import nothing else from the toolkit."""

from importlib import import_module
from typing import TYPE_CHECKING

from vrptw_toolkit.formats.source import Source, is_number
from vrptw_toolkit.formats.table import StopTable
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.infeasibility import capacity_bound, direct_is_fastest, needs_detours
from vrptw_toolkit.model.instance import Instance, StopError
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.variant import Variant
from vrptw_toolkit.registry.description import supports
from vrptw_toolkit.registry.parameters import About
from vrptw_toolkit.registry.roles import Emigration, Immigration, Selection, Topology

if TYPE_CHECKING:
    from vrptw_toolkit.plugin._searching import *
else:

    def __getattr__(name: str) -> object:
        """Formats and variants use this module too, and reading a file need not wait for numba."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}._searching"), name)

    def __dir__() -> list[str]:
        return __all__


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
    "Selection",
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
    "first_plan",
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
    "needs_detours",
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
    "spread",
    "supports",
    "swap_tails",
    "touch",
    "travel_time",
    "tunnel",
    "uniform",
    "unsettle_all",
    "visit",
    "visit_all",
    "write_tour",
]
