"""An instance's variant, and the checker with the variant's checks and the rules added."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from numpy.random import Generator

from vrptw_toolkit.model.checker import Verdict, broken_requests, check_routes, known_routes
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.variant import Variant
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.discovery import find_plugin
from vrptw_toolkit.registry.roles import ROLES
from vrptw_toolkit.registry.rules import apply_rules


@contextmanager
def consulting_variant(instance: Instance) -> Iterator[Variant]:
    """The variant, once it has accepted the instance. It is blamed for what the block raises."""
    plugin = find_plugin("variant", instance.variant)
    with plugin.blamed():
        variant: Variant = plugin.target()
        if set(instance.extras) != set(variant.extras):
            raise InputError(
                f"a {plugin.name} instance has the extras {list(variant.extras)}, "
                f"not {list(instance.extras)}"
            )
        variant.validate(instance)
        yield variant


def variant_of(instance: Instance) -> Variant:
    with consulting_variant(instance) as variant:
        return variant


def as_variant(base: Instance, name: str, random: Generator) -> Instance:
    """A random instance of a variant, on the stops of a plain one."""
    plugin = find_plugin("variant", name)
    if plugin.target.generate is Variant.generate:
        raise InputError(f"{plugin} has no generator")
    with plugin.blamed():
        return plugin.target().generate(base, random).replace(variant=name)


def judge(instance: Instance, routes: Routes, *, any_fleet: bool = False) -> Verdict:
    known = known_routes(instance, routes)
    with consulting_variant(instance) as variant:
        pairs = variant.pairs(instance)
        # The checker words a fleet's broken requests itself, as it knows the vehicles' names.
        told = broken_requests(instance, known, pairs) if instance.has_fleet else {}
        hidden = {*instance.depot_nodes, *(stop for pair in told for stop in pair)}
        extra = variant.violations(
            instance, [[it for it in own if it not in hidden] for own in known]
        )
    verdict = check_routes(instance, routes, any_fleet=any_fleet, pairs=pairs)
    broken, surcharge = apply_rules(instance, known, {stop for pair in pairs for stop in pair})
    return replace(verdict, violations=[*verdict.violations, *extra, *broken], surcharge=surcharge)


def suits(plugin: Plugin, variant: str) -> bool:
    """A variant that is only rules is the plain problem, as far as operators can tell."""
    own = find_plugin("variant", variant).target
    members = "violations", "allows", "pairs"
    is_plain = own.rules and all(getattr(own, it) is getattr(Variant, it) for it in members)
    return plugin.suits(variant) or bool(is_plain and plugin.suits("vrptw"))


def suits_fleet(plugin: Plugin, variant: str) -> bool:
    """An operator that builds or edits plans by itself must say that it handles fleets.

    One that does copes with pairs too, as it places tasks by the walk.
    """
    if not getattr(plugin.target, "handles_fleets", False):
        return not ROLES[plugin.role].edits_plans and suits(plugin, variant)
    return suits(plugin, variant) or variant == "pdptw"
