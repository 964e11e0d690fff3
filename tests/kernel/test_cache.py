import os
import shutil
import subprocess
import sys

from support import ROOT

HELPER = """
from vrptw_toolkit.kernel.compiler import inline

@inline
def answer():
    return {}
"""
CALLER = """
from {} import answer
from vrptw_toolkit.kernel.compiler import kernel, load_kernels

@kernel
def ask() -> int:
    return answer()

compiled = load_kernels() > 0
print(ask(), compiled, bool(ask.stats.cache_hits))
"""


def ask(folder, **variables):
    environment = {"VRPTW_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.check_output(
        [sys.executable, "-c", "import caller"],
        cwd=folder,
        env=os.environ | environment | variables,
        text=True,
        timeout=120,
    ).split()


def check_edits_are_seen(folder, helper, module):
    (folder / "caller.py").write_text(CALLER.format(module))
    helper.write_text(HELPER.format(1))
    assert ask(folder) == ["1", "True", "False"]
    assert ask(folder) == ["1", "False", "True"]
    helper.write_text(HELPER.format(2))
    assert ask(folder) == ["2", "True", "False"]


def test_an_edit_to_a_plugins_helper_is_never_answered_from_the_cache(tmp_path):
    check_edits_are_seen(tmp_path, tmp_path / "helper.py", "helper")


def test_an_edit_to_a_shared_kernel_is_never_answered_from_the_cache(tmp_path):
    toolkit = shutil.copytree(ROOT / "vrptw_toolkit", tmp_path / "vrptw_toolkit")
    check_edits_are_seen(tmp_path, toolkit / "kernel/helper.py", "vrptw_toolkit.kernel.helper")


def test_a_temporary_folder_serves_when_no_cache_is_writable(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER.format("helper"))
    (tmp_path / "helper.py").write_text(HELPER.format(1))
    blocked = str(tmp_path / "helper.py" / "cache")
    variables = {"VRPTW_CACHE_DIR": blocked, "XDG_CACHE_HOME": blocked, "HOME": blocked}
    assert ask(tmp_path, **variables, TMPDIR=str(tmp_path))[0] == "1"
    assert list(tmp_path.glob("vrptw_toolkit-*/*/*.done"))
