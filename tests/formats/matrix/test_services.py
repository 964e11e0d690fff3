import json
import math

import numpy as np
import pytest

import vrptw_toolkit as vt
from support.matrices import all_legs, read_matrix

STOPS = "id,lat,lon\nMill,52.0,5.1\nDepot,52.1,5.0\nQuay,52.2,5.2\n"
PLACES = np.array([[5.1, 52.0], [5.0, 52.1], [5.2, 52.2]])
KM = np.array([[0, 14, 25], [15, 0, 19], [26, math.nan, 0]])
BY_NODE = np.array([[0, 15, 19], [14, 0, 25], [math.inf, 26, 0]])


def rows(matrix):
    return np.where(np.isnan(matrix), None, matrix).tolist()


def osrm(down=(0, 1, 2), across=(0, 1, 2), **changes):
    km = KM[np.ix_(down, across)]
    sources, destinations = (
        [{"location": [*PLACES[at] + 1e-4], "distance": 13.1} for at in axis]
        for axis in (down, across)
    )
    tables = {"durations": rows(km * 120), "distances": rows(km * 1000)}
    return {"code": "Ok", **tables, "sources": sources, "destinations": destinations} | changes


def valhalla_legs(size):
    return [
        [
            {"from_index": a, "to_index": b, "time": km and km * 120, "distance": km and km / size}
            for b, km in enumerate(row)
        ]
        for a, row in enumerate(rows(KM))
    ]


@pytest.fixture
def read(tmp_path):
    def read(document, stops=STOPS, **options):
        return read_matrix(tmp_path, json.dumps(document), stops, **options)

    return read


SECONDS, METRES, MILES = rows(KM * 120), rows(KM * 1000), rows(KM / 1.609344)
ANSWERS = {
    "OSRM": osrm(),
    "OSRM, shuffled": osrm((2, 0, 1), (2, 0, 1)),
    "OSRM, with shuffled sources": osrm((1, 2, 0)),
    "openrouteservice": {"durations": SECONDS, "distances": METRES, "metadata": {"query": {}}},
    "openrouteservice in miles": {
        "durations": SECONDS,
        "distances": MILES,
        "metadata": {"query": {"units": "mi"}},
    },
    "GraphHopper": {"times": SECONDS, "distances": METRES, "weights": [], "info": {}},
    "GraphHopper's job": {
        "status": "finished",
        "solution": {"times": SECONDS, "distances": METRES},
    },
    "Valhalla": {"sources_to_targets": valhalla_legs(1), "units": "kilometers"},
    "Valhalla in miles": {
        "sources_to_targets": valhalla_legs(1.609344)[::-1],
        "sources": [{"lon": east, "lat": north + 1e-3} for east, north in PLACES],
        "units": "miles",
    },
    "Valhalla, concise": {"sources_to_targets": {"durations": SECONDS, "distances": rows(KM)}},
}


@pytest.mark.parametrize("name", ANSWERS)
def test_every_service_gives_the_same_kilometres_and_minutes(read, name):
    instance = read(ANSWERS[name])
    assert all_legs(instance.distance, 3) == pytest.approx(BY_NODE)
    assert all_legs(instance.travel_time, 3) == pytest.approx(BY_NODE * 2)
    assert instance.notes[-1].startswith("Matrix")  # and no caution


def test_a_tiny_negative_is_zero(read):
    assert read(osrm(distances=[[0, -0.2, 1], [1, 0, 1], [1, 1, 0]])).distance(1, 0) == 0


def test_stops_at_one_place_may_be_no_distance_apart(read):
    stops = "id,lat,lon\nDepot,52,5\nMill,52,5\n"
    assert read({"durations": [[0, 0], [0, 0]]}, stops).distance(0, 1) == 0


def test_estimated_legs_are_flagged(read):
    notes = read(osrm((2, 0, 1), fallback_speed_cells=[[0, 0], [1, 0]])).notes
    assert "(`fallback_speed_cells`), from Quay to Mill. " in notes[-1]


def snapped(kilometres, key="distance"):
    points = osrm()["sources"]
    points[2] = {"location": [5.2, 52.2 + kilometres / 111.2], key: kilometres * 1000}
    return osrm(sources=points, destinations=points)


@pytest.mark.parametrize("key", ["distance", "snapped_distance"])
@pytest.mark.parametrize("stops", [STOPS, ["Mill", "Depot", "Quay"]])
def test_a_stop_away_from_the_roads_is_flagged_or_refused(read, stops, key):
    assert "Quay was snapped to a road 0.8 km away" in read(snapped(0.8, key), stops).notes[-1]
    with pytest.raises(vt.InputError, match=r"Quay was snapped to a road 40\.0 km away"):
        read(snapped(40, key), stops)
    remote = read(snapped(40, key), stops, assumed={"distant roads": "remote-stops"})
    assert remote.notes[-1].startswith("Caution: stop Quay was snapped")


@pytest.mark.parametrize(
    ("document", "stops", "message"),
    [
        (osrm(durations=[[0] * 3] * 3), STOPS, "every entry of `durations` is 0"),
        (osrm(durations=[[0, -1, 5]] * 3), STOPS, "from Mill to Depot: -1 is not 0 or more"),
        (osrm(distances=[[0, -300, 5]] * 3), STOPS, "-300 is not 0 or more"),
        (osrm(), STOPS.replace("52.2", "52.3"), "from stop Quay: the matrix is for other stops"),
        (osrm((1, 2, 0)), "ABC", "either could be in the order of the stops"),
        (osrm(fallback_speed_cells=[[0, 9]]), STOPS, "must hold rows and columns"),
        (osrm(units="leagues"), STOPS, "the units 'leagues'"),
        ({"sources_to_targets": valhalla_legs(1)[:1]}, STOPS, "3 legs, but 3 stops need 9"),
        ({"sources_to_targets": [[1] * 3] * 3}, STOPS, "needs the `time` and `distance`"),
        ({"error": {"code": 6004, "message": "Too many"}}, STOPS, "answered: Too many"),
        ({"error_code": 171, "error": "No edges"}, STOPS, "answered: No edges"),
        ({"message": "No such point"}, STOPS, "answered: No such point"),
    ],
    ids=range(12),
)
def test_an_answer_that_cannot_be_trusted_is_refused(read, document, stops, message):
    with pytest.raises(vt.InputError, match=f"roads: .*{message}"):
        read(document, list(stops) if stops == "ABC" else stops)


def test_a_large_answer_of_the_wrong_size_is_refused_from_its_first_row(tmp_path):
    with pytest.raises(vt.InputError, match="`durations` has 2 columns, for 4 stops"):
        read_matrix(tmp_path, '{"durations": [[0, 1], never read', as_large=True)
