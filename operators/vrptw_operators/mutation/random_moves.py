"""The mutation of Section 4.5."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Island, Plan, handles_fleets, perturb


@handles_fleets()
def random_moves(
    island: Island,
    plan: Plan,
    *,
    moves: Annotated[int, About("I_M: how many to try.", low=0, high=10**6)] = 300,
) -> None:
    """Try random moves, and make those that are feasible."""
    perturb(plan, moves)
