"""A stranger's package, whose plugins misbehave in one way each."""

import time

from vrptw_toolkit.plugin import Move, relocate, remove


def raises_on_one(island, population):
    if island.number == 1 and island.generation == 3:
        raise ZeroDivisionError("no luck")
    time.sleep(0.01)
    return population


def never_returns(island, population):
    while island.number == island.count - 1:
        time.sleep(1)
    return population


def slow(island, population):
    time.sleep(0.25)
    return population


def bulky(island, population):
    note = "x" * 3_000_000
    island.post.send(1 - island.number, "bulk", population, note)
    (letter,) = island.post.receive("bulk", [1 - island.number])
    assert letter.note == note
    assert len(letter.individuals) == len(population)
    return population


def forger(island, population):
    class Forgery:
        tour = population[0].tour[1:]

    island.post.send(0, "forged", [Forgery] if island.number else [])
    island.post.receive("forged", [])
    return population


def backwards(islands, random):
    return [[(island, (island - 1) % islands) for island in range(islands)]]


def wrong_shape(population):
    return []


def no_pairs(island, population):
    return population


def loses_a_stop(island, plan):
    remove(plan, 1)


class Boaster(Move):
    @staticmethod
    def applies(plan, stop, other, form):
        return True

    @staticmethod
    def distance_change(plan, stop, other, form):
        return -1000.0

    @staticmethod
    def penalty_change(plan, stop, other, form):
        return 0.0

    @staticmethod
    def apply(plan, stop, other, form):
        relocate(plan, stop, other)


class Untypable(Boaster):
    @staticmethod
    def applies(plan, stop, other, form):
        return plan.no_such_field > 0


class HalfAMove(Move):
    applies = Boaster.applies


class Grabby:
    def recognises(self, source):
        raise OSError("cannot decide")

    def read(self, source):
        raise NotImplementedError
