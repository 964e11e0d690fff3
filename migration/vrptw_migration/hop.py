"""Lines 20 and 21 of Algorithm 1: the letters of one hop, as one island sees them.

A letter goes only if something in it is new, but then holds all that its sender has to
offer. So whichever letters a slow reader misses, the last one makes up for them.
"""

from typing import Any
from zlib import crc32

from vrptw_toolkit.plugin import Individual, Island, by_cost

Arrivals = list[tuple[int, Individual]]  # each with the island that sent it


class Hop:
    def __init__(
        self, island: Island, topic: str, edges: list[tuple[int, int]], state: dict[str, Any]
    ) -> None:
        self._island, self._topic, own = island, topic, island.number
        self._targets = [target for source, target in edges if source == own != target]
        self._sources = [source for source, target in edges if target == own != source]
        self._includes_itself = any(source == own == target for source, target in edges)
        self._read = state.setdefault(f"read {topic}", {})
        # A checkpoint does not hold letters on their way, so a resumed island sends again.
        self._sent = state if island.post.synchronous else island.scratch(_unsaved)

    def send(self, plans: list[Individual]) -> None:
        key, post = f"sent {self._topic}", self._island.post
        offer = [_signature(plan) for plan in plans]
        is_news = not set(offer) <= set(self._sent.get(key, []))
        if self._targets:
            self._sent[key] = offer
        if is_news or post.synchronous:  # An island in step waits for a letter, even empty.
            for target in self._targets:
                post.send(target, self._topic, plans if is_news else [])

    def receive(self, own: list[Individual]) -> Arrivals:
        """What is new. An island that is its own target gets `own`, without a letter."""
        letters = {self._island.number: [own]} if self._includes_itself else {}
        for letter in self._island.post.receive(self._topic, self._sources):
            letters.setdefault(letter.source, []).append(letter.individuals)
        arrivals: Arrivals = []
        for source, bunch in letters.items():
            if offer := _as_one_letter(bunch):
                known = self._read.get(str(source), [])
                arrivals += [(source, plan) for plan in offer if _signature(plan) not in known]
                self._read[str(source)] = [_signature(plan) for plan in offer]
        return arrivals


def _as_one_letter(bunch: list[list[Individual]]) -> list[Individual]:
    """Letters that came together bring their best, and no more immigrants than one would."""
    plans = dict.fromkeys(plan for letter in bunch for plan in letter)
    return sorted(plans, key=by_cost)[: max(map(len, bunch))]


def _unsaved(island: Island) -> dict[str, Any]:
    return {}


def _signature(individual: Individual) -> int:
    return crc32(individual.tour.tobytes())
