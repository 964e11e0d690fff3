"""Random instances and plans, and the slow, obvious way to price them."""

import itertools
import math

import numpy as np

import vrptw_toolkit as vt


def random_instance(seed, customers=12, *, asymmetric=True, **changes):
    """Asymmetric instances break the triangle inequality, and time differs from distance."""
    random = np.random.default_rng(seed)
    nodes = customers + 1
    ready = random.uniform(0, 200, nodes)
    due = ready + random.uniform(45, 150, nodes)
    ready[0], due[0] = 0, 450
    if asymmetric:
        travel = {
            "distances": random.uniform(1, 60, (nodes, nodes)),
            "travel_times": random.uniform(1, 45, (nodes, nodes)),
        }
    else:
        travel = {"coordinates": random.uniform(0, 30, (nodes, 2))}
    data = {
        "demand": [0, *random.integers(1, 10, customers)],
        "ready": ready,
        "due": due,
        "service": [0, *random.uniform(0, 15, customers)],
        "capacity": 25,
    }
    return vt.Instance(**travel | data | changes)


def random_routes(seed, customers, vehicles):
    random = np.random.default_rng(seed)
    cuts = np.sort(random.choice(np.arange(1, customers), vehicles - 1, replace=False))
    return [part.tolist() for part in np.split(random.permutation(customers) + 1, cuts)]


def arcs(routes):
    return [arc for route in routes for arc in itertools.pairwise([0, *route, 0])]


def length(instance, routes):
    return sum(float(instance.distance(*arc)) for arc in arcs(routes))


def penalty(instance, routes):
    """Excess load plus time warp, by driving every route."""
    total = 0.0
    for route in routes:
        total += max(instance.demand[route].sum() - instance.capacity, 0)
        clock = instance.ready[0]
        for here, there in arcs([route]):
            clock += instance.service[here] + instance.travel_time(here, there)
            total += max(clock - instance.due[there], 0)
            clock = min(max(clock, instance.ready[there]), instance.due[there])
    return float(total)


def optimum(instance):
    """The best (vehicles, distance), by trying every order of every subset."""
    customers = range(1, instance.customers + 1)
    best = {frozenset(): (0, 0.0)}
    shortest = {}

    def rank(score):
        return instance.counted_vehicles(score[0]), score[1]

    for size in customers:
        for subset in map(frozenset, itertools.combinations(customers, size)):
            if instance.demand[list(subset)].sum() <= instance.capacity:
                orders = [list(order) for order in itertools.permutations(subset)]
                feasible = [order for order in orders if penalty(instance, [order]) < 1e-9]
                if feasible:
                    shortest[subset] = min(length(instance, [order]) for order in feasible)
            options = [
                (best[subset - route][0] + 1, best[subset - route][1] + distance)
                for route, distance in shortest.items()
                if route <= subset and min(subset) in route
            ]
            best[subset] = min(options, key=rank, default=(99, math.inf))
    return best[frozenset(customers)]


def sparse_roads(seed, customers, vehicles, *, open_share, slow=math.inf, requests=False):
    """Few usable roads, among which one plan of that many routes is planted."""
    random = np.random.default_rng(seed)
    nodes, step = customers + 1, 2 if requests else 1
    routes = [
        random.permutation([part[0] * step + 1 + at for at in range(len(part) * step)]).tolist()
        for part in np.array_split(np.arange(customers // step), vehicles)
    ]
    usable = random.random((nodes, nodes)) < open_share
    usable[tuple(np.transpose(arcs(routes)))] = True
    legs = np.where(usable, random.integers(5, 40, (nodes, nodes)), slow)
    due = 40 * (max(map(len, routes)) + 1)
    demand = np.array([0, *random.integers(1, 10, customers)])
    more = {"capacity": max(demand[route].sum() for route in routes)}
    if requests:
        extras = {"pickup": np.zeros(nodes), "delivery": np.zeros(nodes)}
        for route in routes:
            for pair in np.sort(route).reshape(-1, 2).tolist():
                pickup, delivery = sorted(pair, key=route.index)
                extras["pickup"][delivery], extras["delivery"][pickup] = pickup, delivery
                demand[delivery] = -demand[pickup]
        peak = max(demand[route].cumsum().max() for route in routes)
        more = {"variant": "pdptw", "extras": extras, "capacity": peak}
    return vt.Instance(distances=legs, due=due, demand=demand, vehicles=vehicles, **more)
