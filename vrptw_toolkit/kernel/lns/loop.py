"""Large neighbourhood search: steps that ruin, recreate and accept, through infeasible plans."""

from vrptw_toolkit.kernel.jit.calling import Callables, invoke
from vrptw_toolkit.kernel.jit.compiler import helper, inline, kernel
from vrptw_toolkit.kernel.jit.struct import Fixed, Floats, Ints, Struct
from vrptw_toolkit.kernel.lns.unassigned import (
    draw_unassigned,
    list_unassigned,
    offer_those_that_fit,
    offer_unassigned,
    rank_of,
    served_near,
)
from vrptw_toolkit.kernel.local_search.descent import random_infeasible_route
from vrptw_toolkit.kernel.problem.problem import route_start
from vrptw_toolkit.kernel.random import below, uniform
from vrptw_toolkit.kernel.state.across import AFTER_OFFERS, AFTER_RUIN
from vrptw_toolkit.kernel.state.evaluation import loads_vary
from vrptw_toolkit.kernel.state.nearby_routes import is_large
from vrptw_toolkit.kernel.state.plan import Plan
from vrptw_toolkit.kernel.state.position import ANY_PRICE
from vrptw_toolkit.kernel.state.tours import write_tour
from vrptw_toolkit.kernel.state.undo import nest, unnest
from vrptw_toolkit.kernel.step.acceptance import (
    accept_step,
    consult_in_step,
    discard_step,
    is_acceptable,
)
from vrptw_toolkit.kernel.step.step import (
    Step,
    has_prizes,
    reprice,
    reprice_load,
    take_out,
    violation,
)

_STOPS_PER_WRITE = 8  # of a large plan, for each step between two looks at it


class RouletteWheel(Struct):
    """The plugins of one role, and the chance of each."""

    plugins: Callables
    chances: Floats
    work: Floats  # the tasks that each has dealt with


class Lns(Struct):
    step: Step
    ruins: RouletteWheel
    recreates: RouletteWheel
    acceptance: Callables
    load_unit: float  # the cost that a unit of load is roughly worth
    time_unit: float
    rule_unit: float
    infeasible_focus: Fixed[float]  # as the recipe has them
    unassigned_focus: Fixed[float]

    strict: int  # whether to refuse every infeasible plan
    seed_count: int  # with a fleet: the steps are around so many customers, unless it is 0
    seeds: Ints

    # `take_steps` writes out a feasible plan that beats these, and any one feasible plan.
    best_vehicles: int  # under the fleet objective, and otherwise 0
    best_cost: float
    best_rank: float  # with a fleet. Nothing that ranks below it is written out
    best_routes: int  # how many it has written, or -1
    feasible_routes: int


@inline
def _spin(plan: Plan, wheel: RouletteWheel) -> int:
    chosen, last = 0, wheel.plugins.count - 1
    left = uniform(plan.random) if last else 0.0
    while chosen < last and left > wheel.chances[chosen]:
        chosen, left = chosen + 1, left - wheel.chances[chosen]
    return chosen


@inline
def _seed(plan: Plan, lns: Lns) -> int:
    """Where to ruin: anywhere, but more often on a route that is in violation."""
    if plan.problem.has_fleet and lns.seed_count:
        return lns.seeds[below(plan.random, lns.seed_count)]
    if plan.infeasible and uniform(plan.random) < lns.infeasible_focus:
        route = random_infeasible_route(plan)
        stop = route_start(plan.problem, route)
        for _ in range(1 + below(plan.random, plan.size[route])):
            stop = plan.next[stop]
        return stop
    return 1 + below(plan.random, plan.problem.customers)


@helper
def _take_whole_tasks(plan: Plan, step: Step) -> None:
    partner = plan.problem.partner
    for index in range(step.absent):
        if partner[step.absentees[index]]:
            take_out(plan, step, abs(partner[step.absentees[index]]))
    stops, step.absent = step.absent, 0
    for index in range(stops):
        step.absentees[step.absent] = step.absentees[index]
        step.absent += partner[step.absentees[index]] >= 0


@inline
def finish_ruin(plan: Plan, step: Step) -> None:
    """A ruin need know nothing of pairs or of rules."""
    if plan.problem.paired:
        _take_whole_tasks(plan, step)
    for index in range(plan.stale.count if loads_vary(plan.problem) else 0):
        reprice_load(plan, step, plan.stale.items[index])
    for index in range(plan.stale.count if plan.rules.count else 0):
        route, before = plan.stale.items[index], step.change
        if plan.rules.watched[route]:
            reprice(plan, step, route)
            step.refund += max(step.change - before, 0.0) + plan.rules.rebate
    if plan.problem.has_fleet and plan.rules.across.count:
        consult_in_step(plan, step, AFTER_RUIN)


@helper
def _begin_with_prizes(plan: Plan, lns: Lns, focus: int) -> None:
    """A ruin need know nothing of unassigned tasks, either."""
    step, ruins = lns.step, lns.ruins.plugins
    is_pressing = step.unassigned.count and (plan.forfeit or step.has_bank)
    if is_pressing and uniform(plan.random) < lns.unassigned_focus:
        focus = draw_unassigned(plan, step) or focus
        if plan.problem.partner[focus] and below(plan.random, 2):
            focus = abs(plan.problem.partner[focus])
    if not step.removals:
        take_out(plan, step, focus)
    elif plan.served:
        step.seed = served_near(plan, focus)
        invoke(ruins, _spin(plan, lns.ruins), (ruins, plan, step))
    finish_ruin(plan, step)
    step.prize_factor = 1.0
    if not plan.problem.has_fleet:
        offer_those_that_fit(plan, step)
    elif step.unassigned.count:
        offer_unassigned(plan, step, focus)
    if plan.problem.has_fleet and plan.rules.across.needs:
        consult_in_step(plan, step, AFTER_OFFERS)


@inline
def begin_step(plan: Plan, lns: Lns, seed: int) -> None:
    """Ruin a committed plan around a customer, with one of the recipe's ruins."""
    step, ruins = lns.step, lns.ruins.plugins
    step.seed, step.absent, step.missing, step.gaps = seed, 0, 0, 0
    step.change = step.refund = 0.0
    if has_prizes(plan, step):
        _begin_with_prizes(plan, lns, seed)
        return
    invoke(ruins, _spin(plan, lns.ruins), (ruins, plan, step))
    finish_ruin(plan, step)


@helper
def _record(plan: Plan, lns: Lns, best: Ints, feasible: Ints) -> None:
    fewer = outranks = plan.vehicles < lns.best_vehicles
    if plan.problem.has_fleet:
        if rank_of(plan) > lns.best_rank:
            return
        outranks, lns.best_rank = rank_of(plan) < lns.best_rank, rank_of(plan)
    cost = plan.distance + plan.surcharges
    if outranks or cost + 1e-12 * abs(cost) < lns.best_cost:
        lns.best_cost = write_tour(plan, best) + plan.surcharges
        lns.best_routes = plan.vehicles
    if fewer:
        lns.best_vehicles = plan.fleet_limit = plan.vehicles
    if lns.feasible_routes < 0:
        write_tour(plan, feasible)
        lns.feasible_routes = plan.vehicles


@inline
def _cost(plan: Plan, step: Step) -> float:
    total = plan.distance + plan.surcharges
    for index in range(plan.vehicles if plan.quadratic_weight else plan.infeasible):
        route = plan.routes[index] if plan.quadratic_weight else plan.offenders[index]
        total += violation(plan, step, route) + step.rule_weight[route] * plan.rule_violation[route]
    return total


@inline
def _take_step(plan: Plan, lns: Lns) -> bool:
    step, acceptance, recreates = lns.step, lns.acceptance, lns.recreates.plugins
    step.best_cost = lns.best_cost if lns.best_cost < ANY_PRICE else step.cost
    # Asking for the allowance first lets a hopeless step stop half-way.
    invoke(acceptance, 0, (acceptance, plan, step))
    step.allowance, step.number = acceptance.answer, step.number + 1
    begin_step(plan, lns, _seed(plan, lns))
    invoke(recreates, _spin(plan, lns.recreates), (recreates, plan, step))
    for wheel in (lns.ruins, lns.recreates):
        wheel.work[wheel.plugins.current] += 1 + step.absent
    return is_acceptable(plan, step, lns.strict != 0)


@kernel
def take_steps(plan: Plan, lns: Lns, steps: int, best: Ints, feasible: Ints) -> None:
    """From a complete plan, unless the steps have prizes. They stop when a bank is empty."""
    step, ruins, recreates = lns.step, lns.ruins.plugins, lns.recreates.plugins
    depth = nest(plan)
    step.cost = _cost(plan, step)
    if has_prizes(plan, step):
        list_unassigned(plan, step)
    # Writing out each of a large plan's many small gains would cost more than finding them.
    patience, waited = is_large(plan) * plan.problem.customers // _STOPS_PER_WRITE, 0
    for _ in range(steps):
        waited += 1
        if ruins.faulty or recreates.faulty:
            break
        is_accepted = _take_step(plan, lns)
        if plan.edited.count:  # A plugin edited the plan behind the step's back.
            ruins.faulty = ruins.current + 1
            break
        if not is_accepted:
            discard_step(plan, step)
            continue
        accept_step(plan, step)
        step.cost += step.change
        is_gain = step.change < -1e-9 * plan.problem.typical_leg
        ruins.successes[ruins.current] += is_gain
        recreates.successes[recreates.current] += is_gain
        lns.acceptance.successes[0] += 1
        if step.has_bank:
            if plan.served == plan.problem.customers:
                break
        elif not plan.infeasible and waited > patience:
            _record(plan, lns, best, feasible)
            waited = 0
    if patience and not (plan.infeasible or plan.stale.count or step.has_bank):
        _record(plan, lns, best, feasible)
    unnest(plan, depth)
