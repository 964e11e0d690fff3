"""The repair of Section 4.5."""

from typing import Annotated

from vrptw_toolkit.plugin import About, Island, Plan, handles_fleets, reduce_penalty, set_weights

_TIE = 1e-7  # the overload or delay that a typical leg is worth: just above rounding noise


@handles_fleets()
def penalty_descent(
    island: Island,
    plan: Plan,
    *,
    load_weight: Annotated[float, About("β1: the penalty for a unit of overload.", low=1e-6)] = 1.0,
    time_weight: Annotated[float, About("β2: the penalty for a unit of delay.", low=1e-6)] = 1.0,
    distance_weight: Annotated[
        float | None,
        About("What a unit of distance counts for. Without it, distance only breaks ties.", low=0),
    ] = None,
    nearest: Annotated[int, About("Neighbours to try before the rest.", low=1)] = 10,
    moves: Annotated[int, About("Give up after this many.", low=1)] = 200,
) -> None:
    """Make the move that most reduces the penalty around a random infeasible route, and repeat."""
    if distance_weight is None:
        distance_weight = _TIE * min(load_weight, time_weight) / plan.problem.typical_leg
    set_weights(plan, load_weight, time_weight)
    reduce_penalty(plan, distance_weight, nearest, moves)
