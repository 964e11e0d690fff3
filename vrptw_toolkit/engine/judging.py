"""The checker, with the rules of the instance's variant added."""

from dataclasses import replace

from vrptw_toolkit.model.checker import Verdict, check_routes
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.registry.discovery import find_plugin


def judge(instance: Instance, routes: Routes, *, any_fleet: bool = False) -> Verdict:
    verdict = check_routes(instance, routes, any_fleet=any_fleet)
    extra = find_plugin("variant", instance.variant).target().violations(instance, routes)
    return replace(verdict, violations=[*verdict.violations, *extra])
