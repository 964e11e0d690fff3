"""Placing each break on a leg, and picking a window for each call: exactly, by labelling.

Whatever is chosen, a vehicle that reaches a call with the same breaks behind it has been busy
for the same time. So a partial choice is told by three figures, which make a label: its `offset`
(the earliest clock, less the time busy), its `latest` departure that adds no lateness, and its
`price`. Labels that can come to nothing better than another are dropped.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import itemgetter
from typing import Any, NamedTuple

from vrptw_toolkit.model.coercion.arrays import TOLERANCE
from vrptw_toolkit.model.instance.vehicles import Break, Window
from vrptw_toolkit.model.schedule.calls import Call

# The offset, the price, minus the latest departure, and the choices as a linked list.
_Label = tuple[float, float, float, Any]
_OFFSET, _FIGURES = itemgetter(0), itemgetter(0, 1, 2)
_DIGITS = 7  # to which costs and durations are compared, so that rounding breaks no tie


class VehicleTerms(NamedTuple):
    """What the vehicle brings to the choice."""

    begins: float
    breaks: Sequence[Break]
    max_duration: float
    time_cost: float  # for a minute
    minds_duration: bool  # Of equal costs it then prefers the shortest day to the earliest.


class Choices(NamedTuple):
    windows: list[Window]  # by call
    breaks: list[tuple[int, Window]]  # by break: the call that its leg leads to, and its window


def choose(calls: Sequence[Call], terms: VehicleTerms) -> Choices:
    """The cheapest feasible choice. Failing that the shortest day, or else the least late."""
    if not terms.breaks and all(len(call.windows) == 1 for call in calls):
        return Choices([call.windows[0] for call in calls], [])
    busy = sum(call.leg + call.work for call in calls) + sum(it.duration for it in terms.breaks)

    def merit(label: _Label) -> tuple[float, ...]:
        offset, price, minus_latest, _ = label
        duration = busy + max(offset + minus_latest, 0.0)
        over = duration if duration > terms.max_duration + TOLERANCE else 0.0
        cost = price + terms.time_cost * duration
        return over, round(cost, _DIGITS), round(duration, _DIGITS), offset

    if labels := _Labelling(calls, terms, is_strict=True).finished():
        trail = min(labels, key=merit)[3]
    else:
        trail = min(_Labelling(calls, terms, is_strict=False).finished(), key=itemgetter(1))[3]
    choices = Choices([], [])
    while trail:
        trail, before, window = trail
        if before is None:
            choices.windows.append(window)
        else:
            choices.breaks.append((before, window))
    return Choices(choices.windows[::-1], choices.breaks[::-1])


class _Labelling:
    """One pass along the route. Unless it is strict, the price is how far limits are overrun."""

    def __init__(self, calls: Sequence[Call], terms: VehicleTerms, *, is_strict: bool) -> None:
        self.calls, self.terms, self.is_strict = calls, terms, is_strict
        self.minds_duration = is_strict and terms.minds_duration
        self.rested = [0.0, *accumulate(pause.duration for pause in terms.breaks)]
        # By the number of breaks taken, when it is too late for the next.
        closings = (it.windows[-1][1] + TOLERANCE if is_strict else math.inf for it in terms.breaks)
        self.rest_by = [*closings, math.inf]

    def finished(self) -> list[_Label]:
        """The labels of whole days."""
        first = self.terms.begins, 0.0, -math.inf, None
        by_breaks: list[list[_Label]] = [[first], *([] for _ in self.terms.breaks)]
        busy = 0.0
        for index, (call, on_time) in enumerate(
            zip(self.calls, self._on_time_offsets(), strict=True)
        ):
            arrivals = [list(labels) for labels in by_breaks]
            for taken in reversed(range(len(self.terms.breaks))):
                if by_breaks[taken]:
                    self._take_breaks(by_breaks[taken], taken, index, busy, arrivals)
            busy += call.leg
            by_breaks = [[] for _ in arrivals]
            for taken, labels in enumerate(arrivals):
                if labels:
                    served = self._serve(
                        labels, call, busy + self.rested[taken], self.rest_by[taken] - call.work
                    )
                    by_breaks[taken] = self._undominated(served, on_time)
            busy += call.work
        return by_breaks[-1]

    def _take_breaks(
        self, labels: list[_Label], taken: int, index: int, busy: float, into: list[list[_Label]]
    ) -> None:
        """Take the next break on the leg to a call, or the next two, and so on."""
        call = self.calls[index]
        resting = [(label[0], *label) for label in labels]
        for number in range(taken, len(self.terms.breaks)):
            is_barred = number in call.barred
            if not resting or (is_barred and self.is_strict):
                return
            spent, earlier, resting = busy + self.rested[number], resting, []
            for window in (windows := self.terms.breaks[number].windows):
                opens, closes = window[0] - spent, window[1] - spent
                for rested, offset, price, minus_latest, trail in earlier:
                    start = rested if rested > opens else opens
                    if start > closes + TOLERANCE and (self.is_strict or window != windows[-1]):
                        continue
                    if not self.is_strict:
                        price += max(start - closes, 0.0) + is_barred
                    elif self.minds_duration and -closes > minus_latest:
                        minus_latest = -closes
                    resting.append((start, offset, price, minus_latest, (trail, index, window)))
            # The time until a break starts is spent driving, as far as the leg goes.
            into[number + 1] += [(max(it[1], it[0] - call.leg), *it[2:]) for it in resting]

    def _serve(self, labels: list[_Label], call: Call, busy: float, limit: float) -> list[_Label]:
        """Start a call in each of its windows, but not after `limit`."""
        served: list[_Label] = []
        last_rate = call.late_cost if self.is_strict else float(call.late_cost == math.inf)
        earliest, limit = min(map(_OFFSET, labels)), limit - busy
        for window in call.windows:
            opens, closes = window[0] - busy, window[1] - busy
            rate = last_rate if window is call.windows[-1] else math.inf
            last = min(limit, closes + TOLERANCE) if rate == math.inf else limit
            if opens > last or earliest > last:
                continue
            for offset, price, minus_latest, trail in labels:
                if offset > last:
                    continue
                start, latest = offset if offset > opens else opens, closes
                if start > closes + TOLERANCE:
                    price, latest = price + rate * (start - closes), start
                if call.is_pinned:  # Others may wait for it, which outweighs this day's length.
                    haste = self.is_strict * (1 + self.terms.time_cost)
                    price, latest = price + haste * (start + busy), start
                if self.minds_duration and -latest > minus_latest:
                    minus_latest = -latest
                served.append((start, price, minus_latest, (trail, None, window)))
        return served

    def _undominated(self, labels: list[_Label], on_time: float) -> list[_Label]:
        """Being earlier can lengthen a day: a vehicle may not leave later if that makes it later
        still at a soft window. So an earlier label wins only where that cannot count against it.
        """
        if len(labels) < 2:
            return labels
        kept: list[_Label] = []
        for label in sorted(labels, key=_FIGURES):
            offset, price, minus_latest, _ = label
            safe_from = min(offset, -minus_latest) if offset > on_time else -math.inf
            for other in reversed(kept):
                if other[1] <= price and other[2] <= minus_latest and other[0] >= safe_from:
                    break
            else:
                kept.append(label)
        return kept

    def _on_time_offsets(self) -> list[float]:
        """By call, an offset up to which no soft window after it is missed."""
        on_time = [math.inf] * len(self.calls)
        if self.minds_duration:
            busy = self.rested[-1] + sum(call.leg + call.work for call in self.calls)
            for index, call in reversed([*enumerate(self.calls)][1:]):
                busy -= call.work
                own = call.windows[-1][1] - busy if call.late_cost < math.inf else math.inf
                own = -math.inf if call.is_pinned else own
                on_time[index - 1] = min(on_time[index], own)
                busy -= call.leg
        return on_time
