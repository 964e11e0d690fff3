"""Ruin-and-recreate under simulated annealing."""

from vrptw_operators.annealing.cooling import Cold, Cooling, Hot, Removals
from vrptw_operators.annealing.cycle import start_cycle
from vrptw_toolkit.plugin import Individual, Island, by_cost, handles_fleets, supports


@handles_fleets()
@supports("vrptw", "pdptw")
def annealing(
    island: Island,
    population: list[Individual],
    *,
    hot: Hot = 0.8,
    cold: Cold = 0.05,
    removals: Removals = 10.0,
) -> list[Individual]:
    """One plan, ruined and recreated under a temperature that falls over the whole run.

    The walk moves to an immigrant that beats its best.
    """
    best = min(population, key=by_cost)
    cycle = island.memory.get("annealing")
    if cycle is None or best.cost < tuple(island.memory["annealed cost"]):
        begins = cycle["begins"] if cycle else min(island.progress, 0.99)
        cycle = island.memory["annealing"] = start_cycle(best, begins, 1.0)
    annealed = Cooling(hot=hot, cold=cold, removals=removals).advance(island, cycle)
    best = min(best, annealed, key=by_cost)
    island.memory["annealed cost"] = best.cost
    return [best]
