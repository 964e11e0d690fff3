import json
import math

import numpy as np
import pytest

import vrptw_toolkit as vt

# The depot is the second row, so the instance's order is D, A, B.
STOPS = "id,type\nA,stop\nD,depot\nB,stop\n"
EXPECTED = [[0, 3, 4.5], [1, 0, 2], [6, math.inf, 0]]


@pytest.fixture
def read(tmp_path):
    def read(matrix, **options):
        (tmp_path / "stops.csv").write_text(STOPS)
        (tmp_path / "roads").write_text(matrix)
        return vt.read(tmp_path / "stops.csv", matrix=tmp_path / "roads", **options)

    return read


def table(legs):
    nodes = np.arange(3)
    return legs(nodes[:, None], nodes).tolist()


@pytest.mark.parametrize(
    "matrix",
    [
        "0,1,2\n3,0,4.5\ninf,6,0\n",
        "Minutes by road\n\n0;1;2\n3;0;4,5\n;6;0\n",
        ",B,D,A\nD,4.5,0,3\nA,2,1,0\nB,0,6,null\n",
        "A\tD\tB\n0\t1\t2\n3\t0\t4.5\ninf\t6\t0\n",
        "time (s),A,D,B\nA,0,60,120\nD,180,0,270\nB,,360,0\n",
        "from,to,time\nD,A,3\nD,B,4.5\nA,D,1\nA,B,2\nB,D,6\nB,A,inf\n",
        json.dumps({"durations": [[0, 60, 120], [180, 0, 270], [None, 360, 0]]}),
    ],
)
def test_every_layout_gives_the_same_legs(read, matrix):
    instance = read(matrix)
    assert table(instance.travel_time) == table(instance.distance) == EXPECTED
    assert instance.coordinates is None
    assert instance.notes[-1].endswith("infinite entry: 1")


def test_osrm_gives_minutes_and_kilometres(read):
    osrm = {"code": "Ok", "durations": [[120] * 3] * 3, "distances": [[1500] * 3] * 3}
    instance = read(json.dumps(osrm))
    assert (instance.travel_time(0, 1), instance.distance(0, 1)) == (2, 1.5)
    assert instance.notes[-1] == "Matrix: distances and travel times, in kilometres and minutes"


def test_with_a_speed_a_plain_matrix_holds_distances(read):
    instance = read("0,1,2\n3,0,4\n5,6,0", speed=30)
    assert (instance.distance(0, 1), instance.travel_time(0, 1)) == (3, 6)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("0,1\n1,0", "2 rows, but there are 3 stops"),
        ("0,1,2\n3,0\n5,6,0", "row 2: it has 2 cells"),
        ("0,1,2\n3,0,far\n5,6,0", "row 2: 'far' is not a number"),
        ("0,1,2\n3,0,-4\n5,6,0", "-4 is not 0 or more"),
        (",A,D,X\nA,0,1,2\nD,3,0,4\nX,5,6,0", "labelled with the stop id 'B'"),
        ("from,to,time\nA,D,1", "from A to B is missing"),
        ("from,to,time\nA,X,1", "row 2.*'X' is not the id of a stop"),
        ('{"code": "TooBig", "message": "Too many"}', "OSRM answered TooBig"),
        ('{"durations": [[0, 1], [1, 0]]}', r"shape \(2, 2\), for 3 stops"),
    ],
)
def test_a_bad_matrix_is_refused(read, matrix, message):
    with pytest.raises(vt.InputError, match=f"roads.*{message}"):
        read(matrix)
