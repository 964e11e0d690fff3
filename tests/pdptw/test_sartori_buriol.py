from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vrptw_toolkit as vt
from support import ROOT
from vrptw_pdptw.formats.sartori_buriol import SartoriBuriol
from vrptw_pdptw.requests import requests_of
from vrptw_toolkit.plugin import Source

TEXT = (ROOT / "samples/road-requests.txt").read_text()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("sartori") / "city.txt"

    def read(text):
        path.write_text(text)
        return vt.read(path)

    return read


def test_legs_are_the_edges_and_positions_are_degrees(read):
    instance = read(TEXT)
    assert (instance.name, instance.capacity, instance.vehicles) == ("road-requests", 40, None)
    assert requests_of(instance) == [(1, 4), (2, 5), (3, 6)]
    assert instance.travel_time([0, 1], [1, 0]).tolist() == [8, 9]
    assert instance.geographic and instance.coordinates[0].tolist() == [5.1214, 52.0907]
    assert vt.check(instance, [[2, 5, 1, 4, 3, 6]]).distance == 9 + 8 + 16 + 9 + 14 + 14 + 13


def test_the_route_time_bounds_the_day(read):
    assert read(TEXT.replace("ROUTE-TIME: 180", "ROUTE-TIME: 170")).due[0] == 170


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SIZE: 7", "SIZE: 9", "line 12: NODES has 7 lines, but SIZE calls for 9"),
        ("DEPOT", "BREAK", "line 7: BREAK is not supported"),
        ("TYPE: PDPTW", "TYPE: DARP", "line 4: TYPE 'DARP'"),
        ("\n2 52", "\n9 52", "line 14: expected node 2"),
        ("-25 50", "-20 50", "line 13: .*picks up 25, but delivers 20"),
        ("9 0 15 9", "9 0 far 9", "line 21: the travel time 'far' is not a number"),
        ("9 0 15 9", "9 0 -15 9", "line 21: the travel time -15 is negative"),
        ("9 0 15 9", "9 0 15", "line 21: it has 6 travel times"),
    ],
)
def test_a_mistake_is_refused_with_its_line(read, old, new, message):
    with pytest.raises(vt.InputError, match=rf"city\.txt, {message}"):
        read(TEXT.replace(old, new))


@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.text("019.:- \nE", max_size=4))
def test_damaged_text_is_read_or_refused_by_name(start, cut, inserted):
    text = TEXT[:start] + inserted + TEXT[start + cut :]
    try:
        assert SartoriBuriol().read(Source(Path("city.txt"), text.encode())).customers == 6
    except vt.InputError as error:
        assert "city.txt" in str(error)
