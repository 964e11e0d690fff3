"""Requests as an instance holds them: in two extras, as in Li and Lim's files.

`pickup` gives each delivery the node of its pickup, and `delivery` gives each pickup the node
of its delivery. All else is 0. A delivery's demand, like each further load, is minus its
pickup's. A stop in no request is a plain delivery.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from vrptw_toolkit.plugin import Instance, StopError

EXTRAS = "pickup", "delivery"


def extras_for(pairs: Iterable[tuple[int, int]], nodes: int) -> dict[str, np.ndarray]:
    extras = {name: np.zeros(nodes) for name in EXTRAS}
    for pickup, delivery in pairs:
        extras["pickup"][delivery], extras["delivery"][pickup] = pickup, delivery
    return extras


def requests_of(instance: Instance) -> list[tuple[int, int]]:
    """Each (pickup, delivery) of a valid instance."""
    deliveries = instance.extras["delivery"].astype(int)
    pickups = np.flatnonzero(deliveries)
    return list(zip(pickups.tolist(), deliveries[pickups].tolist(), strict=True))


def request_label(instance: Instance, pickup: int, delivery: int) -> str:
    return f"the request from {instance.label(pickup)} to {instance.label(delivery)}"


def check_pairing(instance: Instance) -> None:
    """Raise a `StopError` at the first stop that is neither plain nor half of a sound request."""
    columns = {name: instance.extras[name].tolist() for name in EXTRAS}
    partners = {partner for column in columns.values() for partner in column}
    for check in (partial(_naming_fault, partners), _matching_fault):
        for node in range(instance.nodes):
            if fault := check(instance, columns, node):
                raise StopError(node, instance.label(node), fault)


def _naming_fault(
    partners: set[float], instance: Instance, columns: dict[str, list[float]], node: int
) -> str | None:
    named = {name: column[node] for name, column in columns.items() if column[node]}
    if not 0 < node <= instance.customers:
        return "it cannot be part of a request" if named else None
    if not named:
        is_unloaded = any(load[node] < 0 for load in _loads(instance).values())
        is_half = is_unloaded or node in partners
        return "it is in no request: it names neither a pickup nor a delivery" if is_half else None
    if len(named) > 1:
        return "it names both a pickup and a delivery, but can be only one end of its request"
    ((name, partner),) = named.items()
    if partner == node or not (partner.is_integer() and 1 <= partner <= instance.customers):
        return f"its request's {name}, {partner:g}, is not another stop"
    return None


def _matching_fault(instance: Instance, columns: dict[str, list[float]], node: int) -> str | None:
    if not any(column[node] for column in columns.values()):
        return None
    own, other = EXTRAS if columns["delivery"][node] else EXTRAS[::-1]
    partner = int(columns[other][node])
    pickup, delivery = (node, partner) if own == "pickup" else (partner, node)
    if (answer := int(columns[own][partner])) != node:
        named = instance.label(answer) if answer else "no stop"
        fault: str | None = f"is broken: {instance.label(partner)} names {named} as its {own}"
    else:
        fault = _load_fault(instance, pickup, delivery)
    return fault and f"{request_label(instance, pickup, delivery)} {fault}"


def _load_fault(instance: Instance, pickup: int, delivery: int) -> str | None:
    for unit, load in _loads(instance).items():
        loaded, unloaded = load[pickup], -load[delivery]
        picks_up = f"picks up {loaded:.10g} {unit}".strip()
        if loaded < 0:
            return f"{picks_up}, which is negative"
        if loaded != unloaded:
            return f"{picks_up}, but delivers {unloaded + 0:.10g}"
    return None


def _loads(instance: Instance) -> dict[str, np.ndarray]:
    return {instance.load_unit: instance.demand, **instance.loads}
