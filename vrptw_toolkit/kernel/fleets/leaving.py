"""The tasks that a fleet's plan leaves out, and how a step gives them another chance."""

from vrptw_toolkit.kernel.asking import NOBODY
from vrptw_toolkit.kernel.compiler import helper, inline
from vrptw_toolkit.kernel.neighbours import neighbour
from vrptw_toolkit.kernel.pile import clear, pop, push
from vrptw_toolkit.kernel.plan import UNSERVED, Plan
from vrptw_toolkit.kernel.problem import route_start, task_of
from vrptw_toolkit.kernel.random import below, uniform
from vrptw_toolkit.kernel.step import Step, offer, removal_count

_SETTLING_CHANCE = 0.3  # for each served neighbour in turn, that the ruin is around it
_STRANGER_CHANCE = 0.3
_EAGER_CHANCE, _MOST_EAGER = 0.3, 10.0


@inline
def rank_of(plan: Plan) -> float:
    """What counts before the cost: the tasks left out, and then perhaps the vehicles."""
    return plan.forfeit * plan.problem.routes + plan.problem.fleet.counts_vehicles * plan.vehicles


@inline
def _is_wanted(plan: Plan, step: Step, task: int) -> bool:
    return plan.route_of[task] == UNSERVED and step.prizes[task] > 0


@helper
def list_left_out(plan: Plan, step: Step) -> None:
    clear(step.left_out)
    for task in range(1, plan.problem.customers + 1 if plan.served < plan.problem.customers else 0):
        if _is_wanted(plan, step, task):
            push(step.left_out, task)


@helper
def draw_left_out(plan: Plan, step: Step) -> int:
    """A random one, if there is any. The list is rid of served tasks as they are drawn."""
    pile = step.left_out
    while pile.count:
        index, last = below(plan.random, pile.count), pile.count - 1
        task = pile.items[index]
        if _is_wanted(plan, step, task):
            return task
        pile.items[index], pile.items[last] = pile.items[last], task
        pop(pile)
    return NOBODY


@helper
def served_near(plan: Plan, stop: int) -> int:
    """The customer itself, or else one near it, or else any. The plan must serve someone."""
    if plan.route_of[stop] != UNSERVED:
        return stop
    found = NOBODY
    for rank in range(plan.neighbours.count):
        near = neighbour(plan.neighbours, stop, rank)
        if plan.route_of[near] != UNSERVED:
            found = near
            if uniform(plan.random) < _SETTLING_CHANCE:
                break
    if found != NOBODY:
        return found
    route = plan.routes[below(plan.random, plan.vehicles)]
    found = route_start(plan.problem, route)
    for _ in range(1 + below(plan.random, plan.size[route])):
        found = plan.next[found]
    return found


@inline
def _offer(plan: Plan, step: Step, task: int) -> int:
    if task == NOBODY or not _is_wanted(plan, step, task) or step.offered[task] == step.serial:
        return 0
    step.offered[task] = step.serial
    offer(plan, step, task)
    step.change -= step.prizes[task]
    return 1


@helper
def offer_left_out(plan: Plan, step: Step, focus: int) -> None:
    """Those around a customer, and now and then a stranger."""
    step.serial += 1
    wanted = removal_count(plan, step)
    wanted -= _offer(plan, step, task_of(plan.problem, focus))
    for rank in range(plan.neighbours.count):
        if wanted <= 0:
            break
        near = neighbour(plan.neighbours, focus, rank)
        wanted -= _offer(plan, step, task_of(plan.problem, near))
    if uniform(plan.random) < _STRANGER_CHANCE:
        _offer(plan, step, draw_left_out(plan, step))
    # A cluster may pay for the way there, though none of its stops does.
    is_eager = uniform(plan.random) < _EAGER_CHANCE
    step.eagerness = _MOST_EAGER ** uniform(plan.random) if is_eager else 1.0
