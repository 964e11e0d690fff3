"""The checker's quick way with a whole plan, against driving each route by itself."""

from dataclasses import replace
from random import Random

import pytest

import vrptw_toolkit as vt
from support.days import pairs_of, tiny_day
from support.problems import random_instance, random_routes
from vrptw_pdptw.requests import extras_for
from vrptw_toolkit.model import checker
from vrptw_toolkit.model.day import drive
from vrptw_toolkit.model.fleet import fleet_size, kind_of
from vrptw_toolkit.model.screening import _is_simple, sound_routes


def simplified(day):
    fleet = [replace(vehicle, breaks=(), profile=None, crew=None) for vehicle in day.fleet]
    return day.replace(fleet=fleet, windows=day.windows and [own[-1:] for own in day.windows])


def test_a_fleets_simple_route_passes_exactly_if_its_day_has_no_fault():
    passed = refused = 0
    for seed in range(400):
        instance, random = tiny_day(seed), Random(seed)
        instance = simplified(instance) if seed % 5 else instance
        paired = {stop for pair in pairs_of(instance) for stop in pair}
        stops = range(1, instance.customers + 1)
        routes = [
            random.sample(stops, random.choice([0, 1, 2, 2, 3, 3]))
            for _ in range(fleet_size(instance))
        ]
        if len(routes[0]) > 1 and kind_of(instance, 0).vehicle.reload:
            routes[0].insert(1, kind_of(instance, 0).start)
        sound = sound_routes(instance, routes, paired)
        for number, route in filter(lambda it: it[1], enumerate(routes)):
            day = drive(instance, number, route, paired)
            is_simple = _is_simple(day.kind, route)
            assert (number in sound) == (is_simple and not day.faults), seed
            if number in sound:
                assert sound[number] == pytest.approx((day.distance, day.cost)), seed
            passed, refused = passed + (number in sound), refused + (is_simple and bool(day.faults))
    assert min(passed, refused) > 100


@pytest.mark.parametrize("has_requests", [False, True])
def test_a_plain_verdict_is_the_same_without_screening(monkeypatch, has_requests):
    cases = []
    for seed in range(60):
        instance = random_instance(seed, 6)
        if has_requests:
            demand = instance.demand.copy()
            demand[2] = -demand[1]
            instance = instance.replace(
                variant="pdptw", demand=demand, extras=extras_for([(1, 2)], 7)
            )
        cases.append((instance, random_routes(seed, 6, 2 + seed % 4)))
    verdicts = [vt.check(*case) for case in cases]
    monkeypatch.setattr(checker, "sound_routes", lambda *_: {})
    assert verdicts == [vt.check(*case) for case in cases]


def test_heavy_routes_before_it_do_not_hide_a_slight_overload():
    demand = [0, *[1e12] * 50, 0.5, 0.50001]
    fleet = [{"id": "ship", "count": 50}, {"id": "bike", "capacity": 1}]
    instance = vt.Instance(coordinates=[(0, 0)] * 53, demand=demand, fleet=fleet)
    assert [*sound_routes(instance, [*([stop] for stop in range(1, 51)), [51, 52]])] == [*range(50)]


@pytest.mark.parametrize("changes", [{}, {"prize": 5}])
def test_only_a_faulty_route_is_driven_by_itself(monkeypatch, changes):
    driven, drive_alone = [], checker._drive_alone

    def counting(instance, number, *others):
        driven.append(number)
        return drive_alone(instance, number, *others)

    monkeypatch.setattr(checker, "_drive_alone", counting)
    routes = [*([stop] for stop in range(1, 901)), [*range(901, 1001)]]
    assert not vt.check(vt.generate("r1", 1000).replace(**changes), routes)
    assert driven == [900]
