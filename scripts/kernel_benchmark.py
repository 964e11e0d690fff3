"""Moves, children and ruin steps a second, so that a slowdown is easy to see."""

import math
import time
from collections.abc import Callable

import vrptw_toolkit as vt
from vrptw_operators.ruin_recreate.walk import (
    FIRST_WEIGHT,
    new_tours,
    new_walk,
    set_all_weights,
    take_steps,
)
from vrptw_toolkit.engine.clock import Clock
from vrptw_toolkit.engine.island import Island
from vrptw_toolkit.engine.mailbox import Mailbox
from vrptw_toolkit.engine.transport import LocalTransport
from vrptw_toolkit.plugin import shorten, unsettle_all
from vrptw_toolkit.recipe.resolving import resolve_recipe

CUSTOMERS = 1000
SECONDS = 1.0


def rate(work: Callable[[], int]) -> float:
    """`work` returns how many things it did."""
    done, started = 0, time.process_time()
    while (elapsed := time.process_time() - started) < SECONDS:
        done += work()
    return done / elapsed


def measure(kind: str) -> tuple[float, float, float]:
    instance = vt.generate(kind, CUSTOMERS).replace(objective="distance")
    clock = Clock(deadline=math.inf, spent=0, generations=100, repeatable=True)
    mailbox = Mailbox(LocalTransport.connect(1)[0])
    island = Island(instance, resolve_recipe("default", "vrptw"), mailbox, clock, lambda: None)
    first, second = island.toolbox.populate(2)
    plan, walk, tours = island.plan, new_walk(island), new_tours(island)

    def scan() -> int:
        before = plan.search.scans.sum()
        unsettle_all(island.load(first))
        shorten(plan, plan.neighbours.count, 10 * CUSTOMERS)
        return int(plan.search.scans.sum() - before) * plan.neighbours.count

    def breed() -> int:
        children = 0
        for child in island.toolbox.mate(first, second):
            island.toolbox.repair(child)
            if not child.infeasible:
                island.toolbox.educate(child)
            children += 1
        return children

    def ruin() -> int:
        take_steps(plan, walk, 1000, 0.2 * plan.distance / CUSTOMERS, *tours)
        return 1000

    moves, children = rate(scan), rate(breed)
    island.load(first)
    set_all_weights(walk, FIRST_WEIGHT)
    walk.removals = 10
    return moves, children, rate(ruin)


if __name__ == "__main__":
    print(f"{'class':<6}{'move pairs/s':>14}{'children/s':>12}{'ruin steps/s':>14}")
    for kind in ("c1", "r1", "r2"):
        moves, children, steps = measure(kind)
        print(f"{kind:<6}{moves:>14,.0f}{children:>12,.0f}{steps:>14,.0f}")
