"""Timing the legs on which a rule has proposed breaks."""

import math
from collections.abc import Iterator

from vrptw_toolkit.model.coercion.arrays import TOLERANCE
from vrptw_toolkit.model.schedule.breaks_and_windows import Choices, VehicleTerms, choose
from vrptw_toolkit.model.schedule.calls import Call
from vrptw_toolkit.model.schedule.proposals import held
from vrptw_toolkit.model.schedule.time_dependent import Arrive, Timing


def along_leg(call: Call, clock: float) -> Iterator[tuple[float, float, float]]:
    """For each break: when the driving stops, when it starts, and when it ends."""
    driven = 0.0
    for it in call.breaks:
        halt = clock + it.driven - driven
        start = max(halt, it.start)
        clock, driven = max(start + it.duration, it.end), it.driven
        yield halt, start, clock


def timed_with_breaks(calls: list[Call], terms: VehicleTerms, arrive: Arrive | None) -> Timing:
    """Each call is in its first window that can be kept, as a later one would add to the duty.

    `arrive` is for travel times that depend on the clock.
    """
    calls = _frozen(calls, terms.begins, arrive) if arrive else calls
    padded = [_padded(call) if call.breaks else call for call in calls]
    return Timing(calls, Choices(choose(padded, terms._replace(minds_duration=False)).windows, []))


def _padded(call: Call) -> Call:
    """The same call without breaks, but with a longer leg and a hold."""
    *_, (_, _, ends) = along_leg(call, -math.inf)
    longer = call._replace(leg=call.leg + sum(it.duration for it in call.breaks), breaks=())
    return held(longer, ends + call.leg - call.breaks[-1].driven)


def _frozen(calls: list[Call], clock: float, arrive: Arrive) -> list[Call]:
    """With the times that the legs take, and a pinned start: at another, they would take others."""
    timed = []
    for index, call in enumerate(calls):
        share, driven, breaks = 0.0, 0.0, []
        for it in call.breaks:
            halt = arrive(index, it.share - share, clock)
            share, driven = it.share, driven + halt - clock
            breaks.append(it._replace(driven=driven))
            clock = max(max(halt, it.start) + it.duration, it.end)
        arrival = arrive(index, 1 - share, clock) if index else clock
        timed.append(call._replace(leg=driven + arrival - clock, breaks=tuple(breaks)))
        window = next((it for it in call.windows if arrival <= it[1] + TOLERANCE), call.windows[-1])
        clock = max(arrival, window[0]) + call.work
    return [timed[0]._replace(is_pinned=True), *timed[1:]]
