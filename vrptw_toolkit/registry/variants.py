"""An instance's variant, and the checker with that variant's rules added."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from numpy.random import Generator

from vrptw_toolkit.model.checker import Verdict, check_routes, is_customer
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.model.variant import Variant
from vrptw_toolkit.registry.discovery import find_plugin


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
    verdict = check_routes(instance, routes, any_fleet=any_fleet)
    known = [[int(stop) for stop in route if is_customer(instance, stop)] for route in routes]
    with consulting_variant(instance) as variant:
        extra = variant.violations(instance, known)
    return replace(verdict, violations=[*verdict.violations, *extra])
