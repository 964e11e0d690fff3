from pathlib import Path

import pytest

import vrptw_toolkit as vt
from vrptw_toolkit.testing import check_plugin

PLUGINS = [("selection", "opposites"), ("move", "hand-over"), ("migration", "gossip")]


@pytest.mark.parametrize(("role", "name"), PLUGINS)
def test_it_keeps_the_promises_of_its_role(role, name):
    check_plugin(role, name)


def test_the_recipe_uses_all_three_on_two_islands():
    recipe = Path(__file__).parents[1] / "recipe.toml"
    settings = {"run.generations": 6, "migration.synchronous": True}
    result = vt.solve(vt.generate("r1", 50), recipe=recipe, islands=2, settings=settings)
    assert result.feasible
    for island in result.islands:
        assert island.migrants
        assert all(island.operators[f"{role} {name}"]["calls"] for role, name in PLUGINS)
