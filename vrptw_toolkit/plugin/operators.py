"""For an algorithm, an initializer, a crossover or any other operator in Python."""

# mypy: implicit-reexport
from typing import TYPE_CHECKING

from vrptw_toolkit._lazy import lazy_exports

if TYPE_CHECKING:
    from vrptw_toolkit.island.roles import Algorithm, Selection
    from vrptw_toolkit.island.team import Team
    from vrptw_toolkit.kernel.insertion.construction import drop_offenders, insert_unserved
    from vrptw_toolkit.kernel.insertion.pricing import cheapest_anywhere
    from vrptw_toolkit.kernel.local_search.descent import perturb, reduce_penalty, shorten
    from vrptw_toolkit.kernel.state.editing import set_weights, unsettle_all
    from vrptw_toolkit.kernel.state.nearby_routes import is_large
    from vrptw_toolkit.kernel.state.totals import is_infeasible, refresh
    from vrptw_toolkit.kernel.state.tours import current_tour
    from vrptw_toolkit.kernel.state.undo import commit, rollback
    from vrptw_toolkit.model.feasibility.proofs import capacity_bound, needs_detours
    from vrptw_toolkit.plugin._island import *
    from vrptw_toolkit.plugin.moves import *
    from vrptw_toolkit.registry.description import handles_fleets, handles_infeasible
    from vrptw_toolkit.search.annealing import Annealing
    from vrptw_toolkit.search.breeding import breed
    from vrptw_toolkit.search.construction import feasible_plan, first_plan, load_feasible
    from vrptw_toolkit.search.descent import descend
    from vrptw_toolkit.search.lns import Walk, mean_leg
    from vrptw_toolkit.search.request_bank import TaskPool
    from vrptw_toolkit.search.route_exchange import exchange_routes
    from vrptw_toolkit.search.route_minimisation import educated, minimise_fleet
    from vrptw_toolkit.search.route_removal import PoolingRemover
    from vrptw_toolkit.search.tunnelling import tunnel
else:
    __all__, __getattr__, __dir__ = lazy_exports(__name__)
