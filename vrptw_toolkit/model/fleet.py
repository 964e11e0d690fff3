"""An instance's vehicles, resolved against its stops: where each starts, and what it may take."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary, proxy

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.contents import Contents
from vrptw_toolkit.model.errors import InputError, suggestion
from vrptw_toolkit.model.vehicles import ANYWHERE, Vehicle, Window

_kinds: WeakKeyDictionary[Contents, list["Kind"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Kind:
    """A row of the fleet. Its vehicles are numbered from `first`, and a plan lists them so."""

    instance: Contents
    vehicle: Vehicle
    index: int
    first: int
    start: int | None  # a node, or None for anywhere
    end: int | None
    places: NDArray[np.int64]  # `places_of` its instance

    def name(self, number: int) -> str:
        """Of one of its vehicles."""
        return f"{self.vehicle.id}{f' {number - self.first + 1}' * (self.vehicle.count > 1)}"

    @property
    def capacity(self) -> list[float]:
        """For each of `instance.units`."""
        return [self.vehicle.capacity_in(unit) for unit in self.instance.units]

    @property
    def hours(self) -> Window:
        """The earliest start of its day and the latest end, by its shift and its depots."""
        opens, closes = self.vehicle.shift
        if self.start is not None:
            opens = max(opens, float(self.instance.ready[self.start]))
        if self.end is not None:
            closes = min(closes, float(self.instance.due[self.end]))
        return opens, closes

    @property
    def pace(self) -> float:
        """What its speed multiplies travel times by."""
        speed = self.instance.speed
        return speed / (self.vehicle.speed or speed) / self.vehicle.speed_factor

    def distance(self, origins: ArrayLike, destinations: ArrayLike) -> Numbers:
        if (matrix := self._own(self.vehicle.profile, "distances")) is None:
            return self.instance.distance(origins, destinations)
        return matrix[origins, destinations]

    def travel_time(self, origins: ArrayLike, destinations: ArrayLike) -> Numbers:
        if (matrix := self._own(self.vehicle.profile, "travel_times")) is None:
            return self.pace * self.instance.travel_time(origins, destinations)
        return self.pace * matrix[origins, destinations]

    @property
    def service(self) -> Numbers:
        own = self._own(self.vehicle.crew, "service")
        return self.instance.service if own is None else own

    @cached_property
    def setup(self) -> Numbers:
        columns = self._own(self.vehicle.crew, "setup"), self.instance.setup
        return next((it for it in columns if it is not None), np.zeros(self.instance.nodes))

    @cached_property
    def is_skilled(self) -> NDArray[np.bool_]:
        """By node."""
        own = set(self.vehicle.skills)
        return self._by_node(self.instance.skills, own.issuperset)

    @cached_property
    def is_allowed(self) -> NDArray[np.bool_]:
        """By node: whether `only_vehicles` lets it come."""
        own = str(self.vehicle.id)
        return self._by_node(self.instance.only_vehicles, lambda ids: not ids or own in ids)

    def _by_node(self, lists: list[Any] | None, passes: Any) -> NDArray[np.bool_]:
        return np.array([*map(passes, lists)]) if lists else np.ones(self.instance.nodes, bool)

    def _own(self, profile: str | None, key: str) -> Any:
        return self.instance.profiles[profile].get(key) if profile else None


def kinds_of(instance: Contents) -> list[Kind]:
    """Without a `fleet` there is one kind, with the instance's `capacity` and `vehicles`."""
    if instance not in _kinds:
        count = instance.vehicles or max(instance.customers, 1)
        kinds, first, places = list[Kind](), 0, places_of(instance)
        for vehicle in instance.fleet or [Vehicle(count=count, capacity=instance.capacity)]:
            start = _depot(instance, vehicle, "start", 0)
            end = _depot(instance, vehicle, "end", start)
            kinds.append(Kind(proxy(instance), vehicle, len(kinds), first, start, end, places))
            first += vehicle.count
        _kinds[instance] = kinds
    return _kinds[instance]


def kind_of(instance: Contents, number: int) -> Kind:
    """Of the vehicle with that place in a plan, from 0. Beyond the fleet, the last kind."""
    return next(kind for kind in reversed(kinds_of(instance)) if kind.first <= number)


def fleet_size(instance: Contents) -> int:
    return sum(kind.vehicle.count for kind in kinds_of(instance))


def places_of(instance: Contents) -> NDArray[np.int64]:
    """By node, a number that stops at one place share."""
    if instance.places is not None:
        return np.unique(instance.places, return_inverse=True)[1]
    if instance.coordinates is None:
        return np.arange(instance.nodes)
    return np.unique(instance.coordinates + 0.0, axis=0, return_inverse=True)[1].ravel()


def check_fleet(instance: Contents) -> None:
    """Raise `InputError` if the vehicles and the stops do not fit together."""
    if instance.fleet and (instance.vehicles or np.isfinite(instance.capacity)):
        raise InputError("the fleet gives each capacity and count: leave out capacity and vehicles")
    if not fleet_size(instance):
        raise InputError("the fleet has no vehicle: every count is 0")
    ids: set[str] = set()
    for vehicle in (kind.vehicle for kind in kinds_of(instance)):
        fault = _misfit(instance, vehicle) or (str(vehicle.id) in ids and "its id is used twice")
        if fault:
            raise InputError(f"vehicle {vehicle.id}: {fault}")
        ids.add(str(vehicle.id))
    for node, wanted in enumerate(instance.only_vehicles or ()):
        for stranger in sorted(set(wanted) - ids):
            hint = suggestion(stranger, ids)
            raise InputError(f"{instance.label(node)}: there is no vehicle '{stranger}': {hint}")


def _misfit(instance: Contents, vehicle: Vehicle) -> str | None:
    is_carried = instance.load_unit or instance.demand.any() or "" in instance.collect
    units = instance.units if is_carried else instance.units[1:]
    for amount in (vehicle.capacity, *(pause.max_load for pause in vehicle.breaks)):
        if isinstance(amount, Mapping):
            for unit in (unit for unit in units if unit not in amount):
                return f"it has no capacity in {unit or 'the unit of the demand'}"
        elif len(instance.units) > 1 and np.isfinite(amount):
            return f"give its capacity by unit: {', '.join(instance.units)}"
    if vehicle.speed and instance.travel_times is not None:
        return "the travel times are given, so leave out its speed"
    for name in filter(None, (vehicle.profile, vehicle.crew)):
        if name not in instance.profiles:
            return f"there is no profile '{name}': {suggestion(name, instance.profiles)}"
    return None


def _depot(instance: Contents, vehicle: Vehicle, key: str, default: int | None) -> int | None:
    if (wanted := getattr(vehicle, key)) is None:
        return default
    depots = {str(instance.ids[node]): node for node in instance.depot_nodes}
    if str(wanted) not in depots and wanted != ANYWHERE:
        hint = suggestion(str(wanted), [*depots, ANYWHERE])
        raise InputError(f"vehicle {vehicle.id}: its {key} '{wanted}' is no depot: {hint}")
    return depots.get(str(wanted))
