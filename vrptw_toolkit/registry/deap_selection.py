"""DEAP's selection operators choose individuals, where ours choose pairs."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

# These take the first fitness value for a share of the wheel, and ours is a cost.
_PROPORTIONAL = "selRoulette", "selStochasticUniversalSampling"
_UNFIT = {
    "selTournamentDCD": "it needs crowding distances, and plans have one objective",
    "selDoubleTournament": "it favours short individuals, and every plan has all the stops",
}


class _Slice(NamedTuple):
    """Stands in for an individual on the wheel."""

    fitness: Any
    individual: Any


def is_deap_selection(target: Any) -> bool:
    """Whether it begins `(individuals, k`, as all of DEAP's do."""
    return callable(target) and list(inspect.signature(target).parameters)[1:2] == ["k"]


def why_unfit(select: Callable[..., Any]) -> str | None:
    """Why one of DEAP's own cannot choose among plans, if it cannot."""
    cause = _UNFIT.get(name := _deaps_name(select))
    return cause and f"{name} does not suit plans: {cause}. Use selTournament"


def pairing(select: Callable[..., list[Any]]) -> Callable[..., Any]:
    """An operator that draws a population's worth, and pairs each with the next."""

    def pairs(island, population, **parameters):  # type: ignore[no-untyped-def]
        if _deaps_name(select) in _PROPORTIONAL:
            slices = select(_wheel(population), len(population), **parameters)
            # Sampling gives the best first, which would pair each plan with itself.
            chosen = [slices[at].individual for at in island.random.permutation(len(slices))]
        else:
            chosen = list(select(population, len(population), **parameters))
        return list(zip(chosen, chosen[1:] + chosen[:1], strict=True))

    own = list(inspect.signature(pairs).parameters.values())[:2]
    theirs = list(inspect.signature(select).parameters.values())[2:]
    named = [slot for slot in theirs if slot.kind not in (slot.VAR_POSITIONAL, slot.VAR_KEYWORD)]
    signature = inspect.Signature(own + [slot.replace(kind=slot.KEYWORD_ONLY) for slot in named])
    pairs.__signature__, pairs.__doc__ = signature, select.__doc__  # type: ignore[attr-defined]
    return pairs


def _deaps_name(select: Callable[..., Any]) -> str:
    return select.__name__ if getattr(select, "__module__", "").startswith("deap.") else ""


def _wheel(population: list[Any]) -> list[_Slice]:
    """Shares go by rank: costs a percent apart would otherwise get nearly equal ones."""
    from deap import base

    class Share(base.Fitness):
        weights = (1.0,)

    worst_first = sorted(population, key=lambda individual: individual.cost, reverse=True)
    return [_Slice(Share((rank,)), member) for rank, member in enumerate(worst_first, start=1)]
