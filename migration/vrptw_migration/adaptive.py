"""The paper's future work: a scheme that moves between KS and Ring by itself."""

from statistics import fmean
from typing import Annotated, Any

from vrptw_migration import schemes
from vrptw_migration.exchange import Population
from vrptw_migration.topologies import MASTER
from vrptw_toolkit.plugin import About, Island, by_cost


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
        if _needs_company(state, _spread(population), 1 - island.progress, diversity):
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


def _spread(population: Population) -> float:
    best, *others = sorted(population, key=by_cost)
    return fmean(best.difference(other) for other in others) if others else 0.0


def _needs_company(state: dict[str, Any], spread: float, left: float, lost: float) -> bool:
    """Whether diversity is running out more slowly than the time is, or is already gone."""
    first_spread, first_left = state.setdefault("first", [spread, left])
    return spread * first_left >= first_spread * left or spread < lost
