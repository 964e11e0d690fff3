"""The education of Section 4.5."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Island, Plan, handles_fleets, shorten

_SCANS_PER_PULSE = 2000


@handles_fleets()
def descent(
    island: Island,
    plan: Plan,
    *,
    neighbours: Annotated[int, About("Try at most this many for each customer.", low=1)] = 1000,
) -> None:
    """Make feasible moves that shorten the plan, around what changed, until none is left."""
    while not shorten(plan, neighbours, _SCANS_PER_PULSE):
        island.pulse()
