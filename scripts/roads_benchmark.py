"""Times `read` with roads, for random stops in a box: SOURCE WEST SOUTH EAST NORTH STOPS..."""

import sys
import tempfile
from pathlib import Path
from statistics import median
from time import monotonic

import numpy as np

import vrptw_toolkit as vt

RUNS = 3


def seconds_to_read(path: Path, source: str) -> float:
    started = monotonic()
    vt.read(path, roads=source)
    return monotonic() - started


if __name__ == "__main__":
    source, box, sizes = sys.argv[1], np.array(sys.argv[2:6], dtype=float), sys.argv[6:]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stops.csv")
        for size in map(int, sizes):
            places = np.random.default_rng(1).uniform(box[:2], box[2:], (size + 1, 2))
            np.savetxt(path, places, "%.6f", ",", header="lon,lat", comments="")
            times = [seconds_to_read(path, source) for _ in range(RUNS)]
            print(f"{size} stops: {times[0]:.2f} s at first, and a median of {median(times):.2f} s")
