"""From layers of settings to a `Recipe`, refusing whatever is unknown or out of range."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.instance.rule_tables import as_rules
from vrptw_toolkit.recipe.layers import Setting, overlay, refuse_unknown
from vrptw_toolkit.recipe.loading import RecipeSource, load_layers
from vrptw_toolkit.recipe.schema import (
    FORMAT_VERSION,
    LNS_ROLES,
    OPERATOR_ROLES,
    TOP_KEYS,
    Group,
    IslandSettings,
    Recipe,
    RunSettings,
    parse_duration,
)
from vrptw_toolkit.registry.choice import Choice
from vrptw_toolkit.registry.discovery import find_plugin, import_from, working_plugins
from vrptw_toolkit.registry.parameters import REQUIRED, Parameter, declared_parameters
from vrptw_toolkit.registry.rules import choose_rule
from vrptw_toolkit.registry.variants import Demands


def resolve_recipe(
    source: RecipeSource | None, demands: Demands | str, overrides: Sequence[Setting] = ()
) -> Recipe:
    """Load and validate a recipe, for an instance or for a variant by name.

    Roles that it leaves out come from their default recipe.
    """
    demands = Demands(demands) if isinstance(demands, str) else demands
    default = _default_layers(demands)
    layers = default if source is None else _fill_gaps(load_layers(source, default), default)
    return _resolved(reduce(overlay, overrides, layers), demands)


def _default_layers(demands: Demands) -> Setting:
    """The variant's recipe, then those of the rules. With a fleet, they lie over `fleet`."""
    layers, own = load_layers("default"), demands.recipe
    if demands.has_fleet:
        layers = _fill_gaps(load_layers("fleet"), layers)
    if own != "default":
        variants = _fill_gaps(load_layers(own, layers), layers)
        layers = variants if not demands.has_fleet or _suits(variants, demands) else layers
    return reduce(overlay, map(load_layers, demands.rule_recipes), layers)


def _suits(layers: Setting, demands: Demands) -> bool:
    """A variant's operators need not handle fleets."""
    try:
        _resolved(layers, demands)
    except InputError:
        return False
    return True


def _resolved(whole: Setting, demands: Demands) -> Recipe:
    top = whole.document(FORMAT_VERSION, TOP_KEYS)

    migration = top["migration"].plugin_table()
    synchronous = "synchronous" in migration and migration.pop("synchronous").of_type(bool)
    groups = top["groups"].items() if "groups" in top else []
    return Recipe(
        run=_run(top["run"].table() if "run" in top else {}, demands),
        groups=[_group(overlay(top["island"], _as_table(group)), demands) for group in groups]
        or [_group(top["island"], demands, shared=False)],
        migration=_choice(
            "migration", replace(top["migration"], value=migration), demands, ["synchronous"]
        ),
        synchronous=synchronous,
        rules=_rules(whole),
    )


def recipe_rules(source: RecipeSource | None, overrides: Sequence[Setting]) -> list[dict[str, Any]]:
    """Those of the user's recipe, which say what columns to read before the variant is known."""
    layers = Setting.of({}, "recipe") if source is None else load_layers(source)
    return _rules(reduce(overlay, overrides, layers))


def _rules(whole: Setting) -> list[dict[str, Any]]:
    def table(written: Any) -> dict[str, Any]:
        (rule,) = as_rules([written])
        return choose_rule(rule).table()

    listed = whole.table()["rules"].items() if "rules" in whole.table() else []
    for rule in listed:
        if ":" in str(rule.plain):
            import_from(Path(rule.origin).parent)
    return [rule.checked(table) for rule in listed]


def _as_table(setting: Setting) -> Setting:
    return replace(setting, value=setting.table())


def _fill_gaps(recipe: Setting, default: Setting) -> Setting:
    top, fallback = recipe.table(), default.table()
    island = top.get("island", fallback["island"])
    top["island"] = replace(island, value=fallback["island"].table() | island.table())
    migration = top.get("migration")
    if migration is None or "name" not in migration.plugin_table():
        usual = fallback["migration"]
        top["migration"] = overlay(usual, migration) if migration else usual
    return replace(recipe, value=top)


def _run(table: dict[str, Setting], demands: Demands) -> RunSettings:
    for key in ("time_limit", "stall_limit"):
        if limit := table.get(key):
            table[key] = replace(limit, value=limit.checked(parse_duration))
    parameters = declared_parameters(RunSettings)
    refuse_unknown(table, parameters, "key")
    return RunSettings(**_values(parameters, table, demands))


def _group(setting: Setting, demands: Demands, *, shared: bool = True) -> Group:
    table = setting.table()
    parameters = declared_parameters(IslandSettings)
    keys = *OPERATOR_ROLES, "moves", *LNS_ROLES, *parameters, *["share"] * shared
    refuse_unknown(table, keys, "key")
    wanted = [(role, table[role]) for role in OPERATOR_ROLES]
    wanted += [("move", move) for move in table["moves"].items()]
    wanted += [(role, item) for role in LNS_ROLES for item in _one_or_more(role, table[role])]
    choices = _all_choices(wanted, demands)
    return Group(
        share=table["share"].of_type(float, low=1e-9) if "share" in table else 1.0,
        settings=IslandSettings(**_values(parameters, table, demands)),
        operators=dict(zip(OPERATOR_ROLES, choices, strict=False)),
        moves=[choice for choice in choices if choice.plugin.role == "move"],
        lns={role: [it for it in choices if it.plugin.role == role] for role in LNS_ROLES},
    )


def _one_or_more(role: str, setting: Setting) -> list[Setting]:
    if not isinstance(setting.value, list) or role == "acceptance":
        return [setting]
    if not setting.value:
        raise setting.error(f"it needs at least one {role} plugin")
    return setting.items()


def _all_choices(wanted: Sequence[tuple[str, Setting]], demands: Demands) -> list[Choice]:
    """A recipe meant for another variant has many faults, so all are told at once."""
    choices, faults = [], []
    for role, setting in wanted:
        try:
            choices.append(_choice(role, setting, demands))
        except InputError as error:
            faults.append(error)
    if faults:
        raise InputError("\n  ".join(map(str, faults))) from faults[0].__cause__
    return choices


def _choice(role: str, setting: Setting, demands: Demands, also: Sequence[str] = ()) -> Choice:
    table = setting.plugin_table()
    name = table.pop("name", None)
    if name is None or not isinstance(name.value, str):
        raise (name or setting).error(f"it needs the `name` of its {role} plugin")
    if ":" in name.value:
        import_from(Path(name.origin).parent)
    try:
        plugin = find_plugin(role, name.value)
    except InputError as error:
        raise name.error(error) from error.__cause__
    if unmet := demands.unmet_by(plugin):
        fitting = ", ".join(
            other.name for other in working_plugins(role) if not demands.unmet_by(other)
        )
        others = f"; these do: {fitting}" if fitting else f", nor does any installed {role}"
        raise name.error(f"{role} '{plugin.name}' does not support {unmet}{others}")
    wanted = {key: item for key, item in table.items() if not item.leftover}
    refuse_unknown(wanted, [*plugin.parameters, *also], f"parameter of {role} '{plugin.name}'")
    for parameter in plugin.parameters.values():
        if not parameter.about.inherited and _was_for_another(table.get(parameter.name), name):
            del table[parameter.name]
        if parameter.default is REQUIRED and parameter.name not in table:
            raise setting.error(f"{role} '{plugin.name}' needs the parameter '{parameter.name}'")
    is_users = not all(_is_built_in(item, demands) for item in (name, *wanted.values()))
    return Choice(plugin, _values(plugin.parameters, table, demands), is_users)


def _is_built_in(setting: Setting, demands: Demands) -> bool:
    shipped = map(str, (demands.recipe, *demands.rule_recipes))
    return setting.origin.startswith("recipe '") or setting.origin in shipped


def _was_for_another(setting: Setting | None, name: Setting) -> bool:
    """Flags come in any order, so a value from the same place as the name belongs with it."""
    return setting is not None and setting.leftover and setting.origin != name.origin


def _values(
    parameters: Mapping[str, Parameter], table: Mapping[str, Setting], demands: Demands
) -> dict[str, Any]:
    return {name: _value(wanted, table.get(name), demands) for name, wanted in parameters.items()}


def _value(parameter: Parameter, setting: Setting | None, demands: Demands) -> Any:
    if role := parameter.about.role:
        if parameter.default is not REQUIRED:
            default = Setting.of(parameter.default, "default")
            setting = overlay(default, setting) if setting else default
        assert setting is not None
        return _choice(role, setting, demands)
    if setting is None:
        return parameter.default
    return setting.checked(parameter.validate)
