"""The asynchronous schemes beside a slow, obvious model, in which a plan is only its rank."""

import copy
import random
from collections import deque

import numpy as np
import pytest

from support.islands import make_island
from support.problems import random_instance, random_routes
from vrptw_migration import immigration
from vrptw_toolkit.island.transport import LocalTransport
from vrptw_toolkit.plugin import by_cost

INSTANCE = random_instance(1, 12, ready=0, due=1e6, demand=0)
ISLANDS, SIZE, RELAYED, HUB = 4, 6, 3, 0


@pytest.fixture(scope="module")
def plans():
    island = make_island(INSTANCE)
    made = {island.individual(island.load(random_routes(seed, 12, 2))) for seed in range(600)}
    return sorted(made, key=by_cost)


def child(first, second):
    """Stands in for crossover: sometimes better than both parents, and sometimes worse."""
    return max(min(first, second) + (first * 7 + second * 3) % 9 - 3, 0)


def anyone(ranks):
    """Stands in for a random draw."""
    return sorted(ranks)[sum(ranks) % len(ranks)]


@pytest.fixture(autouse=True)
def _without_chance(monkeypatch, plans):
    rank = {plan: place for place, plan in enumerate(plans)}

    def draw(island, population):
        return population[[rank[plan] for plan in population].index(anyone(ranks(population)))]

    def ranks(population):
        return [rank[plan] for plan in population]

    def cross(island, *parents):
        return copy.copy(plans[child(*ranks(parents))])

    monkeypatch.setattr(immigration, "_anyone", draw)
    monkeypatch.setattr(immigration, "_child", cross)


class Model:
    def __init__(self, scheme, interval, populations):
        self.scheme, self.interval, self.populations = scheme, interval, populations
        self.generations, self.sent = [0] * ISLANDS, [None] * ISLANDS
        self.on_the_way, self.mail = ([[] for _ in range(ISLANDS)] for _ in range(2))
        self.pool, self.had = [], [set() for _ in range(ISLANDS)]

    def deliver(self, island):
        self.mail[island] += self.on_the_way[island]
        self.on_the_way[island] = []

    def migrate(self, island):
        is_round = self.generations[island] % self.interval == 0
        best = min(self.populations[island])
        if is_round and best != self.sent[island]:
            self.sent[island] = best
            target = self.target(island)
            (self.mail if target == island else self.on_the_way)[target].append((island, best))
        if island == HUB and self.scheme not in ("ring", "r-eax"):
            self.pool = sorted({*self.pool, *self.newest_from_each(HUB)})[:RELAYED]
            for other in range(1, ISLANDS):
                self.on_the_way[other] += [(HUB, plan) for plan in self.pool]
        if is_round:
            self.admit(island)
        self.generations[island] += 1

    def target(self, island):
        if self.scheme == "r-eax":
            drawn = np.random.default_rng([1, ISLANDS, self.generations[island]])
            order = drawn.permutation(ISLANDS).tolist()
            return order[(order.index(island) + 1) % ISLANDS]
        return (island + 1) % ISLANDS if self.scheme == "ring" else HUB

    def newest_from_each(self, island):
        mail, self.mail[island] = self.mail[island], []
        return sorted(dict(mail).values())

    def admit(self, island):
        population = self.populations[island]
        if self.scheme in ("ring", "r-eax"):
            for immigrant in self.newest_from_each(island):
                best = min(population)
                crossed = self.scheme == "r-eax" and best < immigrant not in population
                rival = child(best, immigrant) if crossed else immigrant
                population[population.index(best)] = min(best, rival)
            return
        pool = self.pool if island == HUB else sorted({plan for _, plan in self.mail[island]})
        replaceable = list(population)
        for immigrant in pool[:RELAYED]:
            if immigrant not in self.had[island] and immigrant not in population:
                old = max(replaceable) if self.scheme == "ks" else anyone(replaceable)
                new = child(old, immigrant) if self.scheme == "pool-eax" else immigrant
                was_best = old == min(replaceable)
                if new < old or (new > old and not was_best):
                    population[population.index(old)] = new
                    replaceable.remove(old)
                    replaceable += [new] if was_best else []
            self.had[island].add(immigrant)


class Late(LocalTransport):
    """Holds every letter back until its target's `deliver`."""

    def receive(self):
        return self.delivered.popleft() if self.delivered else None

    def deliver(self):
        self.delivered.extend(iter(super().receive, None))


class Archipelago:
    def __init__(self, scheme, interval, populations, plans, **parameters):
        self.plans, self.transports = plans, Late.connect(len(populations))
        self.populations = [[copy.copy(plans[rank]) for rank in ranks] for ranks in populations]
        settings = {"migration": {"name": scheme, "interval": interval, **parameters}}
        self.islands = [make_island(INSTANCE, settings, transport=end) for end in self.transports]
        for transport in self.transports:
            transport.delivered = deque()

    def migrate(self, number, *, deliver=True):
        if deliver:
            self.transports[number].deliver()
        island = self.islands[number]
        self.populations[number] = island.toolbox.migrate(self.populations[number])
        island.generation += 1

    def improve(self, number, rank):
        """As evolution would: the worst gives way."""
        kept = sorted(self.populations[number], key=by_cost)[:-1]
        self.populations[number] = [*kept, copy.copy(self.plans[rank])]

    def ranks(self, number):
        return sorted(map(self.plans.index, self.populations[number]))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("interval", [1, 3])
@pytest.mark.parametrize("scheme", ["ring", "r-eax", "ks", "pool", "pool-eax"])
def test_late_and_bunched_arrivals_are_handled_as_table_2_says(plans, scheme, interval, seed):
    chance = random.Random(seed)
    first = [chance.sample(range(500, 590), SIZE) for _ in range(ISLANDS)]
    sizes = {"share": RELAYED / SIZE} if "pool" in scheme else {}
    model = Model(scheme, interval, copy.deepcopy(first))
    real = Archipelago(scheme, interval, first, plans, **sizes)
    speeds = [chance.choice([1, 3, 9]) for _ in range(ISLANDS)]
    for step in range(150):
        (island,) = chance.choices(range(ISLANDS), speeds)
        if chance.random() < 0.6:
            rank = 500 - 3 * step - chance.randrange(40)
            real.improve(island, rank)
            model.populations[island] = [*sorted(model.populations[island])[:-1], rank]
        if deliver := chance.random() < 0.4:
            model.deliver(island)
        model.migrate(island)
        real.migrate(island, deliver=deliver)
        assert real.ranks(island) == sorted(model.populations[island]), step


@pytest.mark.parametrize("scheme", ["ring", "custom"])
def test_a_bunch_of_arrivals_replaces_only_the_best(plans, scheme):
    real = Archipelago(scheme, 1, [[20] * 5, [1, 10, 11, 12, 13]], plans)
    for rank in (5, 4, 3, 0):
        real.improve(0, rank)
        real.migrate(0)
    real.migrate(1)
    assert real.ranks(1) == [0, 10, 11, 12, 13]


def test_arrivals_from_several_islands_must_each_beat_the_best_so_far(plans):
    first = [[1, 10, 11, 12, 13], [5], [4], [3], [0]]
    real = Archipelago("custom", 1, first, plans, topology="star", relay=5)
    for island in (1, 2, 3, 4, 0):
        real.migrate(island)
    assert real.ranks(0) == [0, 10, 11, 12, 13]


def test_a_slow_island_gets_the_global_best_however_many_letters_follow_it(plans):
    real = Archipelago("ks", 1, [[0, 50, 51], [40, 52, 53], [60, 61, 62]], plans, immigrants=2)
    for rank in range(30, 20, -1):
        real.improve(1, rank)
        real.migrate(1, deliver=False)
        real.migrate(0)
    real.migrate(2)
    assert real.ranks(2) == [0, 21, 60]


@pytest.mark.parametrize("scheme", ["ks", "pool"])
def test_a_plan_that_just_misses_the_hubs_round_does_not_wait_for_the_next(plans, scheme):
    real = Archipelago(scheme, 20, [[50, 51], [0, 52], [60, 61]], plans)
    for _ in range(21):
        for island in (2, 0, 1):
            real.migrate(island)
    assert real.ranks(2)[0] == 0


def test_r_eax_does_not_send_an_unchanged_best_to_a_new_neighbour(plans):
    real = Archipelago("r-eax", 1, [[rank] for rank in range(5)], plans)
    for _ in range(10):
        real.migrate(0)
    assert real.islands[0].post._traffic["messages"] == 1


def test_a_letter_lost_with_the_run_is_sent_again_on_resuming(plans):
    stopped, resumed = (Archipelago("ring", 1, [[0], [9]], plans) for _ in range(2))
    stopped.migrate(0)
    resumed.islands[0].memory = stopped.islands[0].memory
    resumed.migrate(0)
    resumed.migrate(1)
    assert resumed.ranks(1) == [0]
