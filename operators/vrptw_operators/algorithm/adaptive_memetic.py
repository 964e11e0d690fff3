"""The paper's last future work: Algorithm 1, setting its own parameters as it runs.

A population is at its best just as it converges, and the larger it is, the later and the
better that is. So this one is kept as large as can still converge in the time left.
"""

from dataclasses import asdict, dataclass
from typing import Annotated

from vrptw_toolkit.plugin import (
    About,
    Individual,
    Island,
    Selection,
    breed,
    by_cost,
    educated,
    perturb,
    spread,
)

_SMALLEST = 4
# To converge, an individual breeds about this many children for each edge that it differs by.
_CHILDREN_PER_EDGE = 1.3
_SMOOTHING = 0.3  # the weight of the latest generation in an estimate
_FRESH_GENERATIONS = 3  # in which the population needs as much as newcomers would
_WORTH_GROWING = 1.25  # Newcomers start far behind, so a few are not worth their time.
# A few children find an improvement soonest, until most pairs fail to.
_FEWEST_CHILDREN, _LOW_SUCCESS, _HIGH_SUCCESS = 3, 0.3, 0.6
_STALLED_GENERATIONS = 3
_SCRAMBLING_PULSES, _ATTEMPTS_PER_CUSTOMER = 10, 20


@dataclass
class _Tuning:
    """Kept in `island.memory`. A need is the seconds that one individual takes to converge."""

    children: int = _FEWEST_CHILDREN
    need: float = 0.0
    newcomers_need: float = 0.0
    idle: int = 0  # generations in a row in which the most children gained nothing


def adaptive_memetic(
    island: Island,
    parents: list[Individual],
    *,
    population: Annotated[int, About("The first N.", low=1, inherited=False)] = 8,
    largest: Annotated[int, About("The largest N.", low=_SMALLEST)] = 500,
    children: Annotated[int, About("The largest N_c.", low=1)] = 20,
    hurried_selection: Annotated[
        Selection | str,
        About("For when even the smallest population would not converge.", role="selection"),
    ] = "tournament",
) -> list[Individual]:
    """Algorithm 1, with N, N_c and the selection set from its progress and the time left."""
    assert callable(hurried_selection)
    tuning = _Tuning(**island.memory.get("ama", {}))
    parents = _resized(island, parents, tuning, largest)
    hurried = _affordable(island, tuning.need) < _SMALLEST
    brood = min(tuning.children, children)
    island.record_choice(
        population=len(parents), selection="hurried" if hurried else "usual", children=brood
    )

    stopwatch = island.timer()
    pairs = hurried_selection(island, parents) if hurried else island.toolbox.select(parents)
    survivors = breed(island, parents, pairs, brood)

    seconds_per_child = stopwatch.elapsed / max(len(pairs) * brood, 1)
    edges = max(spread(parents) * island.instance.customers, 1.0)
    _estimate_need(island, tuning, _CHILDREN_PER_EDGE * edges * seconds_per_child)
    _adapt_children(tuning, len(set(survivors) - set(parents)) / len(parents), children)
    island.memory["ama"] = asdict(tuning)
    return survivors


def _affordable(island: Island, need: float) -> float:
    """How many individuals can converge in the time left."""
    return island.timer(1 - island.progress).seconds / need if need else float("inf")


def _estimate_need(island: Island, tuning: _Tuning, measured: float) -> None:
    tuning.need += (measured - tuning.need) * (_SMOOTHING if tuning.need else 1.0)
    if island.generation < _FRESH_GENERATIONS or not tuning.newcomers_need:
        tuning.newcomers_need = tuning.need


def _adapt_children(tuning: _Tuning, success: float, most: int) -> None:
    tuning.idle = tuning.idle + 1 if not success and tuning.children >= most else 0
    if success < _LOW_SUCCESS:
        tuning.children = min(tuning.children + 1 + tuning.children // 4, most)
    elif success > _HIGH_SUCCESS:
        tuning.children = max(tuning.children - 1 - tuning.children // 4, _FEWEST_CHILDREN)


def _resized(
    island: Island, population: list[Individual], tuning: _Tuning, largest: int
) -> list[Individual]:
    """Drop twins and whoever there is no time for, or add newcomers if there is time to spare."""
    if not tuning.need:
        return population
    ranked = sorted(dict.fromkeys(population), key=by_cost)
    if tuning.idle >= _STALLED_GENERATIONS:
        ranked, tuning.idle = ranked[:1], 0
    room = min(_affordable(island, tuning.newcomers_need), largest)
    if room > _WORTH_GROWING * len(ranked) or len(ranked) == 1:
        tuning.need, tuning.children = tuning.newcomers_need, _FEWEST_CHILDREN
        return ranked + _newcomers(island, ranked, max(round(room), _SMALLEST) - len(ranked))
    return ranked[: max(round(min(_affordable(island, tuning.need), largest)), _SMALLEST)]


def _newcomers(island: Island, population: list[Individual], count: int) -> list[Individual]:
    """Each is scrambled from an earlier one, so that they drift well apart."""
    lineages = [member for member in population if member.cost[0] == population[0].cost[0]]
    newcomers = []
    for turn in range(count):
        plan = island.load(lineages[turn])
        for _ in range(_SCRAMBLING_PULSES):
            perturb(plan, _ATTEMPTS_PER_CUSTOMER * island.instance.customers)
            island.pulse()
        lineages.append(island.individual(plan))
        newcomers.append(educated(island, lineages[-1]))
    return newcomers
