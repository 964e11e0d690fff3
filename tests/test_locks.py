import errno
import fcntl
import os
import tempfile

import pytest

from vrptw_toolkit._locks import locked, private_folder


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


def without_flock(monkeypatch, folder, number):
    usual = fcntl.flock

    def flock(file, operation):
        descriptor = file if isinstance(file, int) else file.fileno()
        if os.readlink(f"/proc/self/fd/{descriptor}").startswith(str(folder)):
            raise OSError(number, os.strerror(number))
        usual(file, operation)

    monkeypatch.setattr(fcntl, "flock", flock)


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_folder_without_flock_is_still_locked_on_this_host(home, monkeypatch, number):
    without_flock(monkeypatch, home, number)
    with locked(home / "a.lock", wait=True):
        assert not list(home.iterdir())
        with pytest.raises(TimeoutError), locked(home / "a.lock", wait=False):
            pass
    with locked(home / "a.lock", wait=False):
        pass


def test_work_goes_on_where_nothing_can_be_locked(home, monkeypatch):
    without_flock(monkeypatch, "/", errno.ENOLCK)
    with locked(home / "a.lock", wait=True):
        assert not list(home.parent.rglob("*.lock"))


def test_a_folder_that_others_can_write_is_not_taken_for_private(home):
    usual = private_folder()
    assert private_folder() == usual
    usual.chmod(0o777)
    assert private_folder() != usual


def test_the_private_folder_needs_no_user_id(home, monkeypatch):
    monkeypatch.delattr(os, "getuid")
    assert private_folder() == private_folder()
