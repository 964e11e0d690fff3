"""Notes that a limit may have gone unread. Every output shows them beside its status."""

from vrptw_toolkit.model.instance import Instance

CAUTION = "Caution: "


def cautions(instance: Instance) -> list[str]:
    notes = map(str, instance.notes)
    return [note.removeprefix(CAUTION) for note in notes if note.startswith(CAUTION)]
