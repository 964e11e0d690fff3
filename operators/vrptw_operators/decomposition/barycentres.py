"""Routes whose barycentres are close (Santini, Schneider, Vidal and Vigo 2023)."""

import numpy as np

from vrptw_toolkit.plugin import Floats, Island, Longs, Routes

_LANDMARKS, _DRAWN = 6, 4


def barycentres(island: Island, routes: Routes, count: int) -> list[list[int]]:
    """Halve the routes again and again by their centres, across a new direction each time."""
    sizes = np.array([len(route) for route in routes])
    points = island.scratch(_points)[np.concatenate(routes)]
    centres = np.add.reduceat(points, np.cumsum(sizes) - sizes) / sizes[:, None]

    def split(members: Longs, parts: int) -> list[list[int]]:
        if parts == 1:
            return [members.tolist()]
        # The farthest of a few routes mostly lies along the longer side, which keeps parts round.
        drawn = centres[island.random.permutation(members)[:_DRAWN]]
        direction = max(drawn - drawn[0], key=lambda way: way @ way)
        members = members[np.argsort(centres[members] @ direction, kind="stable")]
        few = int(island.random.integers(max(parts // 3, 1), parts // 2 + 1))
        stops = np.cumsum(sizes[members])
        border = np.abs(stops - stops[-1] * few / parts).argmin() + 1
        border = np.clip(border, few, len(members) - (parts - few))
        return split(members[:border], few) + split(members[border:], parts - few)

    return split(np.arange(len(routes)), min(count, len(routes)))


def _points(island: Island) -> Floats:
    """By node. With only a matrix, its distances from a few customers stand for a position."""
    instance, problem = island.instance, island.plan.problem
    if instance.coordinates is not None:
        return np.column_stack([problem.x, problem.y, problem.z])[: instance.customers + 1]
    landmarks = np.linspace(1, instance.customers, _LANDMARKS).astype(int)
    legs = instance.distance(landmarks, np.arange(instance.customers + 1)[:, None])
    return np.minimum(legs, legs[np.isfinite(legs)].max(initial=0.0))
