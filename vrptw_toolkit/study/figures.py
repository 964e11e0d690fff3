"""The convergence figures of a study's report, as SVG."""

import io
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from vrptw_toolkit.report.geometry import colour
from vrptw_toolkit.study.findings import Findings

_CURVE_POINTS = 60
_DASHES, _MARKERS = ("-", "--", ":"), "osD^v"


def study_figures(findings: Findings) -> list[tuple[str, str]]:
    """Each with its title."""
    if not findings.groups:
        return []
    return [
        ("Convergence times", _panels(findings, _draw_times)),
        ("Quality against convergence time", _panels(findings, _draw_front)),
        ("Convergence curves", _panels(findings, _draw_curves)),
    ]


def _draw_times(axes: Any, findings: Findings, group: str) -> None:
    for index, label in enumerate(findings.labels):
        axes.bar(
            index, findings.convergence_seconds(group, label), color=colour(index), label=label
        )
    axes.set(xticks=[], ylabel="Last improvement (s)")


def _draw_front(axes: Any, findings: Findings, group: str) -> None:
    for index, label in enumerate(findings.labels):
        excess = _percent(findings.mean_excess(group, label, math.inf))
        style = {"color": colour(index), "marker": _MARKERS[index % 5], "linestyle": ""}
        axes.plot(findings.convergence_seconds(group, label), excess, label=label, **style)
    axes.set(xlabel="Last improvement (s)", ylabel="Over the best (%)")


def _draw_curves(axes: Any, findings: Findings, group: str) -> None:
    moments = np.linspace(0, findings.last_improvement_seconds, _CURVE_POINTS)
    for index, label in enumerate(findings.labels):
        curve = [_percent(findings.mean_excess(group, label, moment)) for moment in moments]
        axes.plot(moments, curve, _DASHES[index % 3], color=colour(index), label=label)
    axes.set_yscale("symlog", linthresh=1)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="Seconds of search", ylabel="Over the best (%)", ylim=(0, None))


def _percent(share: float | None) -> float:
    return math.nan if share is None else 100 * share


def _panels(findings: Findings, draw: Callable[[Any, Findings, str], None]) -> str:
    """One panel for each class."""
    import matplotlib
    from matplotlib.figure import Figure

    columns = min(len(findings.groups), 3)
    rows = math.ceil(len(findings.groups) / columns)
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        figure = Figure(figsize=(2.5 + 3.2 * columns, 1 + 2.4 * rows), layout="constrained")
        for place, group in enumerate(findings.groups, start=1):
            axes: Any = figure.add_subplot(rows, columns, place, title=group)
            axes.spines[["top", "right"]].set_visible(False)
            draw(axes, findings, group)
        figure.legend(axes.containers or axes.lines, findings.labels, loc="outside right upper")
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None})
    return text.getvalue()
