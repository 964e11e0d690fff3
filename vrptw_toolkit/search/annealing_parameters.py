"""The numbers that steer an annealing run, and its temperature."""

import math
from dataclasses import dataclass
from typing import Annotated

from vrptw_toolkit.kernel.state.nearby_routes import is_large
from vrptw_toolkit.kernel.state.plan import UNSERVED, Plan
from vrptw_toolkit.registry.parameters import About
from vrptw_toolkit.search.lns import Walk, mean_leg

_UNIT_ROUTE = 11  # stops
_LONGEST = 10  # the `route_length` beyond which removals grow no more
_DEAR_ROUTE = 1000  # stops, beyond which a step takes longer in proportion
_INNER_LEGS = 2.2  # the most that a part's mean leg counts for


def _share(description: str) -> About:
    return About(description, low=0, high=1)


@dataclass(frozen=True, kw_only=True)
class AnnealingParameters:
    hot: Annotated[float, About("The first temperature, in mean legs.", low=1e-6)] = 0.9
    cold: Annotated[float, About("The last temperature, in mean legs.", low=1e-6)] = 0.035
    length_exponent: Annotated[
        float, About("`hot` is for routes of 11 stops, and grows with this power.", low=0, high=2)
    ] = 1.0
    quench: Annotated[
        float, _share("The share of the cooling for a last descent from the best plan.")
    ] = 0.015
    quench_factor: Annotated[float, _share("What the quench multiplies the temperature by.")] = 0.2
    reheat: Annotated[float, _share("The share of the cooling that a reheating repeats.")] = 0.65
    removals: Annotated[
        float, About("Customers removed in a step, on average.", low=1, high=1000)
    ] = 7.5
    removals_exponent: Annotated[
        float, About("On routes of over 11 stops, `removals` grows with this power.", low=0, high=1)
    ] = 0.38
    pulse_steps: Annotated[
        int, About("Steps at one temperature, between pulses.", low=1, high=10**4)
    ] = 300
    prize_factor: Annotated[float, About("The factor on prizes as a run begins.", low=1)] = 1.7
    part_stops: Annotated[int, About("Customers in a part of a large plan.", low=2)] = 1000
    part_routes: Annotated[int, About("The fewest routes in such a part.", low=1)] = 40

    penalty: Annotated[
        float, About("The first penalty weights, in legs for a stop. 0 forbids violations.", low=0)
    ] = 30.0
    penalty_updates: Annotated[
        int, About("Updates of the weights in each pulse.", low=0, high=100)
    ] = 1
    penalty_rate: Annotated[float, _share("How far an update moves a route's weights.")] = 0.018
    penalty_sharing: Annotated[
        float, _share("How far it moves them towards the mean of all routes.")
    ] = 0.015
    short_run_penalty: Annotated[float, About("`penalty` for short runs.", low=0)] = 3.0
    short_run_updates: Annotated[
        int, About("`penalty_updates` for short runs.", low=0, high=100)
    ] = 4
    infeasible_share: Annotated[
        float, About("The share of routes that are kept infeasible at first.", low=0.01, high=1)
    ] = 0.15
    first_infeasible: Annotated[
        float, About("The fewest routes kept infeasible at first.", low=0)
    ] = 4.0
    last_infeasible: Annotated[float, About("Routes kept infeasible at the end.", low=0.01)] = 0.18

    soft_loads: Annotated[
        float, _share("The share of the cooling with a quadratic price for load.")
    ] = 0.5
    soft_loads_above: Annotated[float, _share("How full the routes must be for soft loads.")] = 0.94
    soft_loads_stops: Annotated[
        int, About("The fewest stops on a route for soft loads in a short run.", low=0)
    ] = 22
    first_spread: Annotated[float, About("How far soft loads first stray, in stops.", low=0)] = 0.5
    last_spread: Annotated[float, About("How far they stray in the end.", low=0.01)] = 0.2

    repair_share: Annotated[
        float, _share("The share of a run for repairing a copy of its plan.")
    ] = 0.007
    repair_gap: Annotated[float, _share("The share of an infeasible run between repairs.")] = 0.15
    give_up_from: Annotated[
        float, _share("The share of a run after which it may forbid violations.")
    ] = 0.65
    give_up_after: Annotated[
        float, _share("It does so once infeasible for this share of the time left.")
    ] = 0.3
    give_up_weight: Annotated[
        float, About("The penalty weight at which it does so sooner.", low=0)
    ] = 250.0
    last_repair_share: Annotated[
        float, _share("The share of a run for inserting stops that it then lacks.")
    ] = 0.15

    def _temperature(self, plan: Plan, lns: Walk, cooled: float, *, is_part: bool) -> float:
        """A large plan's mean leg is mostly the way to the depot, which no step can shorten."""
        price = lns.step.distance_price
        most = _INNER_LEGS * _inner_leg(plan, price) if is_part else math.inf
        hot = self.hot * route_length(plan) ** self.length_exponent
        factor = self.quench_factor if self._is_quenching(cooled) else 1.0
        return min(mean_leg(plan, price), most) * geometric(hot, self.cold, cooled) * factor

    def _is_quenching(self, cooled: float) -> bool:
        return cooled > 1 - self.quench

    def _removals(self, plan: Plan) -> float:
        return self.removals * min(max(route_length(plan), 1.0), _LONGEST) ** self.removals_exponent

    def _steps(self, plan: Plan) -> int:
        """In a pulse. That looks at every route, and a step may look at every stop of a few."""
        steps = self.pulse_steps * (plan.problem.customers // 1000 if is_large(plan) else 1)
        return max(int(steps / max(plan.served / max(plan.vehicles, 1) / _DEAR_ROUTE, 1.0)), 1)


def geometric(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share


def route_length(plan: Plan) -> float:
    """The mean, in routes of 11 stops."""
    return max(plan.visits, 1) / max(plan.vehicles, 1) / _UNIT_ROUTE


def _inner_leg(plan: Plan, distance_price: float) -> float:
    """As `mean_leg`, of the legs between two customers."""
    stops = slice(1, plan.problem.customers + 1)
    is_inner = (plan.next[stops] <= plan.problem.customers) & (plan.route_of[stops] != UNSERVED)
    total = plan.leg_distance[stops].sum(where=is_inner) * distance_price
    return total / max(plan.visits - plan.vehicles, 1) if total else math.inf
