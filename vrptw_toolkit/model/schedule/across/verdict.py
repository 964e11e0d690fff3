"""What the rules across routes make of a plan: its holds, its violations and their prices."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from vrptw_toolkit.model.coercion.arrays import TOLERANCE
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.schedule.across.postponing import postponed
from vrptw_toolkit.model.schedule.across.waits import HeldPlan, Holds, PlanRule
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.wording import listing

_MOST_NAMED = 4
_NOISE = 1e-10  # of an answer, from sums that are taken in another order


@dataclass(frozen=True)
class AcrossVerdict:
    violations: list[str] = field(default_factory=list)
    unmet_needs: list[str] = field(default_factory=list)  # which are violations too
    charge: float = 0.0
    plan: HeldPlan | None = None  # if it has a schedule

    @property
    def holds(self) -> Holds:
        return self.plan.holds if self.plan else {}

    def holds_as_printed(self) -> Holds:
        """If a rule would object to leaving late, the times that it reads are pinned too."""
        if not (plan := self.plan):
            return {}
        plan = plan.copy()
        plan.view._asked = {}
        answers, read = plan.answers(), [*plan.view._asked]
        plan.view._show({n: plan.drive(n, depart="late") for n in plan.days}, as_printed=True)
        for (rule, checked, _), (_, amount, _) in zip(answers, plan.answers(), strict=True):
            most = checked if rule.is_priced else max(checked, TOLERANCE)
            if amount > most + _NOISE * max(abs(most), 1.0):
                break
        else:
            return plan.holds
        for number, stop in read:
            plan.holds[number] = {stop: -math.inf, **plan.holds.get(number, {})}
        return plan.holds


def judge_across(
    instance: Instance, routes: Routes, paired: Collection[int], rules: Sequence[PlanRule]
) -> AcrossVerdict:
    """`rules` are all of the instance's, and the routes have only known stops."""
    if not (any(rule.is_across for rule in rules) and any(map(len, routes))):
        return AcrossVerdict()
    unheld = HeldPlan(instance, routes, paired, rules)
    needs = [*_unmet_needs(unheld)]
    if any(math.isinf(day.distance) for day in unheld.days.values()):
        return AcrossVerdict([], needs)  # A missing road is a violation, and leaves no times.
    if (plan := unheld.copy()).settle():
        plan = postponed(plan)
    elif not (plan := unheld.copy()).settle(fits=False):  # If it does, some day is too long.
        return AcrossVerdict([_circle(plan, unheld)], needs)
    violations, charges = list[str](), list[float]()
    for rule, amount, blamed in plan.answers():
        if rule.is_priced:
            charges.append(amount)
        elif amount > TOLERANCE:
            violations += [f"{it} (rule {rule.name})" for it in blamed] or [rule.wording(amount)]
    return AcrossVerdict(violations, needs, math.fsum(charges), plan)


def _unmet_needs(plan: HeldPlan) -> Iterator[str]:
    route_of, label = plan.view.route_of, plan.instance.label
    for rule in plan.rules:
        for stop, needed in rule.needs(plan.instance):
            if route_of[stop] >= 0 > route_of[needed]:
                yield f"{label(stop)} is served without {label(needed)} (rule {rule.name})"


def _circle(plan: HeldPlan, unheld: HeldPlan) -> str:
    """Whoever would be first is nearest to its cause."""
    held_up = [
        plan.instance.label(stop) if stop else f"the departure of {plan.days[number].name}"
        for number, stop in sorted(plan.delayed, key=lambda it: (unheld.view._time_of(it), it))
    ]
    return f"waits go round in a circle, which holds up {listing(held_up, most=_MOST_NAMED)}"
