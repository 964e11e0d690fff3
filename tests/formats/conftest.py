import pytest

import vrptw_toolkit as vt


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "stops.csv"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return vt.read(path, **{"capacity": 2000, "speed": 30} | options)

    return read
