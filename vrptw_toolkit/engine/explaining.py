"""Why a run has no feasible plan, and why its best plan leaves stops out."""

from collections.abc import Mapping
from functools import cached_property
from itertools import chain, islice

from vrptw_toolkit.model.infeasibility import doubtful_stops, fleet_shortfall, impossible_stops
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.obstacles import obstacles_of
from vrptw_toolkit.model.omissions import Omissions
from vrptw_toolkit.model.solution import Solution
from vrptw_toolkit.model.stakes import Pairs, required_among
from vrptw_toolkit.model.variant import Variant
from vrptw_toolkit.registry.rules import day_judge, lone_violations

_MOST_HINTS = 5
_UNTRIED = "the run ended while its first plan was being built: allow more time"


class Explainer:
    def __init__(self, instance: Instance, variant: Variant, pairs: Pairs) -> None:
        self._instance, self._pairs = instance, pairs
        # A variant's proofs take one depot and required stops for granted.
        self._own_proofs = [] if instance.has_fleet else variant.impossible(instance)
        self._explained: Solution | None = None
        self._unserved: dict[int, str] = {}

    @cached_property
    def impossible(self) -> list[str]:
        """The proofs that make a search pointless."""
        return [*impossible_stops(self._instance, self._pairs), *self._own_proofs]

    @cached_property
    def proofs(self) -> list[str]:
        """All of them. A fleet that is too small still gets the nearest thing to a plan."""
        return [*self.impossible, *filter(None, [fleet_shortfall(self._instance, self._pairs)])]

    def faults(self, best: Solution, why: Mapping[int, str]) -> list[str]:
        """What a run excuses in its best plan: too many vehicles, or required stops left out."""
        instance = self._instance
        if best.vehicles > (instance.vehicles or best.vehicles):
            return [f"the smallest fleet found is {best.vehicles}, not {instance.vehicles}"]
        missed = required_among(instance, self._pairs, best.unserved)
        return [f"{instance.label(stop)} is left out: {why[stop]}" for stop in missed]

    def unserved(self, best: Solution, *, is_unfinished: bool) -> dict[int, str]:
        if not best.unserved:
            return {}
        if is_unfinished:
            obstacles = obstacles_of(self._instance, self._pairs)
            untried = dict.fromkeys(best.unserved, _UNTRIED)
            return untried | obstacles.hopeless(best.unserved, as_proof=False)
        if best is not self._explained:
            self._unserved = self._omissions.reasons(best.routes, best.unserved)
            self._explained = best
        return self._unserved

    def lack_of_plan(self, *, was_stopped: bool) -> list[str]:
        """For a run that has neither a plan nor a proof."""
        instance = self._instance
        which = "required stop" if instance.has_fleet else "stop"
        when = "the run was stopped" if was_stopped else "the time ran out"
        reasons = [f"no plan that serves every {which} was found before {when}"]
        if not self._pairs and not instance.has_fleet:
            hints = chain(lone_violations(instance), doubtful_stops(instance))
            reasons += islice(hints, _MOST_HINTS)
        return reasons

    @cached_property
    def _omissions(self) -> Omissions:
        return Omissions(self._instance, self._pairs, day_judge(self._instance))
