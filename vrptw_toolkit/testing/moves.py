"""A move's promises: its predictions are exact, and it leaves a whole plan."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from vrptw_toolkit.island.compiled import kernels_of
from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.undo import rollback
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes, timetable
from vrptw_toolkit.registry.variants import variant_of
from vrptw_toolkit.testing.bench import Bench, interpreted, require
from vrptw_toolkit.testing.indexes import checking_indexes

_MOST_PAIRS = 300  # on one plan


def check_move(benches: Sequence[Bench]) -> None:
    tried = 0
    for bench in benches:
        instance = bench.instance
        # The same routes are infeasible here, which puts the penalties to work.
        tight = instance.replace(
            capacity=0.6 * instance.capacity, due=(instance.ready + 2 * instance.due) / 3
        )
        first, second, *_ = bench.plans()
        tried += _try_all(bench, first) + _try_all(replace(bench, instance=tight), second)
    require(tried, "never applied, so nothing was checked: give `instances` where it does")


def _try_all(bench: Bench, routes: Routes) -> int:
    island = bench.island()
    with checking_indexes(island.plan):
        return _try_each(bench, island, routes)


def _try_each(bench: Bench, island: Island, routes: Routes) -> int:
    instance, move = bench.instance, bench.plugin.target
    variant, plan = variant_of(instance), island.load(routes)
    (choice,) = island._group.moves
    applies, distance_change, penalty_change, apply = (
        interpreted(method, choice, instance)
        for method in (move.applies, move.distance_change, move.penalty_change, move.apply)
    )
    customers = list(range(1, instance.customers + 1))
    pairs = [(a, b) for a, b in product(customers, repeat=2) if (a != b) == move.uses_neighbours]
    tried = 0
    for (stop, other), form in product(
        island.random.permutation(pairs)[:_MOST_PAIRS].tolist(), range(move.forms)
    ):
        candidate = plan, stop, other, form
        with bench.plugin.blamed():
            if not applies(*candidate):
                continue
            predicted = distance_change(*candidate), penalty_change(*candidate)
            require(not plan.stale.count, "changed the plan before `apply`")
            apply(*candidate)  # Interpreted first, where a stray index only raises.
            island.load(routes)
            kernels_of(choice)[1](*candidate)
        after = island.routes(plan)
        old, new = [r for r in routes if r not in after], [r for r in after if r not in routes]
        case = f"with stop={stop}, other={other} and form={form}, turning {old} into {new}"
        visits = sorted(visit for route in after for visit in route)
        require(visits == customers, f"lost or repeated a customer {case}")
        for broken in variant.violations(instance, after):
            require(False, f"broke a rule ({broken}) {case}")
        totals = _measure(instance, old), _measure(instance, new)
        for name, told, was, now in zip(("distance", "penalty"), predicted, *totals, strict=True):
            require(
                math.isclose(told, now - was, rel_tol=1e-9, abs_tol=1e-5),
                f"predicted a {name} change of {told:.6g}, "
                f"but it went from {was:.6g} to {now:.6g}, {case}",
            )
        rollback(plan)
        require(island.routes(plan) == routes, f"edited a route without `touch` {case}")
        tried += 1
    return tried


def _measure(instance: Instance, routes: Routes) -> tuple[float, float]:
    """The distance, and the excess load plus time warp, by driving every route."""
    distance = penalty = 0.0
    paired = {stop for pair in variant_of(instance).pairs(instance) for stop in pair}
    for route in routes:
        nodes = [0, *route, 0]
        distance += instance.distance(nodes[:-1], nodes[1:]).sum()
        peak = max(visit.load for visit in timetable(instance, route, paired))
        penalty += max(peak - instance.capacity, 0)
        clock, legs = instance.ready[0], instance.travel_time(nodes[:-1], nodes[1:])
        for (here, there), leg in zip(pairwise(nodes), legs, strict=True):
            clock += instance.service[here] + leg
            penalty += max(clock - instance.due[there], 0)
            clock = min(max(clock, instance.ready[there]), instance.due[there])
    return distance, penalty
