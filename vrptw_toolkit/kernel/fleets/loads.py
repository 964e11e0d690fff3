"""The first kind of load along a route, with collections, requests and reloads."""

from vrptw_toolkit.kernel.compiler import helper, inline
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.problem import Problem, is_customer, route_end, route_start
from vrptw_toolkit.kernel.proposal import Proposal


@inline
def passing_load(problem: Problem, stop: int) -> float:
    """What a stop adds to the requests on board, which stay on at a reload."""
    return problem.demand[stop] if problem.partner[stop] else 0.0


@inline
def _as_one_load(problem: Problem, route: int, peak: float, excess: float) -> float:
    """A load that is over the capacity by as much as all the trips are."""
    return problem.capacity[route] + excess if excess > 0 else peak


@helper
def sweep_trips(plan: Plan, route: int) -> None:
    problem, fleet = plan.problem, plan.problem.fleet
    tail, end = route_start(problem, route), route_end(problem, route)
    requests = highest = excess = 0.0
    while tail != end:
        load, last = requests, plan.next[tail]
        while last != end:
            load += fleet.brought[last]
            if plan.reloads[last]:
                break
            last = plan.next[last]
        if not is_customer(problem, tail):
            plan.load_before[tail] = plan.peak_before[tail] = load

        node, peak = tail, load
        while node != last:
            node = plan.next[node]
            plan.load_into[node] = load
            if node != end:
                load, requests = load + fleet.gained[node], requests + passing_load(problem, node)
            peak = max(peak, load)
            plan.load_before[node], plan.peak_before[node] = load, peak
        while node != tail:
            load = max(load, plan.load_into[node])
            plan.peak_after[node], node = load, plan.previous[node]
        highest, excess = max(highest, peak), excess + max(peak - problem.capacity[route], 0.0)
        tail = last
    plan.load[route] = _as_one_load(problem, route, highest, excess)


@helper
def proposed_load(proposal: Proposal) -> float:
    """What `plan.load` would be."""
    problem, fleet, route = proposal.problem, proposal.problem.fleet, proposal.day.route
    requests = highest = excess = 0.0
    brought = change = peak = 0.0  # of the trip
    for index in range(proposal.size):
        stop = proposal.nodes[index + 1]
        brought, change = brought + fleet.brought[stop], change + fleet.gained[stop]
        peak, requests = max(peak, change), requests + passing_load(problem, stop)
        if index + 1 == proposal.size or proposal.reloading[index + 1]:
            highest = max(highest, brought + peak)
            excess += max(brought + peak - problem.capacity[route], 0.0)
            brought, change, peak = 0.0, requests, requests
    return _as_one_load(problem, route, highest, excess)
