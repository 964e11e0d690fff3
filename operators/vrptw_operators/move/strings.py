"""The general forms of out-relocate and out-exchange: short strings in place of one stop."""

from typing import Annotated

from vrptw_toolkit.plugin import (
    About,
    Move,
    Plan,
    distance,
    finish,
    head,
    inline,
    is_customer,
    link,
    penalty_of,
    supports,
    touch,
    visit_all,
)


@inline
def _last(plan: Plan, first: int, length: int) -> int:
    """The end of the string that starts at `first`, or a route's end if it does not fit."""
    for _ in range(length - 1):
        if is_customer(plan.problem, first):
            first = plan.next[first]
    return first


@inline
def _relocation(plan: Plan, stop: int, other: int, form: int) -> tuple[int, int]:
    """The string's last stop, and the node that the string is to follow."""
    return _last(plan, stop, 2 + form // 2), other if form % 2 else plan.previous[other]


@supports("vrptw")
class StringRelocate(Move):
    """Or-opt: two or three customers in a row move to another route."""

    forms = 4

    @staticmethod
    def applies(
        plan: Plan,
        stop: int,
        other: int,
        form: int,
        *,
        longest: Annotated[int, About("The most customers moved.", low=2, high=3)] = 3,
    ) -> bool:
        last, _ = _relocation(plan, stop, other, form)
        fits = 2 + form // 2 <= longest and is_customer(plan.problem, last)
        return fits and plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        problem, leg, before = plan.problem, plan.leg_distance, plan.previous[stop]
        last, anchor = _relocation(plan, stop, other, form)
        added = distance(problem, anchor, stop) + distance(problem, last, plan.next[anchor])
        added += distance(problem, before, plan.next[last])
        return added - leg[before] - leg[last] - leg[anchor]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        last, anchor = _relocation(plan, stop, other, form)
        penalty = finish(plan, head(plan, plan.previous[stop]), plan.next[last])
        penalty += finish(plan, visit_all(plan, head(plan, anchor), stop, last), plan.next[anchor])
        return penalty - penalty_of(plan, stop) - penalty_of(plan, other)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        last, anchor = _relocation(plan, stop, other, form)
        touch(plan, plan.route_of[stop])
        touch(plan, plan.route_of[other])
        link(plan, plan.previous[stop], plan.next[last])
        link(plan, last, plan.next[anchor])
        link(plan, anchor, stop)


@inline
def _exchange(plan: Plan, stop: int, other: int, form: int) -> tuple[int, int, int]:
    """The last of our string, and the first and last of theirs, which follows `other`."""
    theirs = plan.next[other]
    return _last(plan, stop, 1 + form % 2), theirs, _last(plan, theirs, 1 + form // 2)


@supports("vrptw")
class CrossExchange(Move):
    """One or two customers change places with the one or two that follow a neighbour."""

    forms = 4

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        last, _, their_last = _exchange(plan, stop, other, form)
        fit = is_customer(plan.problem, last) and is_customer(plan.problem, their_last)
        return fit and plan.route_of[stop] != plan.route_of[other]

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        problem, leg, before = plan.problem, plan.leg_distance, plan.previous[stop]
        last, theirs, their_last = _exchange(plan, stop, other, form)
        added = distance(problem, other, stop) + distance(problem, last, plan.next[their_last])
        added += distance(problem, before, theirs) + distance(problem, their_last, plan.next[last])
        return added - leg[before] - leg[last] - leg[other] - leg[their_last]

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        last, theirs, their_last = _exchange(plan, stop, other, form)
        here = visit_all(plan, head(plan, plan.previous[stop]), theirs, their_last)
        there = visit_all(plan, head(plan, other), stop, last)
        penalty = finish(plan, here, plan.next[last]) + finish(plan, there, plan.next[their_last])
        return penalty - penalty_of(plan, stop) - penalty_of(plan, other)

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        last, theirs, their_last = _exchange(plan, stop, other, form)
        after, their_after = plan.next[last], plan.next[their_last]
        touch(plan, plan.route_of[stop])
        touch(plan, plan.route_of[other])
        link(plan, plan.previous[stop], theirs)
        link(plan, their_last, after)
        link(plan, other, stop)
        link(plan, last, their_after)
