"""A route's timetable, with or without a fleet, in the one shape that all outputs draw on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import Literal, NamedTuple

from vrptw_toolkit.model.day import Day
from vrptw_toolkit.model.vehicles import Window

Activity = Literal["start", "stop", "reload", "break", "end"]
Amounts = tuple[float, ...]  # for each of `instance.units`


class Event(NamedTuple):
    """A row of a timetable. `load` is as a `Visit`'s, and counts afresh from each reload.

    A break has only its times. The user's other columns are `instance.details`, by node.
    """

    activity: Activity
    node: int | None  # None is anywhere
    arrival: float
    wait: float
    start: float
    departure: float
    load: float = 0.0
    on_board: Amounts = ()  # on leaving
    setup: float = 0.0
    late: float = 0.0
    place: int | None = None  # among the route's stops, from 1
    windows: tuple[Window, ...] = ()  # all that a stop has, and none if any time will do
    drop: Amounts = ()  # what comes off, at a depot too
    collect: Amounts = ()  # what goes on
    distance: float = 0.0  # of the leg that leads here
    driving: float = 0.0  # likewise


class Totals(NamedTuple):
    """How the time is spent. The first four add up to the duty."""

    driving: float
    waiting: float
    service: float  # with setups, and with loading at a depot
    breaks: float
    duty: float  # from the start of the timetable to its end

    @classmethod
    def of(cls, routes: Iterable["Itinerary"]) -> "Totals":
        parts = zip((0.0,) * len(cls._fields), *(route.totals for route in routes), strict=True)
        return cls(*(round(sum(part), 9) for part in parts))


@dataclass(frozen=True)
class Itinerary:
    number: int  # its place in the plan, from 1
    events: list[Event]
    distance: float
    capacity: list[float]  # for each of `instance.units`
    spare: float  # the duty that leaving later would save
    day: Day | None = None  # in a fleet

    @property
    def vehicle(self) -> str | int:
        return self.day.name if self.day else self.number

    @property
    def details(self) -> Mapping[str, str]:
        """The other columns of its vehicle, such as the driver."""
        return self.day.kind.vehicle.details if self.day else {}

    @property
    def leaves(self) -> float:
        """When it drives off, after any loading."""
        return self.only("start")[0].departure

    @property
    def returns(self) -> float:
        return self.events[-1].arrival

    @cached_property
    def totals(self) -> Totals:
        times = (
            sum(it.driving for it in self.events),
            sum(it.wait for it in self.events),
            sum(it.departure - it.start for it in self.visits),
            sum(it.departure - it.start for it in self.only("break")),
            self.returns - self.events[0].arrival,
        )
        return Totals(*(round(time, 9) + 0.0 for time in times))

    @property
    def visits(self) -> list[Event]:
        """All but the breaks."""
        return self.only("start", "stop", "reload", "end")

    @property
    def stops(self) -> list[int]:
        return _nodes(self.only("stop"))

    @property
    def path(self) -> list[int]:
        return _nodes(self.events)

    @property
    def trips(self) -> list[list[int]]:
        """The stops between one depot and the next."""
        runs = groupby(self.visits, lambda event: event.activity == "stop")
        return [_nodes(list(events)) for are_stops, events in runs if are_stops]

    @property
    def depot_legs(self) -> list[list[int]]:
        """Paths for the rest of the route, each from a trip through a depot to a trip."""
        path, stops = self.path, set(self.stops)
        places = [place for place, node in enumerate(path) if node not in stops]
        legs = [path[max(place - 1, 0) : place + 2] for place in places]
        if len(legs) > 1 and path[0] == path[-1]:
            return [[*legs[-1], *legs[0][1:]], *legs[1:-1]]
        return legs

    @property
    def peak_loads(self) -> list[float]:
        """By unit, the most that is on board."""
        return [*map(max, zip(*(event.on_board for event in self.visits), strict=True))]

    def only(self, *activities: Activity) -> list[Event]:
        return [event for event in self.events if event.activity in activities]

    def after_stops(self, activity: Activity) -> list[tuple[Event, int]]:
        """Its reloads or its breaks, each with how many stops come before it."""
        served = accumulate(int(event.activity == "stop") for event in self.events)
        pairs = zip(self.events, served, strict=True)
        return [(event, count) for event, count in pairs if event.activity == activity]


def _nodes(events: list[Event]) -> list[int]:
    return [event.node for event in events if event.node is not None]
