"""Lines 19 to 22 of Algorithm 1: one round of any scheme."""

from dataclasses import dataclass
from typing import Any
from zlib import crc32

import numpy as np

from vrptw_toolkit.plugin import Emigration, Immigration, Individual, Island, Topology, by_cost

Population = list[Individual]
_Arrivals = list[tuple[int, Individual]]  # each with the island that sent it


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """A topology and two policies. On a later hop, an island passes on its `relay` best."""

    name: str
    topology: Topology
    emigration: Emigration
    immigration: Immigration
    relay: int = 1

    def every(self, interval: int, island: Island, population: Population) -> Population:
        """Line 18: run a round if it is time to."""
        return population if island.generation % interval else self.run(island, population)

    def run(self, island: Island, population: Population) -> Population:
        state = island.memory.setdefault(f"{self.name} exchange", {"islands": island.count})
        if state["islands"] != island.count:  # resumed on other islands
            state.clear()
            state["islands"] = island.count
        # Every island draws the same ring from the run's seed, so the master need not send it.
        shared_random = np.random.default_rng([island.seed, island.count, island.generation])
        outgoing = self.emigration(island, population)
        arrivals: _Arrivals = []
        for hop, edges in enumerate(self.topology(island.count, shared_random)):
            if hop:
                outgoing = self._pooled(island, state, hop, arrivals)
            arrivals = self._trade(island, state, hop, edges, outgoing)
        return self._settle(island, population, arrivals)

    def _pooled(
        self, island: Island, state: dict[str, Any], hop: int, arrivals: _Arrivals
    ) -> Population:
        """The best distinct plans that have ever reached this island on the hop before."""
        earlier = [island.adopt(tour) for tour in state.get(f"pool {hop}", [])]
        pool = dict.fromkeys(earlier + [migrant for _, migrant in arrivals])
        best = sorted(pool, key=by_cost)[: self.relay]
        state[f"pool {hop}"] = [individual.tour for individual in best]
        return best

    def _trade(
        self,
        island: Island,
        state: dict[str, Any],
        hop: int,
        edges: list[tuple[int, int]],
        outgoing: Population,
    ) -> _Arrivals:
        """Send each target what it has not had from us last time, and take what has come."""
        topic, post, own = f"{self.name} {hop}", island.post, island.number
        arrivals: _Arrivals = []
        for target in (target for source, target in edges if source == own):
            sent_before = state.get(f"sent {hop} {target}", [])
            news = [migrant for migrant in outgoing if _signature(migrant) not in sent_before]
            state[f"sent {hop} {target}"] = [_signature(migrant) for migrant in outgoing]
            if target == own:
                arrivals += [(own, migrant) for migrant in news]
            elif news or post.synchronous:  # An island in step waits for a letter, even empty.
                post.send(target, topic, news)
        sources = [source for source, target in edges if target == own and source != own]
        for letter in post.receive(topic, sources):
            arrivals += [(letter.source, migrant) for migrant in letter.individuals]
        return arrivals

    def _settle(self, island: Island, population: Population, arrivals: _Arrivals) -> Population:
        """Hand immigrants to the policy, best first. None can displace an earlier one."""
        natives, newcomers = population, list[Individual]()
        for source, migrant in sorted(arrivals, key=lambda arrival: arrival[1].cost):
            admitted = []
            if natives and migrant not in natives and migrant not in newcomers:
                before = {id(native): native for native in natives}
                after = self.immigration(island, list(natives), migrant)
                natives = [member for member in after if id(member) in before]
                admitted = [member for member in after if id(member) not in before]
            newcomers += admitted
            island.record_migrant(source, migrant, kept=bool(admitted))
        return natives + newcomers


def _signature(individual: Individual) -> int:
    return crc32(individual.tour.tobytes())
