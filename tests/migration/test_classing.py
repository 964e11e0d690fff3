import pytest

import vrptw_toolkit as vt
from support import SHARED, needs_shared
from vrptw_migration.classing import classify


@pytest.mark.parametrize("kind", ["C1", "C2", "R1", "R2", "RC1", "RC2"])
def test_generated_instances_are_classed_by_their_data(kind):
    assert classify(vt.generate(kind, 1000).replace(name="unknown")) == kind


@needs_shared
def test_every_gehring_homberger_file_is_classed_rightly():
    paths = sorted((SHARED / "data/gehring-homberger").glob("*.txt"))
    assert len(paths) == 180
    assert [classify(vt.read(path)) for path in paths] == [
        path.name.partition("_")[0].upper() for path in paths
    ]
