"""DEAP's selection operators choose individuals, where ours choose pairs."""

import inspect
from collections.abc import Callable
from typing import Any


def is_deap_selection(target: Any) -> bool:
    """Whether it begins `(individuals, k`, as all of DEAP's do."""
    return callable(target) and list(inspect.signature(target).parameters)[1:2] == ["k"]


def pairing(select: Callable[..., list[Any]]) -> Callable[..., Any]:
    """An operator that draws a population's worth, and pairs each with the next."""

    def pairs(island, population, **parameters):  # type: ignore[no-untyped-def]
        chosen = list(select(population, len(population), **parameters))
        return list(zip(chosen, chosen[1:] + chosen[:1], strict=True))

    own = list(inspect.signature(pairs).parameters.values())[:2]
    theirs = list(inspect.signature(select).parameters.values())[2:]
    named = [slot for slot in theirs if slot.kind not in (slot.VAR_POSITIONAL, slot.VAR_KEYWORD)]
    signature = inspect.Signature(own + [slot.replace(kind=slot.KEYWORD_ONLY) for slot in named])
    pairs.__signature__, pairs.__doc__ = signature, select.__doc__  # type: ignore[attr-defined]
    return pairs
