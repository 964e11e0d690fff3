"""A planner's table in which stops come in pairs. One with no request is a plain delivery."""

import re
from contextlib import suppress

import numpy as np

from vrptw_pdptw.requests import check_pairing, extras_for
from vrptw_toolkit.plugin import InputError, Instance, Source, StopError, StopTable

_COLUMNS = {
    "request": "request requestid requestno pair pairid shipment shipmentid order orderno "
    "job jobid requestnumber requestref pairno pairnumber",
    "pickup": "pickup pickupid pickupindex pickupstop",
    "delivery": "delivery deliveryid deliveryindex deliverystop dropoff dropoffid",
}
_PICKUPS = {"pickup", "pick", "collection", "collect"}
_DELIVERIES = {"delivery", "deliver", "dropoff", "drop"}
_Pairs = list[tuple[int, int]]


class RequestTable:
    """A table of stops that a `request` column pairs, or `pickup` and `delivery` columns do."""

    def recognises(self, source: Source) -> bool:
        table = StopTable(source, _COLUMNS)
        if {"pickup", "delivery"} <= table.meanings:
            return True
        if not {"type", "request"} & table.meanings:
            return False
        with suppress(InputError):  # In a plain table, several headings may look like `request`.
            if "request" in table.meanings and _comes_in_pairs(table):
                return True
        return "type" in table.meanings and not _PICKUPS.isdisjoint(_types(StopTable(source)))

    def read(self, source: Source) -> Instance:
        table = StopTable(source, _COLUMNS, fleets=True)
        stops = table.instance(variant="pdptw")
        try:
            if "request" in table.meanings:
                extras = extras_for(_pairs_by_request(table, stops), stops.nodes)
            else:
                extras = _named_partners(table)
            demand = _signed(stops.demand, table.text("demand"), extras)
            loads = {unit: _signed(it, it, extras) for unit, it in stops.loads.items()}
            instance = stops.replace(extras=extras, demand=demand, loads=loads)
            check_pairing(instance)
        except StopError as error:
            raise table.error(error.node, error.cause) from None
        return instance


def _types(table: StopTable) -> list[str]:
    return [re.sub(r"[\W_]", "", cell.lower()) for cell in table.text("type")]


def _comes_in_pairs(table: StopTable) -> bool:
    """Whether something is unloaded, or each request has two types, in whatever words."""
    types: dict[str, list[str]] = {}
    for request, kind in zip(table.text("request")[1:], _types(table)[1:], strict=True):
        types.setdefault(request, []).append(kind)
    types.pop("", None)
    paired = bool(types) and all(len(both) == len(set(both)) == 2 for both in types.values())
    return paired or any(cell.startswith("-") for cell in table.text("demand"))


def _pairs_by_request(table: StopTable, stops: Instance) -> _Pairs:
    """A stop's type says which end it is, or else the sign of its demand does."""
    ends: dict[str, dict[str, int]] = {}
    loose: list[int] = []  # Deliveries from the depot, unless a request lacks one.
    for node, (request, kind) in enumerate(zip(table.text("request"), _types(table), strict=True)):
        if node and not request and kind in _PICKUPS:
            raise table.error(node, "it has no request, which a pickup needs")
        if node and not request and kind in _DELIVERIES:
            loose.append(node)
        if not (node and request):
            continue
        amount = next((it[node] for it in (stops.demand, *stops.loads.values()) if it[node]), 0)
        if kind not in _PICKUPS | _DELIVERIES and (kind or not amount):
            raise table.error(node, f"request {request}: the type must be pickup or delivery")
        end = "pickup" if kind in _PICKUPS or (not kind and amount > 0) else "delivery"
        if ends.setdefault(request, {}).setdefault(end, node) != node:
            raise table.error(node, f"request {request} already has a {end}")
    for request, found in ends.items():
        for end in {"pickup", "delivery"} - found.keys():
            if end == "delivery" and loose:
                raise table.error(loose[0], f"it has no request, and {request} has no delivery")
            raise table.error(min(found.values()), f"request {request} has no {end}")
    return [(found["pickup"], found["delivery"]) for found in ends.values()]


def _named_partners(table: StopTable) -> dict[str, np.ndarray]:
    """A pickup's `delivery` cell holds an id, and so does a delivery's `pickup` cell."""
    if not {"pickup", "delivery"} <= table.meanings:
        node = next(node for node, kind in enumerate(_types(table)) if kind in _PICKUPS)
        remedy = "pair them in a `request` column, which --column request=HEADING may name"
        raise table.error(node, f"a pickup needs its delivery: {remedy}")
    extras = {}
    for name in ("pickup", "delivery"):
        cells = table.text(name)
        partners = [_partner(table, cell) for cell in cells]
        for node in (node for node, partner in enumerate(partners) if partner is None):
            raise table.error(node, f"its request's {name}, '{cells[node]}', is no stop's id")
        extras[name] = np.array(partners, dtype=float)
    return extras


def _partner(table: StopTable, cell: str) -> int | None:
    """0 where the cell names nobody, and None where it names a stranger."""
    node = table.node(cell)
    return 0 if node is None and cell in ("", "0", "-") else node


def _signed(
    load: np.ndarray, cells: list[str] | np.ndarray, extras: dict[str, np.ndarray]
) -> np.ndarray:
    """A delivery's amount may have either sign, and either end may leave it to the other."""
    demand = load.copy()
    for delivery in np.flatnonzero(extras["pickup"]):
        pickup = int(extras["pickup"][delivery])
        if not cells[pickup]:
            demand[pickup] = abs(demand[delivery])
        demand[delivery] = -abs(demand[delivery if cells[delivery] else pickup])
    return demand
