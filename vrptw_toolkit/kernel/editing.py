"""Changing a plan. Edits relink stops; `refresh` then brings the totals up to date."""

from vrptw_toolkit.kernel.compiler import helper, inline, kernel
from vrptw_toolkit.kernel.pile import clear, pop, push
from vrptw_toolkit.kernel.plan import UNSERVED, Plan
from vrptw_toolkit.kernel.problem import distance, is_customer, route_end, route_start, travel_time


@inline
def connect(plan: Plan, first: int, second: int) -> None:
    """Set one leg, with no record for undoing it."""
    length = distance(plan.problem, first, second)
    duration = travel_time(plan.problem, first, second)
    plan.next[first] = second
    plan.previous[second] = first
    plan.leg_distance[first] = length
    plan.leg_time[first] = duration


@inline
def mark_stale(plan: Plan, route: int) -> None:
    """Have the next `refresh` recompute a route, with no record for undoing."""
    push(plan.stale, route)


@helper
def touch(plan: Plan, route: int) -> None:
    """Note that a route is about to change. Call it before any `link` on that route."""
    push(plan.stale, route)
    if not plan.edited.holds[route]:
        push(plan.edited, route)
        node = route_start(plan.problem, route)
        for _ in range(plan.size[route] + 1):
            plan.saved_next[node] = plan.next[node]
            node = plan.next[node]


@helper
def link(plan: Plan, first: int, second: int) -> None:
    """Set one leg, and ask the next descent to look at both its ends."""
    connect(plan, first, second)
    if is_customer(plan.problem, first):
        push(plan.unsettled, first)
    if is_customer(plan.problem, second):
        push(plan.unsettled, second)


@helper
def remove(plan: Plan, stop: int) -> None:
    """Take a customer off its route, and leave it `UNSERVED`."""
    touch(plan, plan.route_of[stop])
    link(plan, plan.previous[stop], plan.next[stop])
    plan.route_of[stop] = UNSERVED


@helper
def insert_after(plan: Plan, stop: int, anchor: int) -> None:
    """Put an unserved customer after `anchor`, a customer or a route's start."""
    touch(plan, plan.route_of[anchor])
    plan.route_of[stop] = plan.route_of[anchor]
    link(plan, stop, plan.next[anchor])
    link(plan, anchor, stop)


@inline
def relocate(plan: Plan, stop: int, anchor: int) -> None:
    """Move a customer to after `anchor`."""
    remove(plan, stop)
    insert_after(plan, stop, anchor)


@helper
def swap_tails(plan: Plan, first: int, second: int) -> None:
    """Exchange all that follows two nodes on different routes. Refresh before editing on."""
    touch(plan, plan.route_of[first])
    touch(plan, plan.route_of[second])
    after_first = plan.next[first]
    link(plan, first, plan.next[second])
    link(plan, second, after_first)


@inline
def spare_route(plan: Plan) -> int:
    """An empty route. There always is one."""
    return plan.routes[plan.vehicles]


@inline
def resize(plan: Plan, route: int, size: int) -> None:
    """Record a route's size, keeping the routes in use at the front of `plan.routes`."""
    if (size == 0) != (plan.size[route] == 0):
        border = plan.vehicles if size else plan.vehicles - 1
        plan.vehicles += 1 if size else -1
        other, index = plan.routes[border], plan.index_of[route]
        plan.routes[index], plan.index_of[other] = other, index
        plan.routes[border], plan.index_of[route] = route, border
    plan.served += size - plan.size[route]
    plan.size[route] = size


@inline
def route_penalty(plan: Plan, route: int, load: float, warp: float) -> float:
    """What the route would pay for that peak load and that time warp."""
    excess = max(load - plan.problem.capacity[route], 0.0)
    return plan.load_weight * excess + plan.time_weight * warp


@inline
def _sweep_forward(plan: Plan, route: int) -> None:
    problem = plan.problem
    node, end = route_start(problem, route), route_end(problem, route)
    clock, length, load, warp, position = plan.departure[node], 0.0, 0.0, 0.0, 0
    peak = 0.0
    while node != end:
        following = plan.next[node]
        # A tail taken from another route still leads to that route's end. The count
        # stops a faulty plugin's loop of links from hanging the run.
        if following != end and (
            not is_customer(problem, following) or position == problem.customers
        ):
            following = end
            connect(plan, node, end)
        length += plan.leg_distance[node]
        arrival = clock + plan.leg_time[node]
        node = following
        warp += max(arrival - problem.due[node], 0.0)
        clock = min(max(arrival, problem.ready[node]), problem.due[node]) + problem.service[node]
        load += problem.demand[node]
        peak = max(peak, load)
        position += 1
        plan.route_of[node], plan.position[node] = route, position
        plan.departure[node], plan.warp_before[node], plan.load_before[node] = clock, warp, load

    penalty = route_penalty(plan, route, peak, warp) if position > 1 else 0.0
    plan.infeasible += int(penalty > 0) - int(plan.penalty[route] > 0)
    plan.distance += length - plan.length[route]
    plan.length[route], plan.load[route], plan.penalty[route] = length, peak, penalty
    resize(plan, route, position - 1)


@inline
def _sweep_backward(plan: Plan, route: int) -> None:
    problem = plan.problem
    node = route_end(problem, route)
    latest, warp = problem.due[node], 0.0
    for _ in range(plan.size[route]):
        node = plan.previous[node]
        latest -= plan.leg_time[node] + problem.service[node]
        warp += max(problem.ready[node] - latest, 0.0)
        latest = min(max(latest, problem.ready[node]), problem.due[node])
        plan.latest_arrival[node], plan.warp_after[node] = latest, warp


@kernel
def refresh(plan: Plan) -> None:
    """Recompute the totals of every route edited since the last refresh."""
    while plan.stale.count:
        route = pop(plan.stale)
        _sweep_forward(plan, route)
        _sweep_backward(plan, route)


@kernel
def commit(plan: Plan) -> None:
    """Make the plan as it stands the one that `rollback` returns to."""
    clear(plan.edited)


@kernel
def rollback(plan: Plan) -> None:
    """Undo every edit since the last commit, at a cost that depends only on the edits."""
    problem = plan.problem
    refresh(plan)
    for index in range(plan.edited.count):
        route = plan.edited.items[index]
        stop = route_start(problem, route)
        for _ in range(plan.size[route]):
            stop = plan.next[stop]
            plan.route_of[stop] = UNSERVED
    while plan.edited.count:
        route = pop(plan.edited)
        push(plan.stale, route)
        node = route_start(problem, route)
        while node != route_end(problem, route):
            following = plan.saved_next[node]
            if plan.next[node] != following or plan.previous[following] != node:
                connect(plan, node, following)
            node = following
    refresh(plan)
    clear(plan.unsettled)


@kernel
def unsettle_all(plan: Plan) -> None:
    """Ask the next descent to look at every customer."""
    for stop in range(1, plan.problem.customers + 1):
        push(plan.unsettled, stop)


@kernel
def set_weights(plan: Plan, load_weight: float, time_weight: float) -> None:
    """Change the penalty weights, and reprice the routes that have a penalty."""
    plan.load_weight, plan.time_weight = load_weight, time_weight
    for index in range(plan.vehicles if plan.infeasible else 0):
        route = plan.routes[index]
        warp = plan.warp_before[route_end(plan.problem, route)]
        plan.penalty[route] = route_penalty(plan, route, plan.load[route], warp)
