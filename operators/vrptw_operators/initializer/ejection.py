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
_NUMBERS = 6  # the whole numbers in a branch


class Ejection(Struct):
    failures: Ints  # by customer: how often it has found no place

    # The best found.
    cost: int
    anchor: int
    count: int
    ejected: Ints

    # The depth-first search.
    budget: int
    pending: int
    numbers: Ints
    amounts: Floats
    trail: Ints  # the ejections of the current branch


class _Branch(NamedTuple):
    """A route decided as far as `last`, which is left at `clock`. `node` comes next."""

    node: int
    last: int
    anchor: int  # what the new customer follows
    cost: int
    depth: int
    clock: float
    excess: float


def new_ejection(island: Island) -> Ejection:
    stops = island.instance.customers + 2
    branches = 2 * stops * (MOST_EJECTED + 2)
    return Ejection(
        failures=np.ones(stops),
        ejected=np.zeros(MOST_EJECTED),
        trail=np.zeros(MOST_EJECTED + 1),
        numbers=np.zeros(_NUMBERS * branches),
        amounts=np.zeros(2 * branches),
    )


@inline
def _push(search: Ejection, branch: _Branch, newest_ejection: int) -> None:
    numbers, at = search.numbers, _NUMBERS * search.pending
    numbers[at], numbers[at + 1], numbers[at + 2] = branch.node, branch.last, branch.anchor
    numbers[at + 3], numbers[at + 4], numbers[at + 5] = branch.cost, branch.depth, newest_ejection
    search.amounts[2 * search.pending] = branch.clock
    search.amounts[2 * search.pending + 1] = branch.excess
    search.pending += 1


@inline
def _pop(search: Ejection) -> _Branch:
    search.pending -= 1
    numbers, at = search.numbers, _NUMBERS * search.pending
    depth = numbers[at + 4]
    search.trail[depth] = numbers[at + 5]
    clock, excess = search.amounts[2 * search.pending], search.amounts[2 * search.pending + 1]
    return _Branch(
        numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3], depth, clock, excess
    )


@helper
def _obeys_rules(plan: Plan, search: Ejection, stop: int, anchor: int, depth: int) -> bool:
    """Whether they allow the customer after `anchor`, with the branch's ejections."""
    route, ejections = plan.route_of[anchor], 0
    begin_proposal(plan, route)
    node = route_start(plan.problem, route)
    for position in range(plan.size[route] + 1):
        if ejections < depth and node == search.trail[ejections + 1]:
            ejections += 1
        elif position:
            propose(plan, node)
        if node == anchor:
            propose(plan, stop)
        node = plan.next[node]
    return not ask_rules(plan)[0]


@inline
def _follow(plan: Plan, search: Ejection, stop: int, branch: _Branch, most: int) -> None:
    """Keep the branch's stops one by one, leaving a new branch for each other choice."""
    problem = plan.problem
    node, last, anchor, cost, depth, clock, excess = branch
    may_eject = depth < most and cost + 1 < search.cost
    refused = False  # by the rules, which only another ejection can change
    while may_eject or excess <= 0:
        arrival = clock + travel_time(problem, last, node)
        if anchor != NOT_INSERTED:
            fits = not refused and excess <= 0 and arrival <= plan.latest_arrival[node]
            if fits and plan.rules.count:
                refused = not _obeys_rules(plan, search, stop, anchor, depth)
            if fits and not refused:
                search.cost, search.anchor, search.count = cost, anchor, depth
                for index in range(depth):
                    search.ejected[index] = search.trail[index + 1]
                return
            if not may_eject:
                return
        elif clock > problem.due[stop]:
            return
        else:
            reached = clock + travel_time(problem, last, stop)
            if reached <= problem.due[stop]:
                leaving = max(reached, problem.ready[stop]) + problem.service[stop]
                inserted = _Branch(node, stop, last, cost, depth, leaving, excess)
                _push(search, inserted, search.trail[depth])

        if not is_customer(problem, node):
            return
        dearer = cost + search.failures[node]
        if may_eject and dearer < search.cost:
            lighter = excess - problem.demand[node]
            without = _Branch(plan.next[node], last, anchor, dearer, depth + 1, clock, lighter)
            _push(search, without, node)
        if arrival > problem.due[node]:
            return
        clock = max(arrival, problem.ready[node]) + problem.service[node]
        # Ejections that have won no time, on a route with room to spare, are wasted.
        if anchor == NOT_INSERTED and depth and clock >= plan.departure[node]:
            route = plan.route_of[node]
            has_room = plan.load[route] + problem.demand[stop] <= problem.capacity[route]
            if has_room and not plan.rules.have_spoken:
                return
        last, node = node, plan.next[node]


@helper
def find_ejection(plan: Plan, search: Ejection, stop: int) -> bool:
    """Search every route, allowing one more ejection at a time: early finds prune hard."""
    problem = plan.problem
    search.cost, search.anchor, search.budget = 2**30, NOT_INSERTED, _MAX_BRANCHES
    routes = list_likely_routes(plan, stop)
    offset = below(plan.random, routes)
    for most in range(MOST_EJECTED + 1):
        for index in range(routes):
            if search.cost <= most or search.budget <= 0:
                break
            route = likely_route(plan, (offset + index) % routes)
            start = route_start(problem, route)
            excess = plan.load[route] + problem.demand[stop] - problem.capacity[route]
            search.pending = 0
            root = _Branch(
                plan.next[start], start, NOT_INSERTED, 0, 0, plan.departure[start], excess
            )
            _push(search, root, 0)
            while search.pending and (search.budget > 0 or most <= 1):
                search.budget -= most > 1
                branch = _pop(search)
                if branch.cost < search.cost:
                    _follow(plan, search, stop, branch, most)
    return search.anchor != NOT_INSERTED
