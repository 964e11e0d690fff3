"""Section 4.4."""

from collections.abc import Iterator
from typing import Annotated

from vrptw_operators.crossover.ab_cycles import find_cycles, new_cycles
from vrptw_operators.crossover.assembly import assemble
from vrptw_toolkit.plugin import About, Individual, Island, Plan, handles_fleets, supports


@handles_fleets(without=["optional stops", "reloads"])
@supports("vrptw")
def eax(
    island: Island,
    first: Individual,
    second: Individual,
    *,
    single_mode: Annotated[
        float, About("P_s: the chance of one AB-cycle, rather than a block.", low=0, high=1)
    ] = 0.5,
) -> Iterator[Plan]:
    """Edge assembly crossover: the first parent, with some cycles of the second's edges.

    Each AB-cycle is the centre of one child at most. Equal parents give one copy.
    """
    plan, cycles = island.load(first), island.scratch(new_cycles)
    if min(len(it.tour) - it.vehicles for it in (first, second)) < island.instance.customers:
        return  # A fleet that has no room for someone yet has no cycles.
    find_cycles(plan, cycles, second.tour)
    if not cycles.count:
        yield plan
    centres = island.random.permutation(cycles.count).tolist()
    blocks = (island.random.random(cycles.count) >= single_mode).tolist()
    for centre, block in zip(centres, blocks, strict=True):
        assemble(plan, cycles, centre, block)
        yield plan
