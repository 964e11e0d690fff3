"""Writes the quick start's made-up town: `python scripts/city_sample.py samples/city`.

It stands on a lake, the Markermeer, so that no position is anyone's address.
"""

import csv
import math
import random
import sys
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

Corner = tuple[int, int]  # which avenue from the west, and which street from the south

STOPS = 120
SOUTH, WEST, BLOCK_KM = 52.49, 5.15, 0.5
AVENUES = (
    "Alder Aspen Beech Birch Cedar Cherry Elm Fir Hawthorn Hazel Holly Larch Laurel Lime Maple "
    "Oak Pine Poplar Rowan Willow"
)
STREETS = (
    "Anchor Barge Canal Dock Ferry Harbour Lock Quay Wharf Market Mill Orchard Station Tower Weir"
)
RIVER, BRIDGES = 7, (2, 9, 16)  # It runs north of that street, and these avenues cross it.
MAIN_STREETS = 2, 7, 8, 12
PARKS = {(5, 11), (6, 11), (5, 10), (6, 10), (12, 4), (13, 4), (13, 5), (12, 5)}
DEPOT = 9, 6
# Each trade's windows, its heaviest order in kg, and its minutes at the door.
TRADES = {
    "Bakery": (["06:30-08:30"], 60, 8),
    "Café": (["07:00-10:00", "08:00-11:00"], 40, 6),
    "Grocer": (["07:00-11:00", "09:00-13:00"], 90, 10),
    "Canteen": (["09:00-11:00"], 80, 12),
    "Hotel": (["08:00-12:00", "10:00-14:00"], 90, 12),
    "Deli": (["09:00-13:00", ""], 40, 6),
    "Bistro": (["11:00-14:00", "13:00-16:00"], 60, 8),
    "Bar": (["13:00-16:00"], 70, 10),
}
NOTES = (
    "Use the back door",
    "Ring twice",
    "Loading bay, 2.8 m high",
    "Gate code 0412",
    "Take the empty crates back",
    "No parking in front, so use the yard",
    "First floor, no lift",
)
VANS = [
    ("id", "count", "capacity kg", "shift", "max duration", "break", "break window"),
    ("Van", 5, 900, "06:00-17:00", "8:00", 30, "10:30-13:00"),
    ("Box van", 2, 1200, "06:00-17:00", "8:00", 30, "10:30-13:00"),
]


class Way(NamedTuple):
    name: str
    corners: list[Corner]
    is_main: bool
    is_one_way: bool


def position(avenue: float, street: float) -> tuple[float, float]:
    """Latitude and longitude. The grid bends with the river, which is a block wider."""
    east = avenue + 0.7 * math.sin(street / 3.1) + 0.06 * street
    north = street + 0.9 * math.sin(avenue / 3.4 + 0.6) + 0.7 * (street > RIVER)
    degrees = BLOCK_KM / 111.2
    return SOUTH + north * degrees, WEST + east * degrees / math.cos(math.radians(SOUTH))


def ways() -> Iterator[Way]:
    avenues, streets = AVENUES.split(), STREETS.split()
    for avenue, name in enumerate(avenues):
        line = [(avenue, street) for street in range(len(streets))]
        is_main = avenue in BRIDGES
        for part in [line] if is_main else [line[: RIVER + 1], line[RIVER + 1 :]]:
            yield from (Way(f"{name} Avenue", it, is_main, False) for it in _built_up(part))
    for street, name in enumerate(streets):
        line = [(avenue, street) for avenue in range(len(avenues))]
        for part in _built_up(line[::-1] if street == 9 else line):
            yield Way(f"{name} Street", part, street in MAIN_STREETS, street in (6, 9))


def _built_up(line: list[Corner]) -> list[list[Corner]]:
    def is_in_town(corner: Corner) -> bool:
        return corner not in PARKS and math.hypot(corner[0] / 9.5 - 1, corner[1] / 7 - 1) < 1.14

    runs = (list(run) for is_built, run in groupby(line, is_in_town) if is_built)
    return [run for run in runs if len(run) > 1]


def streets_text() -> str:
    corners = sorted({corner for way in ways() for corner in way.corners})
    ids = {corner: number for number, corner in enumerate(corners, start=1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for corner, number in ids.items():
        lines.append('<node id="{}" lat="{:.5f}" lon="{:.5f}"/>'.format(number, *position(*corner)))
    for number, way in enumerate(ways(), start=1):
        tags = {"name": way.name, "highway": "secondary" if way.is_main else "residential"}
        tags |= {"oneway": "yes"} if way.is_one_way else {}
        parts = [f'<nd ref="{ids[corner]}"/>' for corner in way.corners]
        parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        lines.append(f'<way id="{number}">{"".join(parts)}</way>')
    return "\n".join([*lines, "</osm>\n"])


def stop_rows() -> Iterator[tuple[object, ...]]:
    chance = random.Random(1)
    yield "name", "address", "lat", "lon", "demand kg", "window", "service", "notes"
    depot = (f"{it:.5f}" for it in position(*DEPOT))
    yield "Depot", "1 Lock Street", *depot, "", "06:00-17:00", "", ""
    blocks = [
        (way, place, ends)
        for way in ways()
        for place, ends in enumerate(pairwise(way.corners))
        if (ends[0][1], ends[1][1]) != (RIVER, RIVER + 1)
    ]
    names: set[str] = set()
    while len(names) < STOPS:
        way, place, ends = blocks.pop(chance.randrange(len(blocks)))
        trade, along = chance.choice(list(TRADES)), chance.uniform(0.25, 0.75)
        if (name := f"{way.name.split()[0]} {trade}") in names:
            continue
        names.add(name)
        windows, heaviest, minutes = TRADES[trade]
        axes = zip(position(*ends[0]), position(*ends[1]), strict=True)
        spot = (f"{first + along * (last - first):.5f}" for first, last in axes)
        address = f"{round(20 * (place + along))} {way.name}"
        kilos = 5 * chance.randint(3, heaviest // 5)
        note = chance.choice(NOTES) if chance.random() < 0.3 else ""
        yield name, address, *spot, kilos, chance.choice(windows), minutes, note


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "streets.osm").write_text(streets_text(), encoding="utf-8")
    for name, rows in (("day.csv", stop_rows()), ("vans.csv", VANS)):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
