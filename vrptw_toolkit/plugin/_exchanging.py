"""The heart of route exchange: some of one parent's routes, put whole into the other."""

import numpy as np

from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.compiler import inline, plain_kernel
from vrptw_toolkit.kernel.editing import insert_after, remove, spare_route
from vrptw_toolkit.kernel.individual import Individual
from vrptw_toolkit.kernel.neighbours import neighbour
from vrptw_toolkit.kernel.plan import UNSERVED, Plan
from vrptw_toolkit.kernel.problem import is_customer, route_start
from vrptw_toolkit.kernel.random import below
from vrptw_toolkit.kernel.struct import Ints, Struct
from vrptw_toolkit.kernel.totals import refresh
from vrptw_toolkit.kernel.undo import rollback


def exchange_routes(island: Island, donor: Individual, most: int) -> None:
    """Roll the island's plan back, and swap in up to `most` nearby routes of the donor.

    As many of its own give way. Their customers that the new routes lack are left unserved.
    """
    _transplant(island.plan, island.scratch(_new_graft), donor.tour, most)


class Graft(Struct):
    count: int
    donors: Ints  # where each chosen route starts in the second parent's tour
    start_of: Ints  # by customer: where its route starts in that tour
    overlap: Ints  # by route of the plan: its customers on the chosen routes


def _new_graft(island: Island) -> Graft:
    names = "donors", "start_of", "overlap"
    return Graft(**{name: np.zeros(island.instance.customers + 2) for name in names})


@inline
def _choose_donors(plan: Plan, graft: Graft, second: Ints, most: int) -> None:
    """The second parent's routes that pass nearest to a random customer."""
    start = 0
    for index in range(len(second)):
        graft.start_of[second[index]] = start
        start = start if second[index] else index + 1
    seed, wanted = 1 + below(plan.random, plan.problem.customers), 1 + below(plan.random, most)
    graft.donors[0], graft.count = graft.start_of[seed], 1
    for rank in range(plan.neighbours.count):
        start = graft.start_of[neighbour(plan.neighbours, seed, rank)]
        known = False
        for index in range(graft.count):
            known |= graft.donors[index] == start
        if not known and graft.count < wanted:
            graft.donors[graft.count] = start
            graft.count += 1


@inline
def _empty_most_overlapping(plan: Plan, graft: Graft) -> None:
    route = plan.routes[0]
    for index in range(plan.vehicles):
        if graft.overlap[plan.routes[index]] > graft.overlap[route]:
            route = plan.routes[index]
    graft.overlap[route] = -1
    start = route_start(plan.problem, route)
    while is_customer(plan.problem, plan.next[start]):
        remove(plan, plan.next[start])


@plain_kernel
def _transplant(plan: Plan, graft: Graft, second: Ints, most: int) -> None:
    rollback(plan)
    _choose_donors(plan, graft, second, most)
    for index in range(plan.vehicles):
        graft.overlap[plan.routes[index]] = 0
    for donor in range(graft.count):
        index = graft.donors[donor]
        while second[index]:
            graft.overlap[plan.route_of[second[index]]] += 1
            index += 1
    for _ in range(min(graft.count, plan.vehicles)):
        _empty_most_overlapping(plan, graft)
    refresh(plan)

    for donor in range(graft.count):
        index, anchor = graft.donors[donor], route_start(plan.problem, spare_route(plan))
        while second[index]:
            stop = int(second[index])
            if plan.route_of[stop] != UNSERVED:
                remove(plan, stop)
            insert_after(plan, stop, anchor)
            index, anchor = index + 1, stop
        refresh(plan)
