"""Random removal."""

from vrptw_toolkit.plugin import Plan, Step, below, removal_count, take_out


def at_random(plan: Plan, step: Step) -> None:
    """Customers drawn from the whole plan."""
    take_out(plan, step, step.seed)
    for _ in range(removal_count(plan, step) - 1):
        take_out(plan, step, 1 + below(plan.random, plan.problem.customers))
