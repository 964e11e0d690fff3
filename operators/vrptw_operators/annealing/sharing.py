"""One annealing run over a large plan, in rounds that each cut it into new parts.

A part's steps cost what a small plan's do, and a team of islands takes its parts side by side.
The steps keep to feasible plans: a part would have to find its way back to one in every round,
which costs more than the freedom gains.
"""

from functools import partial

from vrptw_operators.annealing.cooling import Cooling, steps_per_pulse
from vrptw_operators.annealing.cycle import Cycle, best_tour, share_cooled, share_done
from vrptw_toolkit.plugin import Individual, Island, Team, Walk, by_cost

_PART_STOPS = 1000
_SECONDS_PER_STOP = 2e-4  # in a round. Setting a part up takes about a twentieth of it
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 200
_JOINING_SECONDS, _JOINING_SECONDS_PER_STOP = 0.05, 3e-6


def lead_round(cooling: Cooling, island: Island, team: Team, cycle: Cycle) -> Individual:
    """Anneal for one round, and return the best plan of the run so far."""
    customers = island.instance.customers
    joining = _JOINING_SECONDS + _JOINING_SECONDS_PER_STOP * customers
    whole = island.timer(cycle["ends"] - cycle["begins"]).seconds
    left = island.timer(max(cycle["ends"] - island.progress, 0.0)).seconds
    usual = _SECONDS_PER_STOP * customers / team.size
    usual = min(max(usual, whole / _MOST_ROUNDS), whole / _FEWEST_ROUNDS)
    seconds = max(left - joining, left / 2) / max(round(left / usual), 1)
    first = share_done(cycle, island.progress)
    last = share_done(cycle, island.progress_after(seconds + 1.1 * joining))

    current = team.share(
        island.adopt(cycle["current"]),
        partial(anneal_part, cooling),
        stops=min(_PART_STOPS, customers // team.size),
        seconds=seconds,
        note=[share_cooled(cycle, done) for done in (first, last)],
    )
    best = min(current, island.adopt(best_tour(cycle)), key=by_cost)
    cycle["current"], cycle["best"] = current.itinerary, best.itinerary
    if last >= 1:
        cycle["ends"] = min(cycle["ends"], island.progress)
    return best


def anneal_part(cooling: Cooling, part: Island, start: Individual, span: list[float]) -> Individual:
    """Over a `span` of the cooling. It returns the last plan, or at the very end the best."""
    (first, last), plan, walk = span, part.load(start), part.scratch(Walk)
    walk.set_weights(None)
    walk.aim(start)
    latest = best = start.itinerary
    while True:
        temperature = cooling.temperature(part, first + (last - first) * part.progress, local=True)
        found = walk.take(steps_per_pulse(plan), temperature=temperature, removals=cooling.removals)
        latest = latest if found.feasible is None else found.feasible
        best = best if found.best is None else found.best
        part.pulse()
        if part.progress >= 1:
            return part.individual(part.load(best if last >= 1 else latest))
