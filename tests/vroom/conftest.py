import json

import pytest

import vrptw_toolkit as vt
from support.vroom import result_of


@pytest.fixture
def problem():
    """One van, two jobs and a shipment, small enough to follow by hand."""
    seconds = [[0, 600, 900, 300], [660, 0, 1200, 420], [840, 1260, 0, 540], [360, 480, 720, 0]]
    metres = [[10 * leg for leg in row] for row in seconds]
    return {
        "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, "capacity": [10]}],
        "jobs": [
            {"id": 1, "location_index": 1, "delivery": [4], "service": 300, "description": "Mill"},
            {"id": 2, "location_index": 2, "pickup": [2], "priority": 5},
        ],
        "shipments": [
            {
                "amount": [3],
                "pickup": {"id": 1, "location_index": 1, "setup": 60},
                "delivery": {"id": 1, "location_index": 3, "setup": 120},
            }
        ],
        "matrices": {"car": {"durations": seconds, "distances": metres}},
    }


@pytest.fixture
def read(tmp_path):
    def read(problem):
        (tmp_path / "day.json").write_text(problem if type(problem) is str else json.dumps(problem))
        return vt.read(tmp_path / "day.json")

    return read


@pytest.fixture
def answer(tmp_path):
    def answer(instance, routes):
        vt.write(result_of(instance, routes), tmp_path / "plan.vroom.json")
        return json.loads((tmp_path / "plan.vroom.json").read_text())

    return answer
