"""The paper's future work: a scheme that moves between KS and Ring by itself."""

from typing import Annotated, Any

from vrptw_migration import schemes
from vrptw_migration.exchange import Population
from vrptw_migration.topologies import MASTER
from vrptw_toolkit.plugin import About, Island, spread


def adaptive(
    island: Island,
    population: Population,
    *,
    interval: Annotated[int, About("The longest δ.", low=1, inherited=False)] = 20,
    shortest: Annotated[int, About("The shortest δ.", low=1)] = 2,
    diversity: Annotated[
        float, About("Below this share of differing edges, diversity is lost.", low=0, high=1)
    ] = 0.05,
    immigrants: schemes.Immigrants = 3,
) -> Population:
    """Ring, ever less often, while the search will converge in time. Otherwise KS, ever more.

    The master judges by its own population, and tells the other islands each round.
    """
    shortest = min(shortest, interval)
    exchanges = {"ks": schemes.ks_exchange(immigrants), "ring": schemes.RING}
    state = island.memory.setdefault("adaptive", {"scheme": "ks", "interval": shortest, "due": 0})
    if island.generation < state["due"]:
        exchanges["ks"].pass_on(island)
        return population
    if island.number == MASTER:
        if _needs_company(state, spread(population), 1 - island.progress, diversity):
            state["scheme"], state["interval"] = "ks", max(state["interval"] // 2, shortest)
        else:
            state["scheme"], state["interval"] = "ring", min(state["interval"] * 2, interval)
        for other in range(1, island.count):
            island.post.send(other, "adaptive", note=[state["scheme"], state["interval"]])
    else:
        for letter in island.post.receive("adaptive", [MASTER]):
            state["scheme"], state["interval"] = letter.note
    state["due"] = island.generation + state["interval"]
    return exchanges[state["scheme"]].run(island, population)


def _needs_company(state: dict[str, Any], differing: float, left: float, lost: float) -> bool:
    """Whether diversity is running out more slowly than the time is, or is already gone."""
    at_first, left_at_first = state.setdefault("first", [differing, left])
    return differing * left_at_first >= at_first * left or differing < lost
