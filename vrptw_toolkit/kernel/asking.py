"""Asking the rules about a route, which need not exist yet.

begin_proposal(plan, route)
propose(plan, stop)  # for each stop in turn
breach, surcharge = ask_rules(plan)
"""

import math

from vrptw_toolkit.kernel.calling import invoke
from vrptw_toolkit.kernel.compiler import helper, inline
from vrptw_toolkit.kernel.fleets.legs import driven_leg, may_reload
from vrptw_toolkit.kernel.fleets.loads import proposed_load
from vrptw_toolkit.kernel.place import AFTER, BEFORE, FOR_PARTNER, Place
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.pricing import load_change, route_penalty, serve
from vrptw_toolkit.kernel.problem import is_customer, leg, route_end, route_start

NOBODY = 0
_SLACK = 1e-7  # a tenth of the checker's tolerance


@inline
def begin_proposal(plan: Plan, route: int) -> None:
    """Start to describe other stops for a route."""
    plan.rules.proposal.size = 0
    plan.rules.proposal.nodes[0] = route_start(plan.problem, route)
    if plan.problem.has_fleet:
        plan.rules.proposal.day.route = route


@inline
def propose_leg(plan: Plan, node: int, reloads: int) -> None:
    """With a fleet: `propose`, by way of a reload or not."""
    proposal, route = plan.rules.proposal, plan.rules.proposal.day.route
    index = proposal.size
    last = proposal.nodes[index]
    reloads = reloads != 0 and may_reload(plan.problem, route, last, node)
    length, duration = driven_leg(plan.problem, route, last, node, reloads)
    proposal.leg_distances[index], proposal.leg_times[index] = length, duration
    proposal.nodes[index + 1], proposal.reloading[index] = node, reloads
    proposal.size = index + 1


@helper
def propose(plan: Plan, node: int) -> None:
    """Add a stop to the proposed route."""
    proposal = plan.rules.proposal
    index = proposal.size
    last = proposal.nodes[index]
    if plan.problem.has_fleet:
        propose_leg(plan, node, plan.next[last] == node and plan.reloads[last])
        return
    if plan.next[last] == node:
        length, duration = plan.leg_distance[last], plan.leg_time[last]
    else:
        length, duration = leg(plan.problem, last, node)
    proposal.leg_distances[index], proposal.leg_times[index] = length, duration
    proposal.nodes[index + 1] = node
    proposal.size = index + 1


@inline
def _close(plan: Plan) -> int:
    """Add the leg home, and return the route."""
    proposal = plan.rules.proposal
    route = plan.route_of[proposal.nodes[0]]
    propose(plan, route_end(plan.problem, route))
    proposal.size -= 1
    if plan.problem.has_fleet:
        proposal.day.size, proposal.day.known = proposal.size, 0
    return route


@inline
def ask_rules(plan: Plan) -> tuple[float, float]:
    """The proposed route's breach of the hard rules, and its surcharge from the priced ones."""
    return ask_within(plan, math.inf)


@helper
def ask_within(plan: Plan, most: float) -> tuple[float, float]:
    """As `ask_rules`, but it asks no further once the breach is over `most`."""
    rules, breach, surcharge = plan.rules, 0.0, 0.0
    route, proposal = _close(plan), rules.proposal
    for index in range(1, 1 + proposal.size * proposal.is_part):
        proposal.shown[index] = proposal.numbers[proposal.nodes[index]]
    for rule in range(rules.count if rules.proposal.size else 0):
        invoke(rules.functions, rule, (rules.functions, rules.proposal))
        amount = rules.functions.answer
        if amount <= (_SLACK if rules.units[rule] else 0.0):
            rules.functions.successes[rule] += 1
            continue
        rules.have_spoken = rules.watched[route] = 1
        breach += rules.units[rule] * amount
        surcharge += 0.0 if rules.units[rule] else amount
        if breach > most:
            break
    return breach, surcharge


@helper
def propose_with(plan: Plan, route: int, task: int, place: Place) -> None:
    """With a fleet: propose a route as it is linked, with a task in a place."""
    problem, proposal = plan.problem, plan.rules.proposal
    begin_proposal(plan, route)
    node, size = route_start(problem, route), 0
    while True:
        following, reloads = plan.next[node], plan.reloads[node]
        if node != place.anchor and node != place.partner_anchor:
            if not is_customer(problem, following):
                break
            proposal.leg_distances[size] = plan.leg_distance[node]
            proposal.leg_times[size], proposal.reloading[size] = plan.leg_time[node], reloads
            proposal.nodes[size + 1], size, node = following, size + 1, following
            continue
        proposal.size = size
        if node == place.anchor:
            propose_leg(plan, task, place.reloads & BEFORE)
            reloads = place.reloads & AFTER
        if place.partner_anchor in (node, task):
            propose_leg(plan, problem.partner[task], place.reloads & BEFORE << FOR_PARTNER)
            reloads = place.reloads & AFTER << FOR_PARTNER
        if not is_customer(problem, following):
            return
        propose_leg(plan, following, reloads)
        node, size = following, proposal.size
    proposal.size = size


@helper
def ask_about(
    plan: Plan, route: int, task: int, anchor: int, partner_anchor: int
) -> tuple[float, float]:
    """`ask_rules` for a route as it is linked, with the task put in, unless that is `NOBODY`."""
    problem = plan.problem
    if problem.has_fleet:
        propose_with(plan, route, task, Place(0.0, anchor, partner_anchor, 0))
        return ask_rules(plan)
    begin_proposal(plan, route)
    node = route_start(problem, route)
    while True:
        if node == anchor:
            propose(plan, task)
        if node == partner_anchor or (node == anchor and partner_anchor == task):
            propose(plan, problem.partner[task])
        node = plan.next[node]
        if not is_customer(problem, node):
            return ask_rules(plan)
        propose(plan, node)


@helper
def price_proposal(plan: Plan) -> tuple[float, float]:
    """The proposed route's distance and penalty."""
    problem, proposal, route = plan.problem, plan.rules.proposal, _close(plan)
    clock, length, warp = plan.departure[proposal.nodes[0]], 0.0, 0.0
    from_depot = load = peak = 0.0
    for index in range(proposal.size + 1 if proposal.size else 0):
        node = proposal.nodes[index + 1]
        clock, late = serve(problem, node, clock + proposal.leg_times[index])
        at_depot, here = load_change(problem, node)
        length, warp = length + proposal.leg_distances[index], warp + late
        from_depot, load = from_depot + at_depot, load + here
        peak = max(peak, load)
    if problem.has_fleet:
        return length, route_penalty(plan, route, proposed_load(proposal), warp)
    return length, route_penalty(plan, route, from_depot + peak, warp)
