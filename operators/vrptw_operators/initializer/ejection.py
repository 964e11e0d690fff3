"""Ejection search: making room for a customer by ejecting those that are easiest to place.

It looks for the insertion, and the ejections from that same route, that are feasible
with the least sum of failure counts (Nagata and Bräysy 2009).
"""

from typing import NamedTuple

import numpy as np

from vrptw_toolkit.plugin import (
    Floats,
    Ints,
    Island,
    Plan,
    Struct,
    ask_rules,
    begin_proposal,
    below,
    helper,
    inline,
    is_customer,
    likely_route,
    list_likely_routes,
    propose,
    route_start,
    travel_time,
)

MOST_EJECTED = 5
NOT_INSERTED = -1
_MAX_BRANCHES = 30_000  # for one customer, so that long routes cannot stall the search


class _Branch(NamedTuple):
    """A route decided as far as `last`, which is left at `clock`. `node` comes next."""

    node: int
    last: int
    anchor: int  # what the new customer follows
    cost: int
    depth: int  # how many it has ejected
    newest: int  # the last of them
    clock: float
    excess: float


class _Pending(Struct):
    """A stack of the branches still to follow, with an array for each of their fields."""

    count: int
    node: Ints
    last: Ints
    anchor: Ints
    cost: Ints
    depth: Ints
    newest: Ints
    clock: Floats
    excess: Floats


class Ejection(Struct):
    failures: Ints  # by customer: how often it has found no place

    # The best found.
    cost: int
    anchor: int
    count: int
    ejected: Ints

    # The depth-first search.
    budget: int
    pending: _Pending
    trail: Ints  # the ejections of the current branch, from index 1


def new_ejection(island: Island) -> Ejection:
    stops = island.instance.customers + 2
    branches = 2 * stops * (MOST_EJECTED + 2)
    return Ejection(
        failures=np.ones(stops),
        ejected=np.zeros(MOST_EJECTED),
        pending=_Pending(**{field: np.zeros(branches) for field in _Branch._fields}),
        trail=np.zeros(MOST_EJECTED + 1),
    )


@inline
def _push(stack: _Pending, branch: _Branch) -> None:
    at = stack.count
    stack.node[at], stack.last[at], stack.anchor[at] = branch.node, branch.last, branch.anchor
    stack.cost[at], stack.depth[at], stack.newest[at] = branch.cost, branch.depth, branch.newest
    stack.clock[at], stack.excess[at] = branch.clock, branch.excess
    stack.count += 1


@inline
def _pop(stack: _Pending) -> _Branch:
    stack.count -= 1
    at = stack.count
    return _Branch(
        stack.node[at],
        stack.last[at],
        stack.anchor[at],
        stack.cost[at],
        stack.depth[at],
        stack.newest[at],
        stack.clock[at],
        stack.excess[at],
    )


@helper
def _obeys_rules(plan: Plan, search: Ejection, stop: int, branch: _Branch) -> bool:
    """Whether they allow the customer after the branch's anchor, with its ejections."""
    route, ejections = plan.route_of[branch.anchor], 0
    begin_proposal(plan, route)
    node = route_start(plan.problem, route)
    for position in range(plan.size[route] + 1):
        if ejections < branch.depth and node == search.trail[ejections + 1]:
            ejections += 1
        elif position:
            propose(plan, node)
        if node == branch.anchor:
            propose(plan, stop)
        node = plan.next[node]
    return not ask_rules(plan)[0]


@inline
def _arrival(plan: Plan, branch: _Branch) -> float:
    return branch.clock + travel_time(plan.problem, branch.last, branch.node)


@inline
def _can_keep_next(plan: Plan, branch: _Branch) -> bool:
    problem = plan.problem
    return is_customer(problem, branch.node) and _arrival(plan, branch) <= problem.due[branch.node]


@inline
def _keep_next(plan: Plan, branch: _Branch) -> _Branch:
    node, _, anchor, cost, depth, newest, _, excess = branch
    clock = max(_arrival(plan, branch), plan.problem.ready[node]) + plan.problem.service[node]
    return _Branch(plan.next[node], node, anchor, cost, depth, newest, clock, excess)


@inline
def _branch_by_ejecting(plan: Plan, search: Ejection, branch: _Branch) -> None:
    node, last, anchor, cost, depth, _, clock, excess = branch
    if is_customer(plan.problem, node) and cost + search.failures[node] < search.cost:
        cost, excess = cost + search.failures[node], excess - plan.problem.demand[node]
        without = _Branch(plan.next[node], last, anchor, cost, depth + 1, node, clock, excess)
        _push(search.pending, without)


@inline
def _branch_by_inserting(plan: Plan, search: Ejection, stop: int, branch: _Branch) -> None:
    problem = plan.problem
    node, last, _, cost, depth, newest, clock, excess = branch
    arrival = clock + travel_time(problem, last, stop)
    if arrival <= problem.due[stop]:
        clock = max(arrival, problem.ready[stop]) + problem.service[stop]
        _push(search.pending, _Branch(node, stop, last, cost, depth, newest, clock, excess))


@inline
def _has_ejected_in_vain(plan: Plan, stop: int, branch: _Branch) -> bool:
    """Whether its ejections have won no time, on a route with room to spare."""
    if not branch.depth or branch.clock < plan.departure[branch.last]:
        return False
    route = plan.route_of[branch.last]
    has_room = plan.load[route] + plan.problem.demand[stop] <= plan.problem.capacity[route]
    return has_room and not plan.rules.have_spoken


@inline
def _seek_place(plan: Plan, search: Ejection, stop: int, branch: _Branch, may_eject: bool) -> None:
    """The customer is not in yet. Keep the stops one by one, and branch at each other choice."""
    while branch.clock <= plan.problem.due[stop]:
        _branch_by_inserting(plan, search, stop, branch)
        if may_eject:
            _branch_by_ejecting(plan, search, branch)
        if not _can_keep_next(plan, branch):
            return
        branch = _keep_next(plan, branch)
        if _has_ejected_in_vain(plan, stop, branch):
            return


@inline
def _seek_fit(plan: Plan, search: Ejection, stop: int, branch: _Branch, may_eject: bool) -> None:
    """The customer is in. Go on until the rest of the route can stay as it is."""
    is_refused = False  # by the rules, which only another ejection can change
    while True:
        is_in_time = _arrival(plan, branch) <= plan.latest_arrival[branch.node]
        if is_in_time and branch.excess <= 0 and not is_refused:
            if not plan.rules.count or _obeys_rules(plan, search, stop, branch):
                _keep_as_best(search, branch)
                return
            is_refused = True
        if may_eject:
            _branch_by_ejecting(plan, search, branch)
        if not (may_eject and _can_keep_next(plan, branch)):
            return
        branch = _keep_next(plan, branch)


@inline
def _keep_as_best(search: Ejection, branch: _Branch) -> None:
    search.cost, search.anchor, search.count = branch.cost, branch.anchor, branch.depth
    for index in range(branch.depth):
        search.ejected[index] = search.trail[index + 1]


@inline
def _search_route(plan: Plan, search: Ejection, stop: int, route: int, most: int) -> None:
    problem, pending = plan.problem, search.pending
    start = route_start(problem, route)
    excess = plan.load[route] + problem.demand[stop] - problem.capacity[route]
    root = _Branch(plan.next[start], start, NOT_INSERTED, 0, 0, 0, plan.departure[start], excess)
    pending.count = 0
    _push(pending, root)
    while pending.count and (search.budget > 0 or most <= 1):
        search.budget -= most > 1
        branch = _pop(pending)
        search.trail[branch.depth] = branch.newest
        may_eject = branch.depth < most and branch.cost + 1 < search.cost
        if branch.cost >= search.cost or (branch.excess > 0 and not may_eject):
            continue
        if branch.anchor == NOT_INSERTED:
            _seek_place(plan, search, stop, branch, may_eject)
        else:
            _seek_fit(plan, search, stop, branch, may_eject)


@helper
def find_ejection(plan: Plan, search: Ejection, stop: int) -> bool:
    """Search every route, allowing one more ejection at a time: early finds prune hard."""
    search.cost, search.anchor, search.budget = 2**30, NOT_INSERTED, _MAX_BRANCHES
    routes = list_likely_routes(plan, stop)
    offset = below(plan.random, routes)
    for most in range(MOST_EJECTED + 1):
        for index in range(routes):
            if search.cost <= most or search.budget <= 0:
                break
            _search_route(plan, search, stop, likely_route(plan, (offset + index) % routes), most)
    return search.anchor != NOT_INSERTED
