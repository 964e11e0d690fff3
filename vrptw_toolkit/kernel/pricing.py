"""Pricing a route that does not exist yet: a head, a few visits, then a tail.

trip = visit(plan, head(plan, anchor), stop)
penalty = finish(plan, trip, plan.next[anchor])
"""

from typing import NamedTuple

from vrptw_toolkit.kernel.compiler import inline
from vrptw_toolkit.kernel.editing import route_penalty
from vrptw_toolkit.kernel.plan import Plan
from vrptw_toolkit.kernel.problem import distance, travel_time


class Trip(NamedTuple):
    """A vehicle part of the way along a route, leaving `node` at `clock`."""

    route: int
    node: int
    clock: float
    warp: float
    load: float


@inline
def head(plan: Plan, node: int) -> Trip:
    """The node's present route, from its start to that node."""
    route = plan.route_of[node]
    return Trip(route, node, plan.departure[node], plan.warp_before[node], plan.load_before[node])


@inline
def visit(plan: Plan, trip: Trip, stop: int) -> Trip:
    """The trip, extended to one more customer."""
    problem = plan.problem
    arrival = trip.clock + travel_time(problem, trip.node, stop)
    start = min(max(arrival, problem.ready[stop]), problem.due[stop])
    warp = trip.warp + max(arrival - problem.due[stop], 0.0)
    load = trip.load + problem.demand[stop]
    return Trip(trip.route, stop, start + problem.service[stop], warp, load)


@inline
def visit_all(plan: Plan, trip: Trip, first: int, last: int) -> Trip:
    """The trip, extended along a present route from the customer `first` to `last`."""
    trip = visit(plan, trip, first)
    while trip.node != last:
        trip = visit(plan, trip, plan.next[trip.node])
    return trip


@inline
def finish(plan: Plan, trip: Trip, node: int) -> float:
    """The penalty of the trip followed by the node's present route, from that node on.

    It takes the load to be a sum, so it does not suit negative demands.
    """
    arrival = trip.clock + travel_time(plan.problem, trip.node, node)
    warp = trip.warp + plan.warp_after[node] + max(arrival - plan.latest_arrival[node], 0.0)
    tail_load = plan.load[plan.route_of[node]] - plan.load_before[plan.previous[node]]
    return route_penalty(plan, trip.route, trip.load + tail_load, warp)


@inline
def penalty_of(plan: Plan, node: int) -> float:
    """The present penalty of the node's route."""
    return plan.penalty[plan.route_of[node]]


@inline
def removal_distance(plan: Plan, stop: int) -> float:
    """The change in distance from taking a customer off its route."""
    before = plan.previous[stop]
    shortcut = distance(plan.problem, before, plan.next[stop])
    return shortcut - plan.leg_distance[before] - plan.leg_distance[stop]


@inline
def removal_penalty(plan: Plan, stop: int) -> float:
    """The change in penalty from taking a customer off its route."""
    return finish(plan, head(plan, plan.previous[stop]), plan.next[stop]) - penalty_of(plan, stop)


@inline
def insertion_distance(plan: Plan, stop: int, anchor: int) -> float:
    """The change in distance from putting a customer after `anchor`."""
    problem = plan.problem
    detour = distance(problem, anchor, stop) + distance(problem, stop, plan.next[anchor])
    return detour - plan.leg_distance[anchor]


@inline
def insertion_penalty(plan: Plan, stop: int, anchor: int) -> float:
    """The change in penalty from putting a customer after `anchor`, on another route."""
    trip = visit(plan, head(plan, anchor), stop)
    return finish(plan, trip, plan.next[anchor]) - penalty_of(plan, anchor)


@inline
def replacement_distance(plan: Plan, old: int, new: int) -> float:
    """The change in distance from visiting `new` in the place of `old`."""
    before = plan.previous[old]
    added = distance(plan.problem, before, new) + distance(plan.problem, new, plan.next[old])
    return added - plan.leg_distance[before] - plan.leg_distance[old]
