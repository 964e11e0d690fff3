import math
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vrptw_toolkit as vt
from support.matrices import all_legs

IDS = ["Depot", "Mill", "Quay", "Inn"]
PAIRS = list(permutations(range(4), 2))


def listing(header="from,to,distance,time", row="{0},{1},{2},{3}", pairs=PAIRS, labels=IDS):
    """From node a to b is 10a + b + 0.5 long, and takes twice that."""
    lengths = {(a, b): 10 * a + b + 0.5 for a, b in pairs}
    rows = (row.format(labels[a], labels[b], km, int(2 * km)) for (a, b), km in lengths.items())
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "distance", "time"),
    [
        ("from,to,distance,drive time", 12.5, 25),
        ("Origin ID,Destination ID,miles,Driving time (h)", 20.1168, 1500),
        ("from_stop,to_stop,road_distance_m,duration_s", 0.0125, 25 / 60),
        ("InputID,TargetID,Total_Kilometers,Total_Minutes", 12.5, 25),
        ("src,dst,Distance in miles,travelTimeSeconds", 20.1168, 25 / 60),
    ],
)
def test_headings_are_known_by_their_words_and_units(read, header, distance, time):
    instance = read(listing(header))
    assert (instance.distance(1, 2), instance.travel_time(1, 2)) == pytest.approx((distance, time))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    pairs=st.permutations(PAIRS),
    row=st.sampled_from(
        ["{};{};{};{}", '"{}";"{}";"{}";"{}"', '{}; "{}"; {} ;{};', "{};{};{} km;{} min\n"]
    ),
    labels=st.sampled_from([IDS, "0123", "1234", [stop.upper() for stop in IDS]]),
    marks=st.sampled_from([";.", ";,", ",.", "\t,"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    title=st.sampled_from(["", "Roads\n\n"]),
)
def test_a_list_is_the_same_however_it_was_saved(
    read, pairs, row, labels, marks, newline, encoding, title
):
    text = title + listing("from;to;distance;time", row, pairs, labels)
    text = text.translate(str.maketrans(";.", marks)).replace("\n", newline)
    instance = read(text.encode(encoding))
    expected = [[(10 * a + b + 0.5) * (a != b) for b in range(4)] for a in range(4)]
    assert all_legs(instance.distance).tolist() == expected
    assert (all_legs(instance.travel_time) / 2).tolist() == expected


def test_pairs_that_are_all_listed_once_serve_both_ways(read):
    instance = read(listing(pairs=combinations([2, 0, 3, 1], 2)))
    assert instance.distance([0, 2, 1], [2, 0, 3]).tolist() == [20.5, 20.5, 31.5]
    assert "the way back is taken to be the same" in instance.notes[-1]


@pytest.mark.parametrize("cell", ["", "inf", "null", "N/A"])
def test_a_leg_without_a_figure_is_forbidden(read, cell):
    instance = read(listing().replace("12.5,25", f"12.5,{cell}"))
    assert instance.distance([1, 2], [2, 1]).tolist() == [math.inf, 21.5]


def test_a_lone_column_serves_whatever_its_heading(read):
    assert read(listing("from,to,cost", "{},{},{}")).travel_time(1, 2) == 12.5


def test_an_unused_column_is_flagged(read):
    notes = read(listing("from,to,distance,Fahrzeit")).notes
    assert "Caution: ignored the matrix's columns 'Fahrzeit'" in notes


def test_an_unlikely_speed_is_flagged(read):
    assert "speed of 0.03 km/h" in read(listing("from,to,metres,minutes")).notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Quay,Inn,23.5", "Quay,Inn,far", "row 10: distance: 'far' is not a"),
        ("23.5,47", "23.5,47 km", "row 10: time: '47 km' is not a time"),
        ("23.5", "-23.5", "row 10: -23.5 is not 0 or more"),
        ("23.5,47", "23.5", "row 10: it has 3 cells, but the header has 4"),
        ("23.5", "23,5", "row 10: it has 5 cells"),
        ("Quay,Inn", "Quay,Forge", "row 10: 'Forge' is not the id of a stop"),
        ("Quay,Inn", "Depot,Mill", "row 10: the leg from Depot to Mill is listed twice: see row 2"),
        ("Quay,Inn,23.5,47\n", "", "from Quay to Inn is missing.*closed, or the same as the way"),
        ("distance,time", "km,length", "row 1: 'km' and 'length' could each be the distance"),
        ("distance,time", "a,b", "needs a column headed 'time' or 'distance'"),
    ],
)
def test_a_bad_list_is_refused_with_its_place(read, old, new, message):
    with pytest.raises(vt.InputError, match=f"roads.*{message}"):
        read(listing().replace(old, new))


def test_no_row_that_is_cut_short_passes_for_a_forbidden_leg(read):
    lines = listing().splitlines()
    for index in range(1, len(lines)):
        cut = [*lines[:index], lines[index].rpartition(",")[0], *lines[index + 1 :]]
        with pytest.raises(vt.InputError, match=f"row {index + 1}: it has 3 cells"):
            read("\n".join(cut))


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, len(listing())), st.integers(0, 250), st.text('01.,;-"\n x', max_size=5))
def test_a_damaged_list_is_read_or_refused_by_name(read, start, cut, inserted):
    text = listing()
    try:
        assert read(text[:start] + inserted + text[start + cut :]).distances.shape == (4, 4)
    except vt.InputError as error:
        assert "roads" in str(error)
