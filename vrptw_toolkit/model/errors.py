"""The two kinds of failure that a user sees as a message rather than a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, recipe or argument is wrong. The message names the place and the cause."""


class PluginError(RuntimeError):
    """A plugin raised, or handed back something invalid. The message names it."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Name the nearest valid spelling, or all the choices when none is near."""
    choices = sorted(choices)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(choices)}" if choices else "there are none"
