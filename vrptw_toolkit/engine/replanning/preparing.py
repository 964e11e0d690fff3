"""Getting a re-planning ready, as a run like any other."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from vrptw_toolkit.engine.preparing import as_the_recipe_says, prepare_run
from vrptw_toolkit.engine.recording.recorder import Recorder
from vrptw_toolkit.engine.recording.saving import Files
from vrptw_toolkit.engine.replanning.outcome import WholeDay
from vrptw_toolkit.engine.replanning.progress import EarlierPlan, earlier_plan
from vrptw_toolkit.engine.replanning.rest_of_day import RestOfDay
from vrptw_toolkit.formats.io.source import Source
from vrptw_toolkit.formats.plans.roster import vehicles_named
from vrptw_toolkit.formats.plans.times import moment_in
from vrptw_toolkit.model.coercion.minutes import durations_in_minutes
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.instance.vehicle_types import vehicle_types
from vrptw_toolkit.model.schedule.timetabling import default_departure
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.recipe.schema import Recipe

_DAY = 1440.0


class News(NamedTuple):
    """What the user says, beside today's stops."""

    plan: Source | Routes
    now: Any
    out_of_service: Sequence[str | int]
    keep_times: Any
    change_price: float


def prepare_replan(
    news: News, instance: Instance, resolve: Callable[[Instance], Recipe], files: Files, **run: Any
) -> Recorder:
    """`resolve` gives the user's recipe for an instance, and `run` is for `prepare_run`."""
    recipe = resolve(instance)
    today = as_the_recipe_says(instance, recipe)
    depart = recipe.run.depart or default_departure(today)
    if not today.fleet:
        fleet = [it.vehicle for it in vehicle_types(today)]
        today = today.replace(fleet=fleet, capacity=math.inf, vehicles=None)
    earlier = earlier_plan(today, news.plan, depart)
    keep_times = None if news.keep_times is None else _amount("keep-times", news.keep_times)
    out_of_service = {it for name in news.out_of_service for it in vehicles_named(today, str(name))}
    day = RestOfDay(today, earlier, _now(today, news.now, earlier), out_of_service, keep_times)
    searched = day.to_search(_amount("change-price", news.change_price))
    recorder = prepare_run(searched, resolve(searched), files, initial=day.start, **run)
    recorder.present = WholeDay(day, depart)
    served = {stop for route in day.start for stop in route}
    wanted = {*range(1, today.customers + 1)} - served - day.hopeless.keys()
    recorder.needs_search &= bool(wanted) or not day.can_start
    return recorder


def _now(today: Instance, given: Any, earlier: EarlierPlan) -> float:
    """A time of day is on the day on which it lies nearest to the plan's hours."""
    try:
        now = moment_in(today, given)
    except InputError as error:
        raise InputError(f"--now: {error}") from None
    if not 0 <= now < math.inf:
        raise InputError(f"--now: '{given}' is out of range")
    days = earlier.days.values()
    if today.time_style == "number" or not days or now >= _DAY or "-" in str(given):
        return now
    first = min(day.visits[0].loading for day in days)
    last = max(day.visits[-1].departure for day in days)
    if last - first >= _DAY and today.time_style != "clock":
        raise InputError(f"--now: the plan spans several days, so '{given}' needs its date")
    moments = [now + _DAY * days for days in range(int(first // _DAY), int(last // _DAY) + 1)]
    return min(moments, key=lambda it: max(first - it, it - last, 0.0))


def _amount(flag: str, given: Any) -> float:
    try:
        amount = float(durations_in_minutes(flag, given))
    except (TypeError, ValueError):
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise InputError(f"--{flag} must be a number from 0 up, not {given!r:.80}")
    return amount
