"""Figures as messages, summaries and files spell them."""

from collections.abc import Sequence


def format_distance(distance: float) -> str:
    """Two decimals, or more where the unit is so large that two would say little."""
    return f"{distance:.2f}" if distance >= 100 or distance == 0 else f"{distance:#.6g}"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def plan_size(vehicles: int, distance: float) -> str:
    return f"{plural(vehicles, 'vehicle')}, distance {format_distance(distance)}"


def cost_text(cost: float, surcharge: float) -> str:
    return f"{format_distance(cost)}, of which priced rules charge {format_distance(surcharge)}"


def amount_text(amount: float, unit: str) -> str:
    return f"{amount:.10g} {unit}".rstrip()


def listing(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def vehicle_label(name: str) -> str:
    return name if name.casefold().startswith("vehicle") else f"vehicle {name}"
