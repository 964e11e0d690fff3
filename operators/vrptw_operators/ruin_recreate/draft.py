"""One step's tentative edits. They keep up only what pricing an insertion reads."""

import numpy as np

from vrptw_toolkit.plugin import (
    Floats,
    Ints,
    Plan,
    Problem,
    Struct,
    connect,
    inline,
    is_customer,
    mark_stale,
    refresh,
    route_end,
)

# An absent customer's departure: any place after it is then priced out, with no test.
NEVER = 1e30


class Draft(Struct):
    change: float  # in distance plus penalties, since the step began

    # By route. Each route has weights of its own, which rise while it is in violation.
    load_weight: Floats
    time_weight: Floats

    absent: int
    absentees: Ints
    gaps: int
    gap_anchors: Ints  # the node before each removed string

    # The legs that were replaced, oldest first.
    replaced: int
    tails: Ints
    heads: Ints


def new_draft(problem: Problem) -> Draft:
    stops = problem.customers + 1
    return Draft(
        load_weight=np.ones(problem.routes),
        time_weight=np.ones(problem.routes),
        absentees=np.zeros(stops),
        gap_anchors=np.zeros(stops),
        tails=np.zeros(3 * stops + 4),
        heads=np.zeros(3 * stops + 4),
    )


@inline
def violation(plan: Plan, draft: Draft, route: int) -> float:
    excess = max(plan.load[route] - plan.problem.capacity[route], 0.0)
    warp = plan.warp_before[route_end(plan.problem, route)]
    return draft.load_weight[route] * excess + draft.time_weight[route] * warp


@inline
def note_leg(plan: Plan, draft: Draft, tail: int) -> None:
    """Call before the leg that leaves `tail` is replaced or dropped."""
    draft.tails[draft.replaced], draft.heads[draft.replaced] = tail, plan.next[tail]
    draft.replaced += 1


@inline
def carry_forward(plan: Plan, node: int) -> None:
    """Update the times after `node`, as far as they change."""
    problem = plan.problem
    clock, warp = plan.departure[node], plan.warp_before[node]
    while True:
        arrival = clock + plan.leg_time[node]
        node = plan.next[node]
        warp += max(arrival - problem.due[node], 0.0)
        clock = min(max(arrival, problem.ready[node]), problem.due[node]) + problem.service[node]
        if clock == plan.departure[node] and warp == plan.warp_before[node]:
            return
        plan.departure[node], plan.warp_before[node] = clock, warp
        if not is_customer(problem, node):
            return


@inline
def carry_backward(plan: Plan, node: int) -> None:
    """Update the times before `node`, as far as they change."""
    problem = plan.problem
    latest, warp = plan.latest_arrival[node], plan.warp_after[node]
    node = plan.previous[node]
    while is_customer(problem, node):
        latest -= plan.leg_time[node] + problem.service[node]
        warp += max(problem.ready[node] - latest, 0.0)
        latest = min(max(latest, problem.ready[node]), problem.due[node])
        if latest == plan.latest_arrival[node] and warp == plan.warp_after[node]:
            return
        plan.latest_arrival[node], plan.warp_after[node] = latest, warp
        node = plan.previous[node]


@inline
def begin(draft: Draft) -> None:
    draft.change, draft.absent, draft.gaps, draft.replaced = 0.0, 0, 0, 0


@inline
def cut_string(plan: Plan, draft: Draft, first: int, length: int) -> int:
    """Remove `length` customers in a row, and return the node that followed them."""
    route, anchor = plan.route_of[first], plan.previous[first]
    mark_stale(plan, route)
    change = -violation(plan, draft, route) - plan.leg_distance[anchor]
    note_leg(plan, draft, anchor)
    stop = first
    for _ in range(length):
        note_leg(plan, draft, stop)
        change -= plan.leg_distance[stop]
        plan.load[route] -= plan.problem.demand[stop]
        plan.departure[stop], plan.latest_arrival[stop] = NEVER, -NEVER
        draft.absentees[draft.absent] = stop
        draft.absent += 1
        stop = plan.next[stop]
    connect(plan, anchor, stop)
    carry_forward(plan, anchor)
    carry_backward(plan, stop)
    draft.change += change + plan.leg_distance[anchor] + violation(plan, draft, route)
    draft.gap_anchors[draft.gaps] = anchor
    draft.gaps += 1
    return stop


@inline
def put_after(plan: Plan, draft: Draft, stop: int, anchor: int) -> None:
    route, following = plan.route_of[anchor], plan.next[anchor]
    mark_stale(plan, route)
    note_leg(plan, draft, anchor)
    connect(plan, stop, following)
    connect(plan, anchor, stop)
    plan.route_of[stop] = route
    plan.load[route] += plan.problem.demand[stop]
    carry_forward(plan, anchor)
    carry_backward(plan, following)


@inline
def _hand_over(plan: Plan, draft: Draft, anchor: int, first: int) -> None:
    """Make the stops from `first` on the tail of the anchor's route."""
    problem, route, giver = plan.problem, plan.route_of[anchor], plan.route_of[first]
    last, stop, load = anchor, first, 0.0
    if is_customer(problem, first):
        connect(plan, anchor, first)
        while is_customer(problem, stop):
            plan.route_of[stop] = route
            load += problem.demand[stop]
            last, stop = stop, plan.next[stop]
        plan.load[route] += load
        plan.load[giver] -= load
        note_leg(plan, draft, last)
    connect(plan, last, route_end(problem, route))


@inline
def cross_tails(plan: Plan, draft: Draft, first: int, second: int) -> None:
    """2-opt*: exchange all that follows two nodes on different routes."""
    for anchor in (first, second):
        mark_stale(plan, plan.route_of[anchor])
        note_leg(plan, draft, anchor)
        draft.change -= plan.leg_distance[anchor] + violation(plan, draft, plan.route_of[anchor])
    after_first, after_second = plan.next[first], plan.next[second]
    _hand_over(plan, draft, first, after_second)
    _hand_over(plan, draft, second, after_first)

    # A carry may stop early, so each route's end starts from its new tail's old totals.
    one = route_end(plan.problem, plan.route_of[first])
    other = route_end(plan.problem, plan.route_of[second])
    plan.departure[one], plan.departure[other] = plan.departure[other], plan.departure[one]
    plan.warp_before[one], plan.warp_before[other] = plan.warp_before[other], plan.warp_before[one]
    for anchor in (first, second):
        carry_forward(plan, anchor)
        carry_backward(plan, plan.next[anchor])
        draft.change += plan.leg_distance[anchor] + violation(plan, draft, plan.route_of[anchor])


@inline
def discard(plan: Plan, draft: Draft) -> None:
    for index in range(draft.replaced - 1, -1, -1):
        connect(plan, draft.tails[index], draft.heads[index])
    refresh(plan)
