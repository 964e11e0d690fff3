"""What every output shows beside its status: a limit that may have gone unread, or is not met."""

from vrptw_toolkit.model.instance import Instance
from vrptw_toolkit.model.result import Result

CAUTION = "Caution: "


def cautions(instance: Instance) -> list[str]:
    notes = map(str, instance.notes)
    return [note.removeprefix(CAUTION) for note in notes if note.startswith(CAUTION)]


def shortcoming(result: Result) -> str | None:
    """In a few words, why a fleet's best effort is infeasible."""
    return "required stops are left out" if result.instance.has_fleet else None
