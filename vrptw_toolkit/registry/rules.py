"""An instance's rules: finding them, giving them their columns, and checking a plan by them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vrptw_toolkit.formats.naming import heading_among
from vrptw_toolkit.formats.rule_columns import (
    column_numbers,
    known_columns,
    route_numbers,
)
from vrptw_toolkit.model.arrays import TOLERANCE
from vrptw_toolkit.model.errors import InputError, PluginError, suggestion
from vrptw_toolkit.model.inputs import input_files, inputs_of, note_inputs
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.route import Route
from vrptw_toolkit.model.rule_tables import RuleSource, as_rules, rule_text
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.registry.choice import Choice
from vrptw_toolkit.registry.discovery import find_plugin
from vrptw_toolkit.registry.parameters import REQUIRED


class BoundRule(NamedTuple):
    choice: Choice
    arguments: dict[str, Any]

    @property
    def is_priced(self) -> bool:
        return getattr(self.choice.plugin.target, "is_priced", False)

    def ask(self, route: Route) -> float:
        plugin = self.choice.plugin
        with plugin.blamed():
            amount = plugin.target(route, **self.arguments)
        if not isinstance(amount, Real | np.bool_) or not -math.inf < float(amount) < math.inf:
            raise PluginError(f"{plugin} must return a finite number, not {amount!r:.80}")
        return amount if isinstance(amount, float) else float(amount)


def choose_rule(table: Mapping[str, Any]) -> Choice:
    plugin = find_plugin("rule", table["name"])
    for key in table.keys() - {"name", *plugin.parameters}:
        hint = suggestion(key, plugin.parameters)
        raise InputError(f"rule '{plugin.name}' has no parameter '{key}': {hint}")
    values = {}
    for name, parameter in plugin.parameters.items():
        if name not in table and parameter.default is REQUIRED:
            raise InputError(f"rule '{plugin.name}' needs the parameter '{name}'")
        try:
            values[name] = parameter.validate(table[name]) if name in table else parameter.default
        except InputError as error:
            raise InputError(f"rule '{plugin.name}': {name}: {error}") from None
    return Choice(plugin, values)


def rules_of(instance: Instance) -> list[BoundRule]:
    """The variant's, and the instance's own."""
    tables = as_rules(find_plugin("variant", instance.variant).target.rules) + instance.rules
    choices = [choose_rule(table) for table in tables]
    return [BoundRule(choice, arguments_of(choice, instance)) for choice in choices]


def arguments_of(choice: Choice, instance: Instance) -> dict[str, Any]:
    """A compiled plugin's values, with the numbers of each column in place of its name."""
    plugin, arguments = choice.plugin, dict(choice.values)
    for name in choice.columns():
        try:
            arguments[name] = column_numbers(instance, arguments[name])
        except InputError as error:
            raise InputError(f"{plugin.role} '{plugin.name}': {name}: {error}") from None
    for name, computed in plugin.computed.items():
        with plugin.blamed():
            made = computed.make(instance, dict(arguments))
            arguments[name] = np.array(made, dtype=np.float64).ravel()
    return arguments


def wanted_columns(rules: Sequence[RuleSource]) -> list[str]:
    return [name for table in as_rules(rules) for name in choose_rule(table).columns().values()]


def with_rules(instance: Instance, rules: Sequence[RuleSource] = ()) -> Instance:
    """Add rules, and check them all. A column that names a plan's file is read from it now."""
    tables: list[dict[str, Any]] = []
    for table in (*instance.rules, *as_rules(rules)):
        if (whole := choose_rule(table).table()) not in tables:
            tables.append(whole)
    known, wanted = known_columns(instance), wanted_columns(tables)
    files = [name for name in wanted if not heading_among(known, name) and Path(name).suffix]
    if tables != instance.rules or files:
        plans = {name: route_numbers(instance, Path(name)) for name in files}
        instance = instance.replace(rules=tables, columns=instance.columns | plans)
        note_inputs(instance, [*inputs_of(instance), *input_files("earlier plan", *files)])
    rules_of(instance)
    return instance


def apply_rules(instance: Instance, routes: Routes) -> tuple[list[str], float]:
    """Every violation of a hard rule, and what the priced ones charge."""
    violations, charges = [], []
    for number, rule, amount in _answers(instance, routes):
        if rule.is_priced:
            charges.append(max(amount, 0.0))
        elif amount > TOLERANCE:
            violations.append(f"route {number}: {_wording(rule, amount)}")
    return violations, math.fsum(charges)


def lone_violations(instance: Instance) -> Iterator[str]:
    """The stops that break a hard rule on a route of their own. It is a hint, and no proof."""
    alone = [[stop] for stop in range(1, instance.customers + 1)]
    for stop, rule, amount in _answers(instance, alone):
        if not rule.is_priced and amount > TOLERANCE:
            yield f"even for {instance.label(stop)} alone, {_wording(rule, amount)}"


def _answers(instance: Instance, routes: Routes) -> Iterator[tuple[int, BoundRule, float]]:
    rules = rules_of(instance)
    for number, stops in enumerate(routes if rules else (), start=1):
        # A missing road is a violation already, and leaves no figures to judge by.
        if len(stops) and math.isfinite(instance.distance([0, *stops], [*stops, 0]).sum()):
            route = Route(instance, stops)
            yield from ((number, rule, rule.ask(route)) for rule in rules)


def _wording(rule: BoundRule, amount: float) -> str:
    if words := getattr(amount, "words", ""):
        return f"{words} (rule {rule.choice.plugin.name})"
    return f"it breaks the rule {rule_text(rule.choice.table())} by {amount:.10g}"
