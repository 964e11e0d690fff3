"""The first load dimension along a route, with collections, requests and reloads."""

from vrptw_toolkit.kernel.jit.compiler import helper, inline
from vrptw_toolkit.kernel.problem.problem import Problem, is_customer, route_end, route_start
from vrptw_toolkit.kernel.schedule.labels import CandidateRoute
from vrptw_toolkit.kernel.state.evaluation import load_change
from vrptw_toolkit.kernel.state.plan import Plan
from vrptw_toolkit.kernel.state.position import AFTER, BEFORE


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
        # Until the trip's end is reached, its loads lack what it brings from the depot.
        node, load, peak, brought = tail, requests, requests, 0.0
        while True:
            node = plan.next[node]
            plan.load_into[node] = load
            if node != end:
                load, brought = load + fleet.gained[node], brought + fleet.brought[node]
                peak, requests = max(peak, load), requests + passing_load(problem, node)
            plan.load_before[node], plan.peak_before[node] = load, peak
            if node == end or plan.reloads[node]:
                break
        last, load, peak = node, load + brought, peak + brought
        while node != tail:
            plan.load_before[node] += brought
            plan.peak_before[node] += brought
            plan.load_into[node] += brought
            load = max(load, plan.load_into[node])
            plan.peak_after[node], node = load, plan.previous[node]
        if not is_customer(problem, tail):
            plan.load_before[tail] = plan.peak_before[tail] = brought
        highest, excess = max(highest, peak), excess + max(peak - problem.capacity[route], 0.0)
        tail = last
    plan.load[route] = _as_one_load(problem, route, highest, excess)


@helper
def proposed_load(proposal: CandidateRoute) -> float:
    """What `plan.load` would be."""
    problem, route = proposal.problem, proposal.route
    requests = highest = excess = 0.0
    brought = change = peak = 0.0  # of the trip
    for index in range(proposal.size):
        stop = proposal.nodes[index + 1]
        at_depot, here = load_change(problem, stop)
        brought, change = brought + at_depot, change + here
        peak, requests = max(peak, change), requests + passing_load(problem, stop)
        if index + 1 == proposal.size or proposal.reloading[index + 1]:
            highest = max(highest, brought + peak)
            excess += max(brought + peak - problem.capacity[route], 0.0)
            brought, change, peak = 0.0, requests, requests
    return _as_one_load(problem, route, highest, excess)


@inline
def peak_loads(plan: Plan, stop: int, anchor: int, reloads: int) -> tuple[float, float]:
    """Of the trip that a stop would join, before and after. A new reload may end all overload."""
    problem, following, load = plan.problem, plan.next[anchor], plan.load[plan.route_of[anchor]]
    if problem.has_fleet and problem.fleet.loads_vary:
        before, after = plan.peak_before[anchor], plan.peak_after[following]
        if plan.reloads[anchor] and reloads == AFTER:
            after = plan.load_before[anchor]
        elif plan.reloads[anchor] and reloads == BEFORE:
            before = plan.load_into[following]
        elif plan.reloads[anchor] and reloads:
            return 0.0, 0.0
        elif plan.reloads[anchor] and not problem.paired:  # The two trips become one.
            joined = max(before + plan.load_into[following], after + plan.load_before[anchor])
            return max(before, after), joined
        elif reloads:
            return max(before, after), 0.0
        brought, gained = load_change(problem, stop)
        return max(before, after), max(before, after + gained) + brought
    return load, load + problem.demand[stop]
