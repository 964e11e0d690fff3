import json

import pytest

import vrptw_toolkit as vt
from support.streets import result_of


def written(folder, instance):
    routes = [[*range(1, instance.nodes)]]
    vt.write(result_of(instance, routes), folder / "plan.geojson")
    return json.loads((folder / "plan.geojson").read_text())


@pytest.mark.parametrize(
    ("places", "parts"),
    [
        (
            [(179, 0), (-177, 8)],
            [[[179, 0], [180, 2]], [[-180, 2], [-177, 8], [-180, 2]], [[180, 2], [179, 0]]],
        ),
        ([(180, 0), (-179, 1)], [[[-180, 0], [-179, 1], [-180, 0]]]),
        ([(179, 0), (-180, 1)], [[[179, 0], [180, 1]], [[180, 1], [179, 0]]]),
        ([(-80, 0), (80, 1)], [[[-80, 0], [80, 1], [-80, 0]]]),
    ],
)
def test_lines_are_cut_at_the_antimeridian(tmp_path, capsys, places, parts):
    plan = written(tmp_path, vt.Instance(coordinates=places, geographic=True))
    kind, lines = ("MultiLineString", parts) if parts[1:] else ("LineString", parts[0])
    assert plan["features"][0]["geometry"] == {"type": kind, "coordinates": lines}
    assert "warning" not in plan and not capsys.readouterr().err


def test_planar_coordinates_stay_as_they_are_and_get_one_warning(tmp_path, capsys):
    instance = vt.Instance(coordinates=[(0, 0), (500, 0)])
    plan, _ = written(tmp_path, instance), written(tmp_path, instance)
    assert plan["features"][0]["geometry"]["coordinates"] == [[0, 0], [500, 0], [0, 0]]
    assert capsys.readouterr().err == f"Warning: {plan['warning']}.\n"
