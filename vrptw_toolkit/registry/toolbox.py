"""An island's DEAP toolbox: algorithms call roles, never implementations."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from deap import base

from vrptw_toolkit.kernel.plan import TIMED_EVERY
from vrptw_toolkit.registry.choice import Choice
from vrptw_toolkit.registry.guard import Guard, guard
from vrptw_toolkit.registry.roles import ROLES

if TYPE_CHECKING:
    from vrptw_toolkit.engine.island import Island


def fill_toolbox(
    toolbox: base.Toolbox, island: Island, operators: Sequence[Choice], moves: Sequence[Choice]
) -> list[Guard]:
    """Register each operator under its role's verb, with the island already bound."""
    guards = [guard(choice, moves, island) for choice in operators]
    for guarded in guards:
        toolbox.register(ROLES[guarded.plugin.role].verb, guarded.__call__, island)
    return guards


def operator_counts(
    island: Island, guards: Sequence[Guard], moves: Sequence[Choice]
) -> dict[str, dict[str, float]]:
    """Calls, successes and time by "role name". Time includes that of nested calls."""
    counts: dict[str, dict[str, float]] = {
        f"{used.plugin.role} {used.plugin.name}": {
            "calls": used.calls,
            "successes": used.successes,
            "seconds": round(used.seconds, 4),
        }
        for used in _with_parts(guards)
        if used.calls
    }
    search = island.plan.search
    for index, move in enumerate(moves):
        scans, sampled = int(search.scans[index]), int(search.sampled_nanoseconds[index])
        counts[f"move {move.plugin.name}"] = {
            "calls": scans,
            "successes": int(search.applications[index]),
            "seconds": round(1e-9 * sampled * scans / (math.ceil(scans / TIMED_EVERY) or 1), 4),
        }
    return counts


def _with_parts(guards: Sequence[Guard]) -> Iterator[Guard]:
    for guarded in guards:
        yield guarded
        yield from _with_parts(guarded.parts)
