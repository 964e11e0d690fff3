"""What keeps a fleet's vehicles from a stop, whatever else is on their routes.

Alike kinds share one answer, each is worked out only when it is asked for, and little is kept.
"""

from collections.abc import Hashable, Sequence
from weakref import WeakKeyDictionary, proxy

import numpy as np
from numpy.typing import NDArray

from vrptw_toolkit.model.fleet import Kind, kinds_of
from vrptw_toolkit.model.hurdles import Hurdle, Hurdles
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.roads import are_straight
from vrptw_toolkit.model.stakes import Pairs
from vrptw_toolkit.model.wording import amount_text, listing

_Flags = NDArray[np.bool_]
# No hurdle reads these. An id matters only where a stop names it.
_IRRELEVANT = "id", "count", "columns", "details"
_known: WeakKeyDictionary[Instance, "Obstacles"] = WeakKeyDictionary()


def obstacles_of(instance: Instance, pairs: Pairs) -> "Obstacles":
    """One for all in a process: the proofs, an island's pruning, and the reasons for omissions."""
    if instance not in _known or _known[instance].pairs != list(pairs):
        _known[instance] = Obstacles(proxy(instance), kinds_of(instance), pairs)
    return _known[instance]


class Obstacles:
    """With `as_proof`, an answer allows for detours that beat the direct legs."""

    def __init__(self, instance: Instance, kinds: Sequence[Kind], pairs: Pairs) -> None:
        self.instance, self.pairs = instance, list(pairs)
        self._hurdles = Hurdles(instance, kinds[0].places, pairs)
        named = {name for names in instance.only_vehicles or () for name in names}
        firsts: dict[Hashable, Kind] = {}
        self._model = {kind: firsts.setdefault(_traits(kind, named), kind) for kind in kinds}
        self._counts = dict.fromkeys(firsts.values(), 0)  # of the vehicles like each
        for kind, model in self._model.items():
            self._counts[model] += kind.vehicle.count
        self._reach: dict[tuple[Kind, bool], _Flags] = {}

    def reach(self, kind: Kind, *, as_proof: bool) -> _Flags:
        """By node, whether the kind passes every hurdle. It is true at the depots."""
        model = self._model[kind]
        key = model, as_proof and not are_straight(model)
        if key not in self._reach:
            passes = np.zeros(self.instance.nodes, dtype=bool)
            if model.vehicle.count:
                hurdles, cleared = self._hurdles.of(model, as_proof=as_proof)
                passes = cleared == len(hurdles)
            passes &= passes[self._hurdles.partner]
            passes[self.instance.depot_nodes] = True
            self._reach[key] = passes
        return self._reach[key]

    def can_serve(self) -> _Flags:
        """By kind and node, as a proof."""
        return np.array([self.reach(kind, as_proof=True) for kind in self._model])

    def able_vehicles(self, stops: Sequence[int]) -> NDArray[np.int64]:
        """How many could take each stop, by the direct legs."""
        nodes, able = np.array(stops, dtype=np.int64), np.zeros(len(stops), dtype=np.int64)
        for model, count in self._counts.items():
            able += count * self.reach(model, as_proof=False)[nodes]
        return able

    def hopeless(self, stops: Sequence[int], *, as_proof: bool) -> dict[int, str]:
        """Those that no vehicle can serve, each with the figures of the one that comes closest."""
        nodes = np.array(stops, dtype=np.int64)
        for model in self._counts:
            if not len(nodes := nodes[~self.reach(model, as_proof=as_proof)[nodes]]):
                return {}
        partners = self._hurdles.partner[nodes]
        best = np.full((len(nodes), 6), np.inf)
        least_stage = np.full(len(nodes), np.inf)
        models = [model for model, count in self._counts.items() if count]
        for number, model in enumerate(models):
            hurdles, cleared = self._hurdles.of(model, as_proof=as_proof)
            own = _failures(hurdles, cleared, nodes, partners, number)
            least_stage = np.minimum(least_stage, -own[:, 0])
            is_closer = _precedes(own, best)
            best[is_closer] = own[is_closer]
        rows = zip(nodes.tolist(), best.tolist(), least_stage.tolist(), strict=True)
        reasons = {}
        for stop, (minus_stage, _, end, needed, allowed, model_number), least in rows:
            hurdle, kind, node = hurdles[int(-minus_stage)], models[int(model_number)], int(end)
            text = self._wording(hurdle, kind, node, needed, allowed, -minus_stage == least)
            if node != stop:
                text = f"it goes with {self.instance.label(node)}, which none can serve: {text}"
            reasons[stop] = text
        return reasons

    def _wording(
        self, hurdle: Hurdle, kind: Kind, node: int, needed: float, allowed: float, stops_all: bool
    ) -> str:
        instance, unit = self.instance, hurdle.unit
        return hurdle.wording.format(
            needed=instance.show_time(needed) if unit is None else amount_text(needed, unit),
            allowed=instance.show_time(allowed) if unit is None else amount_text(allowed, unit),
            vehicle=kind.vehicle.id,
            any="vehicle" if stops_all else "suitable vehicle",
            skills=listing(instance.skills[node]) if instance.skills else "",
            only=listing(instance.only_vehicles[node], "or") if instance.only_vehicles else "",
        )


def _traits(kind: Kind, named: set[str]) -> Hashable:
    vehicle = kind.vehicle
    traits = [
        value
        for key, value in vars(vehicle).items()
        if key not in _IRRELEVANT and not key.endswith("_cost")
    ]
    return repr(traits), bool(vehicle.count), str(vehicle.id) in named and str(vehicle.id)


def _failures(
    hurdles: Sequence[Hurdle],
    cleared: NDArray[np.int64],
    stops: NDArray[np.int64],
    partners: NDArray[np.int64],
    number: int,
) -> NDArray[np.float64]:
    """A row for each stop, which sorts before that of a kind that comes less close.

    It has minus the hurdles cleared, the shortfall, the end of the request that fails, what that
    needs, what is allowed, and the kind's `number`.
    """
    ends = np.where(cleared[partners] < cleared[stops], partners, stops)
    stages, figures = cleared[ends], np.empty((2, len(stops)))
    for stage in np.unique(stages).tolist():
        for row, values in zip(figures, hurdles[stage][1:3], strict=True):
            row[stages == stage] = np.broadcast_to(values, len(cleared))[ends[stages == stage]]
    needed, allowed = figures
    return np.column_stack([-stages, needed - allowed, ends, *figures, np.full(len(ends), number)])


def _precedes(rows: NDArray[np.float64], others: NDArray[np.float64]) -> _Flags:
    """Row by row, in the order of tuples."""
    deciding = np.arange(len(rows)), (rows != others).argmax(axis=1)
    return rows[deciding] < others[deciding]
