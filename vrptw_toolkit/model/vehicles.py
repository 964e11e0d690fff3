"""A kind of vehicle, and its driver's breaks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from vrptw_toolkit.model.arrays import UNBOUNDED, as_plain
from vrptw_toolkit.model.errors import InputError, suggestion
from vrptw_toolkit.model.minutes import durations_in_minutes, windows_in_minutes

ANYWHERE = "anywhere"  # as a start or an end: the day begins or ends at a stop
HOUR = 60.0  # in the instance's unit of time, which is the minute
MAX_VEHICLES = 1_000_000
ALWAYS = (0.0, math.inf)
Window = tuple[float, float]
Amount = float | Mapping[str, float]  # of the one load, or by unit
_Record = TypeVar("_Record", "Break", "Vehicle")


@dataclass(frozen=True, kw_only=True)
class Break:
    """A pause at a stop or on the road, but not within a service. It starts in a window."""

    duration: float
    windows: Sequence[Window] = (ALWAYS,)
    max_load: Amount = math.inf  # that may be on board meanwhile

    def __post_init__(self) -> None:
        _settle(
            self,
            duration=_number("a break's duration", self.duration),
            windows=as_windows("the break window", self.windows) or (ALWAYS,),
            max_load=_amount("a break's max_load", self.max_load),
        )


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """One vehicle, or `count` alike. Times are minutes, and may be given as Python's own types."""

    id: str | int = "vehicle"
    count: int = 1
    capacity: Amount = math.inf
    start: str | int | None = None  # a depot's id or "anywhere". By default the first depot
    end: str | int | None = None  # likewise. By default the start
    shift: Window = ALWAYS  # when it may leave, and must be back
    max_duration: float = math.inf
    max_distance: float = math.inf
    max_stops: float = math.inf
    max_driving: float = math.inf
    skills: Sequence[str] = ()
    fixed_cost: float = 0.0  # if it is used
    distance_cost: float = 1.0
    time_cost: float = 0.0  # for an hour of its duration
    driving_cost: float = 0.0  # for an hour on the road
    service_cost: float = 0.0  # for an hour of setup and service at stops
    breaks: Sequence[Break] = ()  # A used vehicle takes them all, in this order.
    reload: bool = False  # whether it may go back to its start for more
    speed: float | None = None  # in place of the instance's
    speed_factor: float = 1.0  # divides its travel times
    profile: str | None = None  # the entry of `Instance.profiles` that has its legs
    crew: str | None = None  # the entry that has its service and setup times
    columns: Mapping[str, float | str] = field(default_factory=dict)  # for rules to read

    def __post_init__(self) -> None:
        try:
            self._settle_fields()
        except InputError as error:
            raise InputError(f"vehicle {self.id}: {error}") from None

    @property
    def has_costs(self) -> bool:
        rates = self.fixed_cost, self.time_cost, self.driving_cost, self.service_cost
        return any(rates) or self.distance_cost != 1

    def _settle_fields(self) -> None:
        numbers = {
            key: _number(key, getattr(self, key), bounded=not key.startswith("max_"))
            for key in vars(self)
            if key.startswith("max_") or key.endswith("_cost")
        }
        for key in ("speed", "speed_factor"):
            if (value := getattr(self, key)) is not None:
                numbers[key] = _number(key, value)
                if not numbers[key]:
                    raise InputError(f"{key} must be above 0")
        for key in ("count", "max_stops"):
            if (value := _number(key, getattr(self, key), bounded=key == "count")) % 1 > 0:
                raise InputError(f"{key} must be a whole number, not {value:g}")
        if not isinstance(as_plain(self.reload), bool) or not isinstance(self.columns, Mapping):
            raise InputError("reload must be true or false, and columns a table")
        if self.reload and self.start == ANYWHERE:
            raise InputError("it has no start to reload at")
        _settle(
            self,
            **numbers,
            **{key: as_plain(getattr(self, key)) for key in ("id", "start", "end", "reload")},
            count=int(self.count),
            capacity=_amount("capacity", self.capacity),
            shift=as_windows("the shift", [self.shift])[0],
            skills=as_words("skills", self.skills),
            breaks=as_records(Break, "breaks", self.breaks),
            columns={str(key): as_plain(value) for key, value in self.columns.items()},
        )


def amount_in(amount: Amount, unit: str) -> float:
    """A capacity's or a limit's figure for one kind of load."""
    return amount.get(unit, math.inf) if isinstance(amount, Mapping) else amount


def as_records(kind: type[_Record], name: str, values: Any) -> tuple[_Record, ...]:
    """Vehicles or breaks, from themselves or from tables of their fields."""
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, not {values!r:.80}")
    return tuple(value if isinstance(value, kind) else _record(kind, value) for value in values)


def as_table(record: Break | Vehicle) -> dict[str, Any]:
    """In JSON's types, without the fields that have their defaults. None is unbounded."""

    def plain(value: Any) -> Any:
        if isinstance(value, Break):
            return as_table(value)
        if isinstance(value, Mapping):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, tuple):
            return [*map(plain, value)]
        return None if value == math.inf else value

    values = ((it.name, getattr(record, it.name), it.default) for it in fields(record))
    return {key: plain(value) for key, value, usual in values if value not in (usual, {})}


def as_words(name: str, values: Any) -> tuple[str, ...]:
    """Distinct and sorted. Text is split at its spaces."""
    if values is None or values != values:
        return ()
    if not isinstance(values, Iterable):
        raise InputError(f"{name} must be words, not {values!r:.80}")
    return tuple(sorted({*map(str, values.split() if isinstance(values, str) else values)}))


def as_windows(name: str, values: Any, style: str = "number") -> tuple[Window, ...]:
    """In order, with those that overlap joined."""
    try:
        given = [(opens or 0.0, math.inf if closes is None else closes) for opens, closes in values]
        ends = [windows_in_minutes(*window, style)[:2] for window in given]
        windows = sorted((float(opens), float(closes)) for opens, closes in ends)
    except (TypeError, ValueError):
        raise InputError(f"{name} must have two times, not {values!r:.80}") from None
    joined: list[Window] = []
    for opens, closes in windows:
        if not -UNBOUNDED < opens <= closes or opens >= UNBOUNDED:
            raise InputError(f"{name} closes at {closes:.10g} but opens at {opens:.10g}")
        if joined and opens <= joined[-1][1]:
            opens, closes = joined[-1][0], max(joined.pop()[1], closes)
        joined.append((opens, closes if closes < UNBOUNDED else math.inf))
    return tuple(joined)


def _record(kind: type[_Record], table: Any) -> _Record:
    noun, known = kind.__name__.lower(), [it.name for it in fields(kind)]
    if not isinstance(table, Mapping):
        raise InputError(f"a {noun} is a {kind.__name__} or a table, not {table!r:.80}")
    for key in table.keys() - known:
        raise InputError(f"a {noun} has no '{key}': {suggestion(str(key), known)}")
    if kind is Break and table.get("duration") is None:
        raise InputError("a break needs a duration")
    return kind(**{key: value for key, value in table.items() if value is not None})


def _number(name: str, value: Any, *, bounded: bool = True) -> float:
    try:
        number = math.inf if value is None else float(durations_in_minutes(name, value))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {value!r:.80}") from None
    if not number >= 0 or (bounded and number >= UNBOUNDED):
        raise InputError(f"{name} must be a {'finite ' * bounded}number from 0 up, not {number:g}")
    return number if number < UNBOUNDED else math.inf


def _amount(name: str, value: Any) -> Amount:
    if isinstance(value, Mapping):
        return {str(unit): _number(name, each, bounded=False) for unit, each in value.items()}
    return _number(name, value, bounded=False)


def _settle(record: Break | Vehicle, **values: Any) -> None:
    for key, value in values.items():
        object.__setattr__(record, key, value)
