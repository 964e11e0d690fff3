"""An island's DEAP toolbox: algorithms call roles, never implementations."""

import math
from collections.abc import Iterator, Sequence

from vrptw_toolkit.island.clock import Clock
from vrptw_toolkit.island.guard import Guard, guard
from vrptw_toolkit.island.island import Heed, Island
from vrptw_toolkit.island.mailbox import Mailbox
from vrptw_toolkit.kernel.calling import TIMED_EVERY
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.recipe.schema import Recipe
from vrptw_toolkit.registry.roles import ROLES

Counts = dict[str, dict[str, float]]


def new_island(
    instance: Instance, recipe: Recipe, mailbox: Mailbox, clock: Clock, heed: Heed
) -> Island:
    return equip(Island(instance, recipe, mailbox, clock, heed))


def equip(island: Island) -> Island:
    """Put each operator under its role's verb, with the island already bound."""
    for guarded in guards_of(island):
        island.toolbox.register(ROLES[guarded.plugin.role].verb, guarded.__call__, island)
    return island


def guards_of(island: Island) -> list[Guard]:
    return island.scratch(_new_guards)


def operator_counts(island: Island) -> Counts:
    """Calls, successes and time by "role name". Time includes that of nested calls."""
    counts = {
        f"{used.plugin.role} {used.plugin.name}": _row(used.calls, used.successes, used.seconds)
        for used in _with_parts(guards_of(island))
        if used.calls
    }
    for choices, callables in island._compiled.values():
        for index, choice in enumerate(choices):
            calls, sampled = int(callables.calls[index]), int(callables.sampled_nanoseconds[index])
            seconds = 1e-9 * sampled * calls / (math.ceil(calls / TIMED_EVERY) or 1)
            name = f"{choice.plugin.role} {choice.plugin.name}"
            name += f" #{index + 1}" if name in counts else ""
            counts[name] = _row(calls, int(callables.successes[index]), seconds)
    return counts


def _row(calls: int, successes: int, seconds: float) -> dict[str, float]:
    return {"calls": calls, "successes": successes, "seconds": round(seconds, 4)}


def _new_guards(island: Island) -> list[Guard]:
    choices = *island._group.operators.values(), island._recipe.migration
    return [guard(choice, island) for choice in choices]


def _with_parts(guards: Sequence[Guard]) -> Iterator[Guard]:
    for guarded in guards:
        yield guarded
        yield from _with_parts(guarded.parts)
