"""Two small towns as an OpenStreetMap file, and days on their streets. Places are in blocks."""

import numpy as np

import vrptw_toolkit as vt

BLOCK_KM = 0.1112
SIDE, ISLAND = 8, 15  # The island town starts that far east, and no road joins the two.
DEPOT = 0.5, 0
STOPS = {"A": (2.5, 3), "B": (5.5, 3), "C": (7, 5.5), "D": (3, 6.5), "E": (0, 4.5)}


def position(east, north):
    """At 60 degrees north, these blocks are square."""
    return round(10 + east / 500, 7), round(60 + north / 1000, 7)


def blocks(positions):
    return (np.array(positions) - (10, 60)) * (500, 1000)


def is_on_streets(line):
    """Whether each piece of the line keeps to one street."""
    places = blocks(line)
    is_on = np.abs(places - places.round()) < 0.01
    return bool((is_on[:-1] & is_on[1:] & (np.abs(np.diff(places, axis=0)) < 0.01)).any(1).all())


def osm_text():
    """Street 3 is one way, eastwards. A footpath cuts across, and a one-way stub leaves the map."""
    street, ways = {"highway": "residential"}, []
    for west, side in ((0, SIDE), (ISLAND, 6)):
        for row in range(side):
            one_way = {"oneway": "yes"} if (west, row) == (0, 3) else {}
            ways.append(([(west + at, row) for at in range(side)], street | one_way))
            ways.append(([(west + row, at) for at in range(side)], street))
    ways.append(([(1, 0), (3, 2), (7, 6)], {"highway": "footway"}))
    ways.append(([(4, 0), (4, -1), (4, -2)], street | {"oneway": "yes"}))
    ids = {place: n for n, place in enumerate(sorted({p for way, _ in ways for p in way}), 1)}
    lines = ['<node id="{}" lon="{}" lat="{}"/>'.format(n, *position(*p)) for p, n in ids.items()]
    for number, (way, tags) in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{ids[place]}"/>' for place in way)
        words = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        lines.append(f'<way id="{number}">{nodes}{words}</way>')
    return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n"


def write_day(path, stops=STOPS, depot=DEPOT):
    """The depot is last in the file, so that rows are not nodes."""
    rows = [(name, *position(*place), "") for name, place in stops.items()]
    rows.append(("Yard", *position(*depot), "depot"))
    lines = [",".join(map(str, row)) + ",08:00-18:00\n" for row in rows]
    path.write_text("id,lon,lat,type,window\n" + "".join(lines))
    return path


def result_of(instance, routes):
    best = vt.Solution(routes=routes, distance=vt.check(instance, routes).distance)
    recipe = {"run": {"islands": 1, "seed": 1}}
    return vt.Result(instance=instance, best=best, feasible=True, recipe=recipe)
