"""Requests as compiled code sees them."""

from vrptw_pdptw.requests import EXTRAS
from vrptw_toolkit.plugin import UNSERVED, Plan, extra, inline, insert_after, kernel, remove

_PICKUP, _DELIVERY = EXTRAS.index("pickup"), EXTRAS.index("delivery")


@inline
def delivery_of(plan: Plan, stop: int) -> int:
    """0 unless the stop is a pickup."""
    return int(extra(plan.problem, _DELIVERY, stop))


@inline
def request_of(plan: Plan, stop: int) -> int:
    """The stop's pickup, which may be the stop itself."""
    pickup = int(extra(plan.problem, _PICKUP, stop))
    return pickup if pickup else stop


@inline
def remove_request(plan: Plan, pickup: int) -> None:
    remove(plan, pickup)
    remove(plan, delivery_of(plan, pickup))


@inline
def insert_request(plan: Plan, pickup: int, pickup_anchor: int, delivery_anchor: int) -> None:
    """Put each stop after its anchor. The delivery's may be the pickup."""
    insert_after(plan, pickup, pickup_anchor)
    insert_after(plan, delivery_of(plan, pickup), delivery_anchor)


@kernel
def keeps_pairs(plan: Plan) -> bool:
    """Whether every request is on one route and in order, or else wholly unserved."""
    for pickup in range(1, plan.problem.customers + 1):
        delivery = delivery_of(plan, pickup)
        if not delivery:
            continue
        route = plan.route_of[pickup]
        if route != plan.route_of[delivery]:
            return False
        if route != UNSERVED and plan.position[pickup] > plan.position[delivery]:
            return False
    return True
