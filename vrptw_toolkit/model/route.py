"""What a rule is written with. Here it runs interpreted, as part of the checker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import timetable

COLUMN_MARK = "column"
# A parameter that names a column of the stops. Its plugin is given the numbers, by node.
Column = Annotated[NDArray[np.float64], COLUMN_MARK]
Rule = TypeVar("Rule", bound=Callable[..., float])


@dataclass(frozen=True)
class Computed:
    """`Annotated[Column, Computed(make)]` is no setting, but `make(instance, other_values)`."""

    make: Callable[[Instance, dict[str, Any]], Any]


class Route:
    """One vehicle's day. It has at least one stop, and may be late or overloaded."""

    stops: NDArray[np.int64]  # the customers, in order
    size: int  # how many they are
    legs: Numbers  # the distance to each stop, and then back to the depot
    distance: float
    starts: Numbers  # of each stop's service, if the vehicle leaves as early as it can
    duration: float  # from the latest departure that adds no lateness to the earliest return

    def __init__(self, instance: Instance, stops: Sequence[int]) -> None:
        self.stops, self.size = np.array(stops, dtype=np.int64), len(stops)
        self.legs = instance.distance([0, *stops], [*stops, 0])
        self.distance = float(self.legs.sum())
        visits = timetable(instance, stops)
        self.starts = np.array([visit.start for visit in visits[1:-1]])
        waits = np.cumsum([visit.wait for visit in visits])
        spare = [max(instance.due[visit.node] - visit.start, 0.0) for visit in visits]
        delay = min(waits[-1], (waits + spare).min())
        self.duration = float(visits[-1].start - visits[0].start - delay)


class Worded(float):
    """An amount by which a rule is broken, with the words for it."""

    words: str

    def __add__(self, other: float) -> float:
        parts = (getattr(part, "words", "") for part in (self, other) if part > 0)
        return _worded(float(self) + float(other), "; ".join(filter(None, parts)))

    __radd__ = __add__


def excess(amount: float, limit: float, wording: str = "") -> float:
    """How far `amount` is over `limit`, or 0. The checker fills in "{amount}" and "{limit}"."""
    wording = wording or "{amount} is over the limit of {limit}"
    return _worded(
        max(amount - limit, 0.0), wording.format(amount=f"{amount:.10g}", limit=f"{limit:.10g}")
    )


def priced(rule: Rule) -> Rule:
    """Mark a rule that forbids nothing: what it returns is a cost, in units of distance."""
    rule.is_priced = True  # type: ignore[attr-defined]
    return rule


def _worded(amount: float, words: str) -> Worded:
    worded = Worded(amount)
    worded.words = words
    return worded
