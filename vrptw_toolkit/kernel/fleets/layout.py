"""From an instance with a fleet to a `Problem`.

The base price must never overrate a route. So it sees the hull of a stop's hard windows, the
quickest crew, and a setup only where no other stop can share it. The timetable has the truth.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vrptw_toolkit.kernel.fleets.fleet import Fleet
from vrptw_toolkit.kernel.fleets.implied import has_intricate_timetable
from vrptw_toolkit.kernel.layout import (
    OPEN,
    SLACK,
    finite_legs,
    is_tabulated,
    stop_fields,
    typical_leg,
)
from vrptw_toolkit.kernel.problem import Problem
from vrptw_toolkit.kernel.struct import Floats, Longs
from vrptw_toolkit.model.fleet import Kind, kinds_of
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.stakes import Pairs, ends_of
from vrptw_toolkit.model.vehicles import HOUR, Window, amount_in

_Fields = dict[str, Any]
_REQUIRED = -1.0  # as a prize, so that either end makes a request optional
_PRIORITY_STEPS = 1000  # in 1, where priorities have fractions


def compile_fleet_problem(
    instance: Instance, extras: Sequence[str], pairs: Pairs, may_serve: Any, phases: Longs
) -> Problem:
    """`may_serve` has a row for each kind, and a column for each node."""
    layout = _Layout(instance, pairs)
    fields = stop_fields(instance, layout.place, extras, pairs) | layout.base_fields()
    for first, second in pairs:
        may_serve[:, first] = may_serve[:, second] = may_serve[:, first] & may_serve[:, second]
    may_serve = np.vstack([may_serve, np.zeros(instance.nodes)])
    return Problem(**fields, has_fleet=True, fleet=layout.fleet(may_serve, phases))


class _Layout:
    def __init__(self, instance: Instance, pairs: Pairs) -> None:
        self.instance, self.kinds = instance, kinds_of(instance)
        self.firsts, self.seconds = ends_of(pairs)
        # A last route, of a kind of its own that may serve nobody, is always empty.
        self.counts = [min(kind.vehicle.count, instance.customers) for kind in self.kinds] + [1]
        self.ends = self.by_route([(kind.start, kind.end) for kind in self.kinds]).ravel()
        self.stops = np.arange(instance.customers + 1)
        self.place = np.array([*self.stops, *(node or 0 for node in self.ends)])
        self.is_placed = np.array([*(self.stops >= 0), *(node is not None for node in self.ends)])
        self.sites = self.kinds[0].places
        self.profiles = {kind.vehicle.profile: kind for kind in self.kinds}
        self.crews = {kind.vehicle.crew: kind for kind in self.kinds}
        self.breaks = [pause for kind in self.kinds for pause in kind.vehicle.breaks]
        self.distances, self.travel_times, self.horizon = self._matrices()
        self.windows, self.rates = self._windows(), self._rates()
        self.distance_price = self._distance_price()

    def by_route(self, by_kind: Sequence[Any]) -> Any:
        return np.repeat([*by_kind, by_kind[-1]], self.counts, axis=0)

    def by_node(self, column: Floats | None, blank: float) -> Floats:
        values = np.full(len(self.place), blank)
        values[self.stops[1:]] = blank if column is None else column[self.stops[1:]]
        return values

    def base_fields(self) -> _Fields:
        is_alone = np.bincount(self.sites)[self.sites] == 1
        is_alone[self.instance.depot_nodes] = False
        works = [kind.service + is_alone * kind.setup for kind in self.crews.values()]
        service = np.min(works, axis=0)[self.place] * self.is_placed
        service[len(self.stops) + 1 :: 2] = 0.0
        opens, closes = np.array([(own[0][0], own[-1][1]) for own in self.windows]).T
        closes[np.isfinite(self.by_node(self.instance.late_cost, math.inf))] = math.inf
        return {
            "capacity": self.by_route([kind.capacity[0] for kind in self.kinds]) + SLACK,
            "ready": np.maximum(opens, self.by_node(self.instance.release, -math.inf)),
            "due": np.minimum(closes, self.horizon) + SLACK,
            "is_timed": self.horizon < OPEN or any(own[-1][1] < OPEN for own in self.windows),
            "service": service,
            "distances": self.distances,
            "travel_times": self.travel_times,
            "matrix_width": self.instance.nodes * bool(self.distances.size),
            "distance_price": self.distance_price,
            "typical_leg": self.distance_price * typical_leg(self.instance),
        }

    def fleet(self, may_serve: Any, phases: Longs) -> Fleet:
        instance, rates = self.instance, self.rates
        vehicles = [kind.vehicle for kind in self.kinds]
        breaks = np.array([len(vehicle.breaks) for vehicle in vehicles])
        profiles = [[*self.profiles].index(vehicle.profile) for vehicle in vehicles]
        crews = [[*self.crews].index(vehicle.crew) for vehicle in vehicles]
        late_cost = self.by_node(instance.late_cost, math.inf)
        windows = [*self.windows, *(pause.windows for pause in self.breaks)]
        opens, closes = np.array([window for own in windows for window in own]).T
        rooms = [amount_in(it.max_load, unit) for it in self.breaks for unit in instance.units]
        reloads = any(vehicle.reload for vehicle in vehicles)
        return Fleet(
            kinds=len(self.kinds),
            rows=instance.nodes,
            profiles=len(self.profiles),
            units=len(instance.units),
            loads_vary=bool(reloads or len(self.firsts) or instance.load_unit in instance.collect),
            counts_vehicles=instance.objective == "fleet",
            is_intricate=has_intricate_timetable(instance),
            has_reloads=reloads,
            has_gaps=any(len(own) > 1 for own in self.windows),
            detour_cost=self.by_route([self._detour_cost(kind) for kind in self.kinds]),
            limits_breaks=np.isfinite(rooms).any(),
            dearest=self._dearest(),
            first_route=np.cumsum([0, *self.counts]),
            first_vehicle=np.cumsum([0, *(vehicle.count for vehicle in vehicles)]),
            may_serve=may_serve,
            kind=np.repeat(np.arange(len(self.counts)), self.counts),
            **{name: self.by_route(values) for name, values in rates.items()},
            pace=self.by_route([kind.pace for kind in self.kinds]),
            first_cell=self.by_route(profiles) * instance.nodes**2,
            may_reload=self.by_route([vehicle.reload for vehicle in vehicles]),
            max_duration=self.by_route([vehicle.max_duration + SLACK for vehicle in vehicles]),
            first_row=self.by_route(crews) * instance.nodes,
            first_break=self.by_route(np.cumsum(breaks) - breaks),
            breaks=self.by_route(breaks.tolist()),
            **self._losses(),
            phase=[*phases[self.stops], *[phases.min(), phases.max()] * sum(self.counts)],
            is_placed=self.is_placed,
            site=np.where(self.is_placed, self.sites[self.place], -1),
            release=self.by_node(instance.release, -OPEN),
            late_cost=np.where(np.isinf(late_cost), -1.0, late_cost),
            **self._loads(),
            service=[kind.service for kind in self.crews.values()],
            setup=[kind.setup for kind in self.crews.values()],
            first_window=np.cumsum([0, *map(len, windows)]),
            opens=opens,
            closes=np.minimum(closes, OPEN),
            break_duration=[pause.duration for pause in self.breaks],
            break_room=np.add(rooms, SLACK),
        )

    def _windows(self) -> list[Sequence[Window]]:
        instance = self.instance
        hulls = list(zip(instance.ready.tolist(), instance.due.tolist(), strict=True))
        listed = instance.windows or [()] * instance.nodes
        windows = [listed[stop] or [hulls[stop]] for stop in self.stops]
        for kind, count in zip([*self.kinds, self.kinds[-1]], self.counts, strict=True):
            opens, closes = kind.hours
            leaves = closes if kind.start is None else min(closes, hulls[kind.start][1])
            windows += [[(opens, leaves)], [(opens, closes)]] * count
        return windows

    def _matrices(self) -> tuple[Floats, Floats, float]:
        instance, rows = self.instance, np.arange(self.instance.nodes)
        if not (is_tabulated(instance) or any(self.profiles)):
            return np.zeros(0), np.zeros(0), OPEN
        kinds, legs = self.profiles.values(), (rows[:, None], rows)
        distances = np.array([kind.distance(*legs) for kind in kinds])
        times = np.array([kind.travel_time(*legs) / kind.pace for kind in kinds])
        paces = [kind.pace for kind in self.kinds]
        work = max((kind.service + kind.setup).sum() for kind in self.crews.values())
        opens = [*instance.ready, *(kind.hours[0] for kind in self.kinds)]
        opens += [*self.by_node(instance.release, 0.0)]
        work += sum(pause.duration + pause.windows[-1][0] for pause in self.breaks)
        opens += [own[-1][0] for own in instance.windows or () if own]
        idle = max(opens) + work + instance.customers * instance.service[instance.depot_nodes].max()
        # A route may go back to reload before every stop, which doubles its legs.
        return finite_legs(distances, times, min(opens), idle, (min(paces), 2 * max(paces)))

    def _rates(self) -> dict[str, list[float]]:
        vehicles = [kind.vehicle for kind in self.kinds]
        counts = self.instance.objective == "cost"
        return {
            "fixed_cost": [counts * it.fixed_cost for it in vehicles],
            "distance_cost": [it.distance_cost if counts else 1.0 for it in vehicles],
            "driving_cost": [counts * it.driving_cost / HOUR for it in vehicles],
            "time_cost": [counts * it.time_cost / HOUR for it in vehicles],
        }

    def _leg_costs(self, kind: Kind, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        rates = self.rates
        hourly = rates["driving_cost"][kind.index] + rates["time_cost"][kind.index]
        legs = kind.distance(origins, destinations), kind.travel_time(origins, destinations)
        distances, times = (np.where(np.isfinite(each), each, 0.0) for each in legs)
        return rates["distance_cost"][kind.index] * distances + hourly * times

    def _distance_price(self) -> float:
        legs = self.stops[:-1], self.stops[1:]
        distances = self.instance.distance(*legs)
        costs = np.mean([self._leg_costs(kind, *legs).sum() for kind in self.kinds])
        return float(costs / (distances[np.isfinite(distances)].sum() or math.inf)) or 1.0

    def _detour_cost(self, kind: Kind) -> float:
        """Where a route's end is anywhere, a detour there need not lead back."""
        legs = self.stops[:-1], self.stops[1:]
        distances, costs = self.instance.distance(*legs), self._leg_costs(kind, *legs)
        usable = np.isfinite(distances) & (distances > 0)
        if self.rates["time_cost"][kind.index] or not usable.any():  # Driving may replace waiting.
            return 0.0
        return float((costs[usable] / distances[usable]).min()) / (
            1 + (None in (kind.start, kind.end))
        )

    def _dearest(self) -> float:
        rates, costs = self.rates, [self.distance_price]
        for kind in self.kinds:
            way = self._leg_costs(kind, np.full(1, kind.start or 0), self.stops).max()
            span = np.ptp(self.instance.ready) + kind.service.max() + kind.setup.max()
            hourly = kind.vehicle.service_cost / HOUR + rates["time_cost"][kind.index]
            costs.append(rates["fixed_cost"][kind.index] + 4 * way + hourly * span)
        late_cost = self.by_node(self.instance.late_cost, 0.0)
        return max(costs) + late_cost[np.isfinite(late_cost)].sum() * np.ptp(self.instance.ready)

    def _losses(self) -> _Fields:
        instance, firsts, seconds = self.instance, self.firsts, self.seconds
        prize = self.by_node(instance.prize, math.inf)[self.stops]
        prize[np.isinf(prize)] = _REQUIRED
        prize[firsts] = prize[seconds] = np.maximum(prize[firsts], prize[seconds])
        if instance.priority is None:
            forfeit = (prize == _REQUIRED).astype(float)
        else:
            priority = instance.priority[self.stops]
            priority = np.round(priority * _PRIORITY_STEPS) if (priority % 1).any() else priority
            forfeit = priority * len(self.stops) + 1
        forfeit[firsts] += forfeit[seconds]
        prize = np.maximum(prize, 0.0)
        for column in (prize, forfeit):
            column[[0, *seconds]] = 0.0
        totals = {"all_prizes": prize.sum(), "all_forfeits": forfeit.sum()}
        return {"prize": prize, "forfeit": forfeit, **totals}

    def _loads(self) -> _Fields:
        instance = self.instance
        demands = np.array([instance.demand, *instance.loads.values()])
        collected = [instance.collect.get(it, np.zeros(instance.nodes)) for it in instance.units]
        brought = demands.copy()
        brought[:, [*self.firsts, *self.seconds]] = 0.0
        return {"brought": brought, "gained": collected + demands - 2 * brought}
