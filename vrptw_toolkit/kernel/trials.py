"""The kernels that only a run with rules needs."""

from vrptw_toolkit.kernel.asking import ask_rules, begin_proposal, propose
from vrptw_toolkit.kernel.calling import call, invoke
from vrptw_toolkit.kernel.compiler import inline, kernel
from vrptw_toolkit.kernel.pile import pop
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.struct import Floats, Longs
from vrptw_toolkit.kernel.totals import refresh
from vrptw_toolkit.kernel.undo import pop_level, push_level, push_saved_routes, restore_legs


@inline
def _stale_breach(plan: Plan, count: int) -> float:
    total = 0.0
    for index in range(count):
        total += plan.breach[plan.stale.items[index]]
        if plan.problem.has_fleet:
            total += plan.penalty[plan.stale.items[index]]
    return total


@kernel
def try_move(plan: Plan, stop: int, other: int, form: int) -> None:
    """A move knows nothing of rules, so make it, note the answer in `plan.search`, and undo it."""
    search, unsettled, edited = plan.search, plan.unsettled.count, plan.edited.count
    distance, surcharges = plan.distance, plan.surcharges
    search.trials += 1
    push_level(plan)
    if not call(search.apply_address[search.moves.current], (plan, stop, other, form)):
        search.moves.faulty = search.faulty_move = search.moves.current + 1
    routes = plan.stale.count
    breach = _stale_breach(plan, routes)
    refresh(plan)
    search.breach_change = _stale_breach(plan, routes) - breach
    search.surcharge_change = plan.surcharges - surcharges
    if plan.problem.has_fleet:
        search.surcharge_change += plan.distance - distance
    push_saved_routes(plan, plan.stale)
    restore_legs(plan)
    refresh(plan)
    pop_level(plan)
    plan.distance, plan.surcharges = distance, surcharges
    for pile, count in ((plan.unsettled, unsettled), (plan.edited, edited)):
        while pile.count > count:
            pop(pile)


@kernel
def gauge(plan: Plan, route: int, stops: Longs, amounts: Floats) -> None:
    """Raise `amounts` to each rule's answer about one long route."""
    rules = plan.rules
    begin_proposal(plan, route)
    for index in range(len(stops)):
        propose(plan, stops[index])
    ask_rules(plan)
    for rule in range(rules.count):
        invoke(rules.functions, rule, (rules.functions, rules.proposal))
        amounts[rule] = max(amounts[rule], rules.functions.answer)
