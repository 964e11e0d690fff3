import shutil

import pytest

import vrptw_toolkit as vt
from support.streets import osm_text


def test_a_map_is_prepared_once_under_any_name_and_again_when_it_changes(
    read, town, tmp_path, capsys
):
    one_way = read(town).distances[2, 1]
    capsys.readouterr()
    folder = tmp_path / "-my maps; $HOME"
    folder.mkdir()
    copy = shutil.copy(town, folder / "Töölö.osm")
    assert read(copy).distances[2, 1] == one_way
    assert "Preparing" not in capsys.readouterr().err
    copy.write_text(osm_text().replace('v="yes"', 'v="no"'))
    assert read(copy).distances[2, 1] < one_way / 2
    assert "Preparing Töölö.osm" in capsys.readouterr().err
    assert list(folder.iterdir()) == [copy]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("page.osm.pbf", "<html>Not found</html>", "Is it a whole OpenStreetMap extract"),
        ("short.osm", osm_text()[:2000], "Is it a whole OpenStreetMap extract"),
        ("fields.osm", osm_text().replace("residential", "path"), "it has no road that this"),
        ("missing.osm.pbf", None, "No such file"),
    ],
    ids=["page", "short", "fields", "missing"],
)
def test_a_bad_map_is_named_and_leaves_nothing_behind(
    read, town, own_cache, tmp_path, name, text, cause
):
    if text:
        (tmp_path / name).write_text(text)
    before = set(own_cache.glob("*/"))
    with pytest.raises(vt.InputError, match=f"{name}: .*{cause}"):
        read(tmp_path / name)
    assert set(own_cache.glob("*/")) == before
