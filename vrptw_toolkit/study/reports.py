"""A study's report: for the terminal, and as Markdown, CSV and HTML."""

import base64
import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path

from vrptw_toolkit.engine.inputs import require_no_input
from vrptw_toolkit.formats.io.files import exists, is_same_file, require_writable, write_atomically
from vrptw_toolkit.formats.plans.timetables import guarded
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.wording import printable
from vrptw_toolkit.report.web.html import template
from vrptw_toolkit.study.comparisons import answer
from vrptw_toolkit.study.figures import study_figures
from vrptw_toolkit.study.findings import Findings
from vrptw_toolkit.study.overview import overview_tables
from vrptw_toolkit.study.tables import ReportTable, study_tables


def _tables(findings: Findings) -> list[ReportTable]:
    return [*overview_tables(findings), *study_tables(findings)]


def status_line(findings: Findings) -> str:
    done, failed = len(findings.outcomes), len(findings.failures)
    sources = sorted({c.case.record.source for c in findings.contests if c.case.record})
    records = f" Records: {'; '.join(sources)}." if sources else ""
    line = f"{done} of {findings.planned} runs are done, and {failed} of those failed."
    if early := sum(bool(outcome.timed_out) for outcome in findings.outcomes):
        line += f" In {early}, the time ran out before the first plan was whole: allow more time."
    return line + records


def print_report(findings: Findings) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column
    from rich.table import Table as Grid

    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    console.print(printable(answer(findings)), style="bold", soft_wrap=not console.is_terminal)
    console.print()
    for table in _tables(findings):
        columns = [
            Column(name, justify="left" if index < table.keys else "right", overflow="fold")
            for index, name in enumerate(map(printable, table.header))
        ]
        shown = Grid(*columns, box=box.SIMPLE_HEAD)
        for row in table.rows:
            shown.add_row(*map(printable, row))
        console.print(printable(table.title), style="bold")
        console.print(printable(table.note), shown)
    console.print(printable(status_line(findings)))


def _markdown(name: str, findings: Findings) -> str:
    def plain(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|&~]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))

    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(map(plain, cells))} |"

    parts = [f"# {plain(name)}", f"**{plain(answer(findings))}**", plain(status_line(findings))]
    for table in _tables(findings):
        rule = "|---" * table.keys + "|--:" * (len(table.header) - table.keys) + "|"
        parts += [f"## {table.title}", plain(table.note)]
        parts.append("\n".join([line(table.header), rule, *map(line, table.rows)]))
    return "\n\n".join(parts) + "\n"


def _csv(name: str, findings: Findings) -> str:
    """One sheet, in which a row fills the columns that its own table has.

    Programs read it, so it keeps to the tables and columns of the first release.
    """
    rows = [
        {"Table": table.title, **dict(zip(table.header, map(_cell, row), strict=True))}
        for table in study_tables(findings)
        for row in table.rows
    ]
    rows += [
        {
            "Table": "Runs",
            "Instance": guarded(run.instance),
            "Recipe": guarded(run.label),
            "Seed": str(run.seed),
            "Vehicles": str(run.vehicles),
            findings.measure.title(): str(run.distance),
            **findings.left_out_cells(run),
        }
        for run in findings.outcomes
        if not run.failure
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _cell(text: str) -> str:
    return text if re.fullmatch(r"-[\d.]+%", text) else guarded(text)


def _html(name: str, findings: Findings) -> str:
    figures = [
        (title, note, base64.b64encode(svg.encode()).decode())
        for title, note, svg in study_figures(findings)
    ]
    return template("study.html").render(
        name=name,
        answer=answer(findings),
        status=status_line(findings),
        overview=overview_tables(findings),
        figures=figures,
        tables=study_tables(findings),
    )


_WRITERS: dict[str, Callable[[str, Findings], str]] = {
    ".md": _markdown,
    ".csv": _csv,
    ".html": _html,
}
SUFFIXES = tuple(_WRITERS)


def require_possible(path: Path, inputs: Iterable[Path], suffixes: Collection[str]) -> None:
    if exists(path) and any(is_same_file(path, file) for file in inputs):
        raise InputError(f"cannot write {path}: the study reads it")
    require_no_input(path)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(suffixes)}")
    require_writable(path)


def write_report(name: str, findings: Findings, path: Path) -> None:
    write_atomically(path, _WRITERS[path.suffix.lower()](name, findings).encode(errors="replace"))
