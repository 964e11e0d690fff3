"""Regret insertion (Potvin and Rousseau 1993)."""

import math

from vrptw_toolkit.plugin import (
    NOWHERE,
    UNSERVED,
    Plan,
    Step,
    find_place,
    no_place,
    put_back,
    room_left,
    shuffle,
)


def regret(plan: Plan, step: Step) -> None:
    """The task that would lose most by going to its second-best route is placed first."""
    absentees = step.absentees
    shuffle(plan.random, absentees, step.absent)
    for turn in range(step.absent):
        greatest, chosen, place = -math.inf, turn, no_place(0.0)
        for index in range(turn, step.absent):
            best = find_place(plan, step, absentees[index], room_left(step), UNSERVED)
            if best.anchor == NOWHERE:
                continue
            second = find_place(plan, step, absentees[index], math.inf, plan.route_of[best.anchor])
            if second.price - best.price > greatest:
                greatest, chosen, place = second.price - best.price, index, best
        absentees[turn], absentees[chosen] = absentees[chosen], absentees[turn]
        if not put_back(plan, step, absentees[turn], place):
            return
