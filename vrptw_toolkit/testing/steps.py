"""The promises of ruins, recreates and acceptances: whole plans, and a seed that repeats."""

import math
from collections.abc import Sequence
from numbers import Real

import numpy as np

from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.registry.variants import judge
from vrptw_toolkit.testing.bench import Bench, interpreted, require
from vrptw_toolkit.testing.indexes import checking_indexes

_INTERPRETED_STEPS, _COMPILED_STEPS, _REMOVALS = 24, 200, 4.0


def check_walk_plugin(benches: Sequence[Bench]) -> None:
    for bench in benches:
        _interpret(bench)  # First, as a stray index only raises here.
        require(
            _walked(bench) == _walked(bench),
            "gave two results from one seed: draw only from plan.random",
        )


def _interpret(bench: Bench) -> None:
    # Imported late, so that checking another role does not compile the walk.
    from vrptw_toolkit.island.walking import Walk
    from vrptw_toolkit.kernel.settling import discard_step
    from vrptw_toolkit.kernel.step import take_out
    from vrptw_toolkit.kernel.walk import finish_ruin

    island, role, routes = bench.island(), bench.plugin.role, bench.plans()[0]
    walk, plan = island.scratch(Walk), island.load(routes)
    step, (choice,) = walk.walker.step, island._group.walk[role]
    function, removed = interpreted(bench.plugin.target, choice, bench.instance), 0
    step.removals, step.temperature = _REMOVALS, plan.problem.typical_leg
    step.cost = step.best_cost = step.allowance = plan.distance
    with (
        checking_indexes(plan),
        checking_indexes(step),
        bench.plugin.blamed(),
        np.errstate(over="ignore"),
    ):
        for step.number in range(_INTERPRETED_STEPS):
            step.seed = 1 + step.number % plan.problem.customers
            step.absent = step.missing = step.gaps = step.change = 0
            if role == "recreate":
                take_out(plan, step, step.seed)
                finish_ruin(plan, step)
            answer = function(plan, step)
            is_number = isinstance(answer, Real) and not math.isnan(answer)
            require(role != "acceptance" or is_number, f"must return a number, not {answer!r:.80}")
            require(not plan.edited.count, "must edit the plan with take_out and put_back alone")
            removed += step.absent
            discard_step(plan, step)
    require(removed or role != "ruin", "never took a customer out")


def _walked(bench: Bench) -> Routes:
    from vrptw_toolkit.island.walking import Walk

    island = bench.island()
    plan, walk = island.load(bench.plans()[0]), island.scratch(Walk)
    walk.wander(_COMPILED_STEPS, temperature=plan.problem.typical_leg, removals=_REMOVALS)
    verdict = judge(bench.instance, island.routes(plan), any_fleet=True)
    require(verdict.feasible, f"gave an infeasible plan: {verdict.violations[:1]}")
    require(math.isclose(verdict.distance, plan.distance), "left the plan's totals out of date")
    kept = walk.walker.acceptance.successes[0]
    require(kept, "never let a step succeed: every absent task must be put back")
    return island.routes(plan)
