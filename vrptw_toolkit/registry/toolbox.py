"""An island's DEAP toolbox: algorithms call roles, never implementations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from deap import base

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
    """Calls, successes and time by "role name". A move's time is part of its caller's."""
    counts: dict[str, dict[str, float]] = {
        f"{used.plugin.role} {used.plugin.name}": {
            "calls": used.calls,
            "successes": used.successes,
            "seconds": round(used.seconds, 4),
        }
        for used in guards
        if used.calls
    }
    search = island.plan.search
    for move, scans, made in zip(moves, search.scans, search.applications, strict=True):
        counts[f"move {move.plugin.name}"] = {"calls": int(scans), "successes": int(made)}
    return counts
