"""The repair of Section 4.5."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Island, Plan, reduce_penalty, set_weights


def penalty_descent(
    island: Island,
    plan: Plan,
    *,
    load_weight: Annotated[float, About("β1: the penalty for a unit of overload.", low=1e-6)] = 1.0,
    time_weight: Annotated[float, About("β2: the penalty for a unit of delay.", low=1e-6)] = 1.0,
    distance_weight: Annotated[
        float, About("What a unit of distance counts for, in choosing among moves.", low=0)
    ] = 0.001,
    nearest: Annotated[int, About("Neighbours to try before the rest.", low=1)] = 10,
    moves: Annotated[int, About("Give up after this many.", low=1)] = 200,
) -> None:
    """Make the move that most reduces the penalty around a random infeasible route, and repeat."""
    set_weights(plan, load_weight, time_weight)
    reduce_penalty(plan, distance_weight, nearest, moves)
