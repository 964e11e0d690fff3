"""Prints the public API as it stands, in the form of tests/compatibility/public_api.txt."""

import inspect
import re
from collections.abc import Iterator
from typing import Any, Protocol, get_args, get_origin

import numpy as np

import vrptw_toolkit
from vrptw_toolkit import plugin, testing
from vrptw_toolkit._lazy import homes_of
from vrptw_toolkit.cli import vrptw
from vrptw_toolkit.formats.table import layout
from vrptw_toolkit.island.post import Letter, Post
from vrptw_toolkit.kernel.problem.fleet import Fleet
from vrptw_toolkit.kernel.problem.neighbourhood import Neighbours
from vrptw_toolkit.kernel.sparse_set import SparseSet
from vrptw_toolkit.kernel.state.evaluation import Trip
from vrptw_toolkit.kernel.state.plan import Rules, Search
from vrptw_toolkit.model.instance.vehicle_types import VehicleType
from vrptw_toolkit.model.result import Arrival, Decision, Diversity, Improvement, IslandRecord
from vrptw_toolkit.model.schedule.day import Pause, Stop
from vrptw_toolkit.recipe.loading import built_in_recipes, variant_recipes
from vrptw_toolkit.recipe.resolving import resolve_recipe
from vrptw_toolkit.recipe.schema import TOP_KEYS, RunSettings
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.discovery import working_plugins
from vrptw_toolkit.registry.parameters import declared_parameters
from vrptw_toolkit.registry.roles import ROLES
from vrptw_toolkit.search.lns import Finds
from vrptw_toolkit.study import entrants, grid
from vrptw_toolkit.study.tuning import tuning_file
from vrptw_vroom.command.main import vroom

GROUPS = "rules", "moves", "lns", "operators", "migration", "problems"
# Users and plugins are handed these, and never build them.
HANDED_OVER = {"Island", "Individual", "Plan", "Problem", "Result", "Source", "Timer", "Verdict"}
HANDED_OVER |= {"Comparison", "Day", "Route", "Schedule", "Step", "WholePlan"}
# Types that have no public name, by where a user meets them. Their members are promised too.
REACHED = {
    "vt.Result.islands[]": IslandRecord,
    "vt.Result.islands[].history[]": Improvement,
    "vt.Result.islands[].migrants[]": Arrival,
    "vt.Result.islands[].choices[]": Decision,
    "vt.Result.islands[].diversity[]": Diversity,
    "plugin.Day.breaks[]": Pause,
    "plugin.Day.kind": VehicleType,
    "plugin.Day.visits[]": Stop,
    "plugin.Island.post": Post,
    "plugin.Island.post.receive()[]": Letter,
    "plugin.Plan.edited": SparseSet,
    "plugin.Plan.stale": SparseSet,
    "plugin.Plan.neighbours": Neighbours,
    "plugin.Plan.search": Search,
    "plugin.Plan.rules": Rules,
    "plugin.Walk.take()": Finds,
    "plugin.head()": Trip,
    "plugin.Problem.fleet": Fleet,
}
# The core's modules share most members of these among themselves, and a struct's fields cannot
# hide behind an underscore. Only those named here are promised.
ONLY = {
    "Day": "begins break_arrivals breaks cost distance driving duration instance kind late_cost "
    "legs name retimed visits working",
    "VehicleType": "distance hours travel_time vehicle",
    "Plan": "departure distance edited fleet_limit forfeit infeasible latest_arrival "
    "leg_distance leg_time length load load_before load_weight neighbours next "
    "offenders penalty position previous problem random route_of routes rules search "
    "served size stale surcharges time_weight vehicles warp_after warp_before",
    "Rules": "count have_spoken",
    "Search": "faulty_move",
    "Problem": "capacity customers demand distance_price due fleet has_coincident has_fleet "
    "is_timed location nodes paired partner ready routes service typical_leg",
    "Fleet": "distance_cost first_vehicle fixed_cost forfeit kind kinds may_reload prize",
    "Step": "absent absentees best_cost cost gap_anchors gaps memory number prizes removals "
    "seed temperature thoroughness",
}
# Of these, all but those named here are promised.
INTERNAL = {
    "Annealing": " ".join(declared_parameters(plugin.Annealing)),  # They are its keywords.
    "Source": "is_json is_unicode is_workbook open options toml",
    "Stop": "is_added",
    "Vehicle": "has_costs",
    "Walk": "lns",
}


def tuple_lengths(name: str, hint: Any) -> Iterator[str]:
    """Programs unpack a tuple, so its length is promised. So is that of those in a list."""
    if get_origin(hint) is tuple and ... not in get_args(hint):
        yield f"{name}: tuple of {len(get_args(hint))}"
    elif get_origin(hint) is not np.ndarray:  # Its shape's type differs by numpy's version.
        for part in get_args(hint):
            yield from tuple_lengths(name, part)


def arguments(name: str, function: Any) -> Iterator[str]:
    """A line for each, so that a new one is an added line. Positional ones have their place."""
    yield name
    signature = inspect.signature(getattr(function, "py_func", function))
    yield from tuple_lengths(name, signature.return_annotation)
    slots = signature.parameters.values()
    for place, slot in enumerate(slot for slot in slots if slot.name not in ("self", "declared")):
        where = "keyword" if slot.kind is slot.KEYWORD_ONLY else place
        if slot.kind is slot.VAR_KEYWORD and any(it.kind is it.KEYWORD_ONLY for it in slots):
            yield f"{name}: keyword {slot.name}?"  # Each new keyword would move its place.
            continue
        yield f"{name}: {where} {slot.name}{'' if slot.default is slot.empty else '?'}"


def own_bases(cls: type) -> list[type]:
    return [base for base in cls.__mro__ if base.__module__.startswith("vrptw")]


def public_keys(cls: type) -> list[str]:
    """Its fields and then its methods, in the order of the source."""
    bases, internal = own_bases(cls)[::-1], INTERNAL.get(cls.__name__, "").split()
    keys = [key for base in bases for key in inspect.get_annotations(base)]
    keys += re.findall(r"self\.(\w+)(?:: [\w |]+)? = ", inspect.getsource(cls))
    keys += [key for base in bases for key in vars(base)]
    only = ONLY[cls.__name__].split() if cls.__name__ in ONLY else keys
    keys = [key for key in dict.fromkeys(keys) if key in only and key not in internal]
    return [key for key in keys if not key.startswith("_")]


def is_built(cls: type, by: str = "__init__") -> bool:
    """Whether users call the class."""
    is_handed_over = cls.__name__ in HANDED_OVER or cls in REACHED.values()
    has_own = any(by in vars(base) for base in own_bases(cls))
    return has_own and not is_handed_over and Protocol not in cls.__bases__


def members(name: str, cls: Any) -> Iterator[str]:
    yield from arguments(name, cls.__init__) if is_built(cls) else [name]
    if issubclass(cls, tuple):
        yield f"{name}: tuple ({', '.join(cls._fields)})"
    hints = {
        key: it for base in own_bases(cls) for key, it in inspect.get_annotations(base).items()
    }
    for key in public_keys(cls):
        member = getattr(cls, key, None)
        if isinstance(member, property):
            hints[key] = inspect.signature(member.fget).return_annotation
        yield from tuple_lengths(f"{name}.{key}", hints.get(key))
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        yield from arguments(f"{name}.{key}", member) if is_method else [f"{name}.{key}"]


def names_in(group: str) -> set[str]:
    return {*homes_of(f"{plugin.__name__}.{group}")}


def python_api() -> Iterator[str]:
    for prefix, module in (("vt", vrptw_toolkit), ("plugin", plugin), ("testing", testing)):
        for key in module.__all__:
            value, name = getattr(module, key), f"{prefix}.{key}"
            if prefix != "vt" and key in vrptw_toolkit.__all__:
                yield name
            elif inspect.isclass(value):
                yield from members(name, value)
            elif inspect.isfunction(getattr(value, "py_func", value)):
                yield from arguments(name, value)
            else:
                yield name
    for group in GROUPS:
        yield from (f"from plugin.{group}: {key}" for key in names_in(group))
    for name, cls in REACHED.items():
        yield from members(name, cls)


def built_in_plugins(role: str) -> list[Plugin]:
    return [found for found in working_plugins(role) if found.package == "vrptw-toolkit"]


def commands_and_recipes() -> Iterator[str]:
    for name, command in vrptw.commands.items():
        yield from (f"vrptw {name} {option.opts[0]}" for option in command.params)
        for option in command.params:
            yield from (
                f"choice {option.opts[0]} {it}" for it in getattr(option.type, "choices", ())
            )
    yield from (f"layout key {key}" for key in layout.KEYS)
    yield from (f"vrptw-vroom {name}" for option in vroom.params for name in option.opts)
    yield from (f"recipe {name}" for name in built_in_recipes() | variant_recipes())
    yield from (f"key {key}" for key in (*TOP_KEYS, "extends", "format_version"))
    yield from (f"key run.{key}" for key in declared_parameters(RunSettings))
    resolved = resolve_recipe("heterogeneous", "vrptw").table()
    yield from (f"key groups.{key}" for key in resolved["groups"][0])
    resolved = resolve_recipe("pma", "vrptw").table()
    for table in ("island", "migration"):
        yield from (f"key {table}.{key}" for key in resolved[table])
    yield from (f"study key {key}" for key in grid.KEYS)
    yield from (f"study key read.{key}" for key in grid.READING)
    yield from (f"study key recipes.{key}" for key in entrants.KEYS)
    yield from (f"study key tune.{key}" for key in tuning_file.KEYS)
    for role, shape in ROLES.items():
        yield f"role {role}({', '.join(shape.arguments)}) {shape.verb or ''}".strip()
        for found in built_in_plugins(role):
            yield f"{role} {found.name}"
            yield from (f"{role} {found.name}: {key}" for key in found.parameters)


def present_api() -> list[str]:
    return sorted({*python_api(), *commands_and_recipes()})


if __name__ == "__main__":
    print("\n".join(present_api()))
