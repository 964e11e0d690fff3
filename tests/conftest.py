import signal

import pytest
from hypothesis import settings

import vrptw_toolkit as vt
from support import SAMPLE
from support.commands import vrptw

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def sample():
    return vt.read(SAMPLE)


@pytest.fixture(scope="session")
def compiled():
    """Fills the cache, for the tests whose time-outs leave no room for compiling."""
    for recipe in ("pma", "default", "heterogeneous"):
        run = vrptw("solve", SAMPLE, "--recipe", recipe, "--time-limit", 0.1, "--islands", 1)
        assert run.returncode == 0, run.stderr
