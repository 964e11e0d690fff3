"""A day in whole seconds, as VROOM tells it.

The checker has chosen each window, and the leg for each break. No run of legs gains a whole second
by being rounded, and every window closes on a whole second, so all that it found in time still is.
"""

from collections.abc import Iterator
from typing import NamedTuple

from vrptw_toolkit.plugin import Day
from vrptw_vroom.clock import MINUTE, Clock
from vrptw_vroom.entries import Span


class Call(NamedTuple):
    """A visit or a break, before it has its times."""

    visit: int  # its place among the day's visits. For a break, that of the visit after it
    pause: int | None  # its place among the vehicle's breaks, if it is one
    leg: int  # the whole of the drive to that visit
    span: Span
    setup: int
    service: int


class Timed(NamedTuple):
    call: Call
    arrival: int
    wait: int
    driven: int  # since the day began


def timetable(day: Day, legs: list[int], clock: Clock) -> list[Timed]:
    """The vehicle leaves as late as it can without coming back any later."""
    calls = list(_calls(day, [0, *legs], clock))
    earliest = list(_follow(calls, calls[0].span[0]))
    return list(_follow(calls, _latest_departure(calls, earliest[-1].arrival)))


def _calls(day: Day, legs: list[int], clock: Clock) -> Iterator[Call]:
    breaks = day.kind.vehicle.breaks
    for place, (visit, leg) in enumerate(zip(day.visits, legs, strict=True)):
        for number, (taken, pause) in enumerate(zip(day.breaks, breaks, strict=True)):
            if max(taken.before, 1) == place:  # Nothing comes before VROOM's start.
                window = max(it for it in pause.windows if it[0] <= taken.start + 1e-6)
                yield Call(place, number, leg, clock.span(window), 0, _seconds(pause.duration))
        span = clock.span(visit.window if place else day.kind.hours)
        service = visit.departure - visit.start - visit.setup
        yield Call(place, None, leg, span, _seconds(visit.setup), _seconds(service))


def _follow(calls: list[Call], now: int) -> Iterator[Timed]:
    driven, on_leg = 0, 0
    for call in calls:
        drive = call.leg - on_leg
        if call.pause is not None:  # It drives on until the break may start.
            drive = min(drive, max(call.span[0] - now, 0))
        driven, on_leg = driven + drive, 0 if call.pause is None else on_leg + drive
        wait = max(call.span[0] - now - drive, 0)
        yield Timed(call, now + drive, wait, driven)
        now += drive + wait + call.setup + call.service


def _latest_departure(calls: list[Call], end: int) -> int:
    # By when the vehicle must be free: to drive the leg in time, and to start its next break.
    for_leg = for_break = end
    for call in reversed(calls):
        work = call.setup + call.service
        if call.pause is None:
            for_break = min(call.span[1], for_leg - work, for_break - work)
            for_leg = for_break - call.leg
        else:
            for_leg, for_break = for_leg - work, min(call.span[1], for_break - work)
    return for_leg


def _seconds(minutes: float) -> int:
    return round(minutes * MINUTE)
