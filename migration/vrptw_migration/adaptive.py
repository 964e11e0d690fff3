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
    interval: Annotated[int, About("The longest δ.", low=1)] = 20,
    shortest: Annotated[int, About("The shortest δ.", low=1)] = 2,
    diversity: Annotated[
        float, About("Below this share of differing edges, diversity is lost.", low=0, high=1)
    ] = 0.05,
    immigrants: schemes.Immigrants = 3,
) -> Population:
    """KS, ever more often, while the search improves and is diverse. Otherwise Ring, ever less.

    The master judges by its own population, and tells the other islands each round.
    """
    shortest = min(shortest, interval)
    state = island.memory.setdefault("adaptive", {"scheme": "ks", "interval": shortest, "due": 0})
    if island.generation < state["due"]:
        return population
    if island.number == MASTER:
        _decide(state, population, diversity, shortest, interval)
        for other in range(1, island.count):
            island.post.send(other, "adaptive", note=[state["scheme"], state["interval"]])
    else:
        for letter in island.post.receive("adaptive", [MASTER]):
            state["scheme"], state["interval"] = letter.note
    state["due"] = island.generation + state["interval"]
    if state["scheme"] == "ks":
        return schemes.ks(island, population, interval=1, immigrants=immigrants)
    return schemes.ring(island, population, interval=1)


def _decide(
    state: dict[str, Any], population: Population, diversity: float, shortest: int, longest: int
) -> None:
    best, *others = sorted(population, key=by_cost)
    improving = "best" not in state or best.cost < tuple(state["best"])
    diverse = not others or fmean(best.difference(other) for other in others) >= diversity
    state["best"] = list(best.cost)
    if improving and diverse:
        state["scheme"], state["interval"] = "ks", max(state["interval"] // 2, shortest)
    else:
        state["scheme"], state["interval"] = "ring", min(state["interval"] * 2, longest)
