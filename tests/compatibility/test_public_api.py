"""The public API is a promise. A line may be added to public_api.txt, but never changed or cut."""

import inspect
import math
import re
import sys
from typing import get_type_hints

import pytest

import vrptw_toolkit as vt
from name_reference import UNTAUGHT
from public_api import REACHED, present_api
from support import ROOT
from vrptw_toolkit import plugin, testing

pytestmark = pytest.mark.quick
PROMISED = (ROOT / "tests/compatibility/public_api.txt").read_text().splitlines()
# As the last release had it. Only a release replaces this file.
RELEASED = (ROOT / "tests/compatibility/released_api.txt").read_text().splitlines()
NAMES = [line for line in PROMISED if ":" not in line and not line.endswith(("[]", "()"))]


def reference_rows():
    """The owner, name, signature and meaning of each."""
    for page in sorted((ROOT / "docs/reference").glob("*.md")):
        owner = ""
        for line in page.read_text().splitlines() if page.stem != "built-in" else ():
            if line.startswith("#"):
                owner = "".join(re.findall(r"^### `(.+)`$", line))
            elif row := re.fullmatch(r"- `(\w+)(.*?)`: (.*)", line):
                yield owner, *row.groups()


ROWS = list(reference_rows())


def test_nothing_promised_is_gone_and_nothing_is_public_by_accident():
    assert set(PROMISED) - set(present_api()) == set(), "these are promised"
    assert set(present_api()) - set(PROMISED) == set(), "list these, or make them private"


def test_the_last_release_is_still_promised_down_to_the_length_of_its_tuples():
    assert "plugin.Rates: tuple (distance, load, time, rules)" in RELEASED
    assert set(RELEASED) - set(PROMISED) == set()


def test_whatever_a_released_function_has_gained_is_optional():
    gained = (re.fullmatch(r"(\S+): (\d+|keyword) \w+", it) for it in {*PROMISED} - {*RELEASED})
    assert [it[0] for it in gained if it and it[1] in RELEASED] == []


def test_the_plugin_reference_explains_every_public_name():
    explained = {f"{owner}.{name}".lstrip(".") for owner, name, _, meaning in ROWS if meaning}
    assert not explained & set(UNTAUGHT)
    names = [name.partition(".")[2] for name in NAMES if name.startswith(("plugin.", "testing."))]
    assert {"Ints", "Plan.distance", "Plan.neighbours.count", "check_plugin"} <= set(names)
    assert [name for name in names if name not in {*explained, *UNTAUGHT}] == []


def real_object(owner, name):
    homes = [plugin, testing, vt]
    if owner:
        homes = [REACHED.get(f"plugin.{owner}") or getattr(plugin, owner)]
    found = next((getattr(home, name) for home in homes if hasattr(home, name)), None)
    return getattr(found, "py_func", found)


def test_the_reference_prints_a_signature_for_every_function():
    unsigned = [(owner, name) for owner, name, signature, _ in ROWS if not signature]
    assert not [row for row in unsigned if inspect.isfunction(real_object(*row))]
    assert ("Walk", "wander") in {row[:2] for row in ROWS}


def test_each_printed_signature_is_the_real_one():
    def shape(function):
        slots = inspect.signature(function).parameters.values()
        return [(it.name, it.kind, str(it.default)) for it in slots if it.name != "self"]

    # A module may import these for type checkers alone.
    public = {key: getattr(plugin, key) for key in plugin.__all__}
    for owner, name, signature, _ in (row for row in ROWS if row[2]):
        real = real_object(owner, name)
        scope = public | vars(sys.modules[real.__module__]) | {"inf": math.inf}
        exec(f"def printed{signature.replace('<factory>', repr('<factory>'))}: ...", scope)
        assert shape(scope["printed"]) == shape(real), name
        has_init = inspect.isclass(real) and inspect.isfunction(real.__init__)
        types = get_type_hints(real.__init__ if has_init else real, scope)
        if has_init:
            del types["return"]
        assert get_type_hints(scope["printed"]) == types, name


def test_the_manual_names_all_of_the_python_api():
    pages = "".join((ROOT / "docs" / page).read_text() for page in ("python.md", "fleets.md"))
    named = set(re.findall(r"\w+", " ".join(re.findall(r"(?<!`)`([^`\n]+)`", pages))))
    names = [name for name in NAMES if name.startswith("vt.")]
    assert "vt.Result.best" in names
    assert [name for name in names if name.rpartition(".")[2] not in named] == []
