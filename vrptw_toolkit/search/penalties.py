"""The prices of violations over an annealing run, and the way back from a long infeasible spell."""

from collections.abc import Callable

from vrptw_toolkit.island.clock import Timer
from vrptw_toolkit.island.island import Island
from vrptw_toolkit.kernel.state.individual import Individual
from vrptw_toolkit.kernel.state.tours import current_tour
from vrptw_toolkit.search.annealing_parameters import AnnealingParameters, geometric, route_length
from vrptw_toolkit.search.annealing_run import AnnealingRun, best_of
from vrptw_toolkit.search.lns import Walk

Repair = Callable[[Island, Timer], Individual | None]

_LONGEST_TAILS = 5  # the `route_length` from which spreads grow only in proportion


class PenaltyManager:
    """Loads a run's plan and weights into the island, and steers the weights as it cools."""

    def __init__(self, island: Island, run: AnnealingRun, parameters: AnnealingParameters) -> None:
        self._island, self._run, self._parameters = island, run, parameters
        self._plan, self._lns = island.plan, island.scratch(Walk)
        self.load()

    def load(self) -> None:
        run, lns, parameters = self._run, self._lns, self._parameters
        best = self._island.adopt(best_of(run))
        self._island.load(run["current"])
        weight = parameters.penalty and (
            parameters.short_run_penalty if run["brisk"] else parameters.penalty
        )
        lns.set_weights(None if run["strict"] or not weight or self._must_be_strict() else weight)
        if run["weights"] is None:
            lns.begin_run()
        else:
            lns.load_weights(run["weights"])
        # A worse plan than the run's start is still worth breeding.
        lns.aim(best, at_any_cost=run["best"] is None)

    def save(self) -> None:
        self._run["current"] = current_tour(self._plan)[0]
        self._run["weights"] = self._lns.save_weights()

    def set_quenching(self, is_quenching: bool) -> None:
        """A quench is strict, from the run's best plan. A resume with more time ends it."""
        run = self._run
        if run["best"] is not None and run.get("quenching", False) != is_quenching:
            run["current"], run["weights"] = run["best"], None
            run["strict"] = run["quenching"] = is_quenching
            self.load()

    def before_steps(self, cooled: float, temperature: float) -> None:
        lns, parameters = self._lns, self._parameters
        if cooled < parameters.soft_loads and not lns.is_strict and self._is_packed():
            lns.soften_loads(self._spread(cooled / parameters.soft_loads), temperature)
        else:
            lns.harden_loads()

    def after_steps(self, cooled: float) -> None:
        parameters, routes = self._parameters, max(self._plan.vehicles, 1)
        first = min(max(parameters.infeasible_share, parameters.first_infeasible / routes), 0.6)
        share = geometric(first, min(parameters.last_infeasible / routes, 0.1), cooled)
        updates = parameters.short_run_updates if self._run["brisk"] else parameters.penalty_updates
        rate, sharing = parameters.penalty_rate, parameters.penalty_sharing
        for _ in range(0 if self._lns.is_strict else updates):
            self._lns.adapt_weights(share, rate=rate, sharing=sharing)

    def recover(self, done: float, repair: Repair) -> None:
        """Now and then repair a copy of the plan. If the run is lost, go on from there strictly.

        With many routes a hot plan is seldom feasible, and needs no help. But where the fleet is
        very tight, the way back can be lost.
        """
        island, run, lns, parameters = self._island, self._run, self._lns, self._parameters
        lost_for = done - max(run["feasible_at"], parameters.give_up_from)
        is_lost = lost_for > parameters.give_up_after * (1.05 - done)
        # Short runs are many, so no one of them is worth the time.
        waited = 0.0 if run["brisk"] else done - max(run["feasible_at"], run["mending_at"])
        first_gap = parameters.repair_gap / 3
        is_due = waited > (parameters.repair_gap if run["mending_at"] else first_gap)
        is_stuck = waited > first_gap and lns.usual_weight() > parameters.give_up_weight
        if not (is_lost or is_stuck or is_due):
            return

        self.save()
        run["mending_at"] = done
        is_repaired = self._repair(repair, parameters.repair_share, done)
        if is_lost or (is_stuck and (is_repaired or done < 1 - parameters.give_up_from)):
            is_old = done - run["feasible_at"] > 0.5
            # Strict steps would hardly find room for a required task, and no repair follows them.
            if island.load(run["feasible"]).problem.has_fleet and lns.is_short_handed():
                self._repair(repair, min(parameters.last_repair_share, (1 - done) / 2), done)
            run["current"], run["weights"], run["strict"] = run["feasible"], None, True
            run["gave_up"] = True
            if is_old and island.progress < run["ends"]:
                # That plan has seen little of the cooling so far, so it gets a quicker one.
                run["begins"], run["skip"] = island.progress, 1 - parameters.reheat
                run["feasible_at"] = 0.0
        self.load()

    def _repair(self, repair: Repair, share: float, done: float) -> bool:
        """A fleet's repaired plan is of no use if it leaves out more than the best one does."""
        island, run, best = self._island, self._run, self._island.adopt(best_of(self._run))
        timer = island.timer(share * (run["ends"] - run["begins"]))
        repaired = repair(island, timer) if timer.seconds else None
        if repaired is None or repaired.cost[0] > best.cost[0]:
            return False
        if run["best"] is None or repaired.cost < best.cost:
            run["best"] = repaired.itinerary
        run["feasible"], run["feasible_at"] = repaired.itinerary, done
        return True

    def _must_be_strict(self) -> bool:
        problem, lns = self._plan.problem, self._lns
        if not problem.has_fleet:
            return bool(problem.paired)  # A pair is never inserted where it is late or overloads.
        # A stop with a priority would be forced in where there is no room, as a required one is.
        if lns.is_short_handed():
            return self._island.instance.priority is not None
        # Where there can always be another trip, a long run gains nothing from violations.
        return all(problem.fleet.may_reload) and not self._run["brisk"]

    def _is_packed(self) -> bool:
        """Whether all the routes that a plain plan may have are nearly full."""
        plan, island, parameters = self._plan, self._island, self._parameters
        is_short = self._run["brisk"] and plan.visits < parameters.soft_loads_stops * plan.vehicles
        if plan.problem.has_fleet or is_short:
            return False
        room = plan.fleet_limit * island.instance.capacity
        return island.scratch(_total_load) >= parameters.soft_loads_above * room

    def _spread(self, share: float) -> float:
        """Longer routes have longer tails, whose loads differ more."""
        length, last = route_length(self._plan), self._parameters.last_spread
        first = self._parameters.first_spread * length * min(length, _LONGEST_TAILS)
        return geometric(max(first, last), last * max(length, 1.0) ** 0.6, share)


def _total_load(island: Island) -> float:
    return float(island.instance.demand[1:].sum())
