"""Turning an extract into OSRM's graph, once."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from vrptw_toolkit.plugin import InputError, cached_folder

SUFFIXES = ".osm.pbf", ".pbf", ".osm", ".osm.bz2", ".osm.gz"
_GRAPH = "graph.osrm"
_METHOD = 1  # Raise it whenever the steps below change, so that older graphs are not used.


def prepared(extract: Path, profile: str, package: Path) -> Path:
    """The graph, by the programs and the profile in the folder of the `osrm` package."""
    digest = _digest(extract)

    def build(folder: Path) -> None:
        # Said even when progress is off: an unexplained pause looks like a hang.
        print(f"Preparing {extract.name} for the profile {profile}, once.", file=sys.stderr)
        try:
            with TemporaryDirectory(dir=folder) as inputs:
                _make_graph(extract, profile, package, Path(inputs))
        except subprocess.CalledProcessError as error:
            raise InputError(f"cannot prepare {extract}: {_cause(error)}") from None
        if _digest(extract) != digest:
            raise InputError(f"cannot prepare {extract}: it changed meanwhile")

    name = f"roads-{digest[:20]}-{profile}-{version('osrm-bindings')}-{_METHOD}"
    return cached_folder(name, build) / _GRAPH


def _digest(extract: Path) -> str:
    try:
        if extract.exists() and not extract.is_file():
            raise InputError(f"cannot read {extract}: it is not an ordinary file")
        with extract.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {extract}: {error.strerror}") from None


def _make_graph(extract: Path, profile: str, package: Path, inputs: Path) -> None:
    """Beside `inputs`. OSRM's programs refuse a path with a space, so they get only plain names."""
    name = "map" + next(it for it in SUFFIXES if extract.name.lower().endswith(it))
    try:
        (inputs / name).symlink_to(extract.absolute())
    except OSError:  # Windows may not allow links.
        shutil.copyfile(extract, inputs / name)
    shutil.copytree(package / "share" / "profiles", inputs / "profiles")

    def run(program: str, *words: str) -> str:
        """Not by `python -m osrm`, whose child would outlive an interrupted run."""
        libraries = package.with_name("osrm_bindings.libs")  # Windows finds them by the PATH.
        return subprocess.check_output(
            [package / "bin" / program, *words],
            cwd=inputs,
            env=os.environ | {"PATH": f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"},
            stdin=subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )

    words = name, "--profile", f"profiles/{profile}.lua", "--output", f"../{_GRAPH}"
    log = run("osrm-extract", *words)
    # OSRM keeps stops off stubs and enclosed yards only if the main network has 1,000 stretches of
    # road. In a smaller extract, a stop beside a street that was cut could not be reached.
    if "SCC (0 large" in log and (size := re.search(r"Generated (\d+) nodes", log)):
        run("osrm-extract", *words, "--small-component-size", str(int(size[1]) // 4))
    run("osrm-contract", f"../{_GRAPH}")


def _cause(error: subprocess.CalledProcessError) -> str:
    program, log = error.cmd[0].name, re.sub(r"\x1b\[[\d;]*m", "", error.output)
    if "no edges remaining" in log:
        return "it has no road that this --profile may use"
    if said := re.findall(r"(?:\[error\]|what\(\):)\s*(?:\[exception\])?\s*(.+)", log):
        return f"{program} says '{said[-1].strip()}'. Is it a whole OpenStreetMap extract?"
    return f"{program} ended with code {error.returncode}. A smaller extract needs less memory"
