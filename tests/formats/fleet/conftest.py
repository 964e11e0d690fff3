import pytest

import vrptw_toolkit as vt

DAY = """\
id,x,y,window
Yard,0,0,06:00-18:00
Mill,3,4,08:00-12:00
Forge,6,8,
"""


@pytest.fixture
def read(tmp_path):
    """The fleet is a table, as text or bytes, or whatever else `read` takes."""

    def file(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    def read(fleet=None, stops=DAY, matrix=None, **options):
        fleet = file("vans.csv", fleet) if isinstance(fleet, str | bytes) else fleet
        matrix = matrix and file("roads.csv", matrix)
        return vt.read(file("stops.csv", stops), fleet=fleet, matrix=matrix, **options)

    return read
