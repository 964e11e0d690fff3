"""Requests as compiled code sees them."""

from vrptw_toolkit.plugin import UNSERVED, Plan, kernel


@kernel
def keeps_pairs(plan: Plan) -> bool:
    """Whether every request is on one route and in order, or else wholly unserved."""
    for pickup in range(1, plan.problem.customers + 1):
        delivery = plan.problem.partner[pickup]
        if delivery <= 0:
            continue
        route = plan.route_of[pickup]
        if route != plan.route_of[delivery]:
            return False
        if route != UNSERVED and plan.position[pickup] > plan.position[delivery]:
            return False
    return True
