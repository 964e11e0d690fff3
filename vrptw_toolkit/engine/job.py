"""A run, as it is sent to every island and kept in a checkpoint."""

from dataclasses import dataclass, field
from typing import Any

from vrptw_toolkit.kernel.moves import compile_move
from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.solution import Routes
from vrptw_toolkit.recipe.resolving import resolve_recipe
from vrptw_toolkit.recipe.schema import Recipe
from vrptw_toolkit.registry.discovery import import_folders, import_from


@dataclass(frozen=True, kw_only=True)
class Job:
    instance: Instance
    recipe: Recipe
    starts: list[Routes] = field(default_factory=list)
    snapshots: list[bytes] = field(default_factory=list)  # one for each island that was saved
    spent: float = 0.0  # seconds of search before a resume
    checkpointing: bool = False
    import_folders: list[str] = field(default_factory=import_folders.copy)

    def __post_init__(self) -> None:
        # Moves join the kernels waiting to be compiled.
        for group in self.recipe.groups:
            for move in group.moves:
                compile_move(move.plugin.target)

    @property
    def islands(self) -> int:
        assert self.recipe.run.islands is not None
        return self.recipe.run.islands

    def table(self) -> dict[str, Any]:
        return vars(self) | {"instance": vars(self.instance), "recipe": self.recipe.table()}

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> "Job":
        for folder in table.get("import_folders", []):
            import_from(folder)
        instance = Instance(**table["instance"])
        recipe = resolve_recipe(table["recipe"], instance.variant)
        rebuilt: dict[str, Any] = {"instance": instance, "recipe": recipe}
        return cls(**table | rebuilt)
