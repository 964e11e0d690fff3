"""Requests as an instance holds them: in two extras, as in Li and Lim's files.

`pickup` gives each delivery the node of its pickup, and `delivery` gives each pickup the node
of its delivery. All else is 0. A delivery's demand is minus its pickup's. A stop in no request
is a plain delivery.
"""

from collections.abc import Iterable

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
    for check in (_naming_fault, _matching_fault):
        for node in range(instance.customers + 1):
            if fault := check(instance, columns, node):
                raise StopError(node, instance.label(node), fault)


def _naming_fault(instance: Instance, columns: dict[str, list[float]], node: int) -> str | None:
    named = {name: column[node] for name, column in columns.items() if column[node]}
    if node == 0:
        return "it cannot be part of a request" if named else None
    if not named:
        is_half = instance.demand[node] < 0 or any(node in column for column in columns.values())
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
    loaded, unloaded = instance.demand[pickup], -instance.demand[delivery]
    if (answer := int(columns[own][partner])) != node:
        named = instance.label(answer) if answer else "no stop"
        fault = f"is broken: {instance.label(partner)} names {named} as its {own}"
    elif loaded < 0:
        fault = f"picks up {loaded:.10g}, which is negative"
    elif loaded != unloaded:
        fault = f"picks up {loaded:.10g}, but delivers {unloaded + 0:.10g}"
    else:
        return None
    return f"{request_label(instance, pickup, delivery)} {fault}"
