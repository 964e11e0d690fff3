"""Solving a plan part by part, with any algorithm."""

from typing import Annotated, cast

from vrptw_toolkit.plugin import About, Algorithm, Individual, Island, Team, by_cost

_LAST = 0.9  # of the time left, so that the islands can still hand their parts in


def in_parts(
    island: Island,
    plans: list[Individual],
    *,
    algorithm: Annotated[
        Algorithm | str, About("What solves a part.", role="algorithm")
    ] = "annealing",
    stops: Annotated[int, About("About how many customers a part has.", low=2)] = 200,
    rounds: Annotated[int, About("How often the plan is cut anew in a run.", low=1)] = 8,
) -> list[Individual]:
    """Cut the best plan into parts, solve each as an instance of its own, and join them again.

    Islands share the one plan. Where they outnumber its parts, the best try at each part counts.
    """
    evolve = cast(Algorithm, algorithm)

    def solve(part: Island, start: Individual, _: None) -> Individual:
        population = evolve(part, [start])
        while part.progress < 1:
            part.generation += 1
            part.pulse()
            population = evolve(part, population)
        return min([*population, part.best or start], key=by_cost)

    team, best = island.scratch(Team, island.count), min(plans, key=by_cost)
    if not team.leads:
        team.assist(solve)
        return [best]
    seconds = island.timer(min(1 / rounds, _LAST * (1 - island.progress))).seconds
    return [min(best, team.share(best, solve, stops=stops, seconds=seconds), key=by_cost)]
