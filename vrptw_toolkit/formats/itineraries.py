"""A result's routes and the stops that it leaves out, in the one shape that all outputs draw on."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Literal, NamedTuple

from vrptw_toolkit.model.day import Day
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.solution import route_distance
from vrptw_toolkit.model.stakes import losses, lost_prizes, required_among

Activity = Literal["start", "stop", "reload", "break", "end"]


class Event(NamedTuple):
    """A row of a timetable. `load` is as a `Visit`'s, and counts afresh from each reload."""

    activity: Activity
    node: int | None  # None is anywhere
    arrival: float
    wait: float
    start: float
    departure: float
    load: float = 0.0
    on_board: tuple[float, ...] = ()  # on leaving, by unit. Only a fleet has this and the rest.
    setup: float = 0.0
    late: float = 0.0


@dataclass(frozen=True)
class Itinerary:
    number: int  # its place in the plan, from 1
    events: list[Event]
    distance: float
    day: Day | None = None  # in a fleet

    @property
    def vehicle(self) -> str | int:
        return self.day.name if self.day else self.number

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
        if not self.day:
            return [max(event.load for event in self.events)]
        return [*map(max, zip(*(event.on_board for event in self.visits), strict=True))]

    def only(self, *activities: Activity) -> list[Event]:
        return [event for event in self.events if event.activity in activities]

    def after_stops(self, activity: Activity) -> list[tuple[Event, int]]:
        """Its reloads or its breaks, each with how many stops come before it."""
        served = accumulate(int(event.activity == "stop") for event in self.events)
        pairs = zip(self.events, served, strict=True)
        return [(event, count) for event, count in pairs if event.activity == activity]


class LeftOut(NamedTuple):
    node: int
    reason: str
    is_required: bool


def itineraries(result: Result) -> list[Itinerary]:
    """One for each vehicle that is used."""
    if result.instance.has_fleet:
        return [
            Itinerary(number + 1, [*_fleet_events(result, day)], day.distance, day)
            for number, _, day in result._days
        ]
    routes = enumerate(result.best.routes if result.best else (), start=1)
    return [
        Itinerary(number, _plain_events(result, route), route_distance(result.instance, route))
        for number, route in routes
    ]


def left_out(result: Result) -> list[LeftOut]:
    """The required stops come first."""
    required = set(required_among(result.instance, result.pairs, list(result.unserved)))
    stops = (LeftOut(node, reason, node in required) for node, reason in result.unserved.items())
    return sorted(stops, key=lambda stop: (not stop.is_required, stop.node))


def lost_priority(result: Result) -> float | None:
    """None unless the stops have priorities."""
    if result.instance.priority is None:
        return None
    return losses(result.instance, result.pairs, list(result.unserved))[0]


def cost_parts(result: Result) -> dict[str, float]:
    """What a fleet's cost is made of."""
    assert result.best is not None
    parts = dict.fromkeys(("fixed", "distance", "time", "lateness"), 0.0)
    for _, _, day in result._days:
        vehicle, is_priced = day.kind.vehicle, result.instance.objective == "cost"
        fixed, rate = (vehicle.fixed_cost, vehicle.distance_cost) if is_priced else (0.0, 1.0)
        own = {"fixed": fixed, "distance": rate * day.distance, "lateness": day.late_cost}
        own["time"] = day.cost - sum(own.values())
        parts = {name: total + own[name] for name, total in parts.items()}
    parts["lost_prizes"] = lost_prizes(result.instance, result.pairs, result.best.unserved)
    parts["priced_rules"] = result.best.surcharge
    noise = 1e-12 * result.best.cost  # that subtracting leaves
    return {name: round(part, 9) if abs(part) > noise else 0.0 for name, part in parts.items()}


def _nodes(events: list[Event]) -> list[int]:
    return [event.node for event in events if event.node is not None]


def _plain_events(result: Result, route: list[int]) -> list[Event]:
    start, *stops, end = result._timetable(route)
    return [Event("start", *start), *(Event("stop", *it) for it in stops), Event("end", *end)]


def _fleet_events(result: Result, day: Day) -> Iterator[Event]:
    ends: dict[int, Activity] = {0: "start", len(day.visits) - 1: "end"}
    delivered = 0.0
    for index, it in enumerate(day.visits):
        for pause in day.breaks:
            if pause.before == index:
                yield Event("break", None, pause.start, 0.0, pause.start, pause.end)
        activity: Activity = ends.get(index, "reload" if it.is_reload else "stop")
        delivered = 0.0 if it.is_reload else delivered + result.instance.demand[it.node or 0]
        load = it.loads[0] if result.pairs else float(delivered)
        times = it.arrival, it.wait, it.start, it.departure
        yield Event(activity, it.node, *times, load, it.loads, it.setup, it.late)
