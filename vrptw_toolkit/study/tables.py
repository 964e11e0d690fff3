"""The tables of a study's report, after the paper's Tables 4 to 8 and Figs. 5 to 7."""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import sub
from statistics import fmean
from typing import NamedTuple

from vrptw_toolkit.model.wording import format_distance, plural
from vrptw_toolkit.study.comparisons import comparisons
from vrptw_toolkit.study.findings import ALL, Contest, Findings, difference
from vrptw_toolkit.study.grid import Case
from vrptw_toolkit.study.significance import LEVEL
from vrptw_toolkit.study.store import Outcome

_MOMENTS = 0.1, 0.25, 0.5, 0.75, 1.0  # shares of the time to the study's last improvement
_ANY_FLEET = "The objective does not rank by vehicles, so any fleet counts as the least. "
_PRIORITIES_NOTE = (
    " Where stops have priorities, runs rank first by the priority lost and then by the stops left"
    " out, and only those that match the best run in both count as at the least fleet."
)


class ReportTable(NamedTuple):
    title: str
    note: str
    header: Sequence[str]
    rows: list[Sequence[str]]
    keys: int  # how many columns, from the left, name a row


def study_tables(findings: Findings) -> list[ReportTable]:
    builders = _by_instance, _by_class, _wins, _convergence, _significance, _failures
    return [table for build in builders if (table := build(findings)).rows]


def percent(share: float | None) -> str:
    return "" if share is None else f"{round(100 * share, 2) + 0:.2f}%"


def _distance(distance: float | None) -> str:
    return "" if distance is None or math.isinf(distance) else format_distance(distance)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _record_gap(case: Case, run: Outcome) -> str:
    """By the first figure that ranks them apart."""
    if not (record := case.record):
        return ""
    lost, stops = map(sub, run.shortfall, case.record_shortfall)
    if lost or stops:
        return f"{lost:+g} priority lost" if lost else f"{stops:+g} left out"
    gap = record.gap(case.objective, run.vehicles, run.distance)
    return percent(gap) or f"{run.vehicles - record.vehicles:+d} veh."


def _where_vehicles_count(findings: Findings, text: str, otherwise: str = "") -> str:
    """A sentence of a note, which holds only under the objective `fleet`."""
    counts = [contest.case.objective == "fleet" for contest in findings.contests]
    if not any(counts):
        return otherwise
    return f"{text}{'' if all(counts) else ', where vehicles count'}. "


def _by_instance(findings: Findings) -> ReportTable:
    def rows(contest: Contest) -> Iterator[Sequence[str]]:
        for label in filter(contest.runs.__contains__, findings.labels):
            runs, best = contest.runs[label], contest.best(label)
            mean = contest.mean_cost(label)[-1]
            yield (
                *(contest.case.name, label, str(best.vehicles), _distance(best.distance)),
                _record_gap(contest.case, best),
                f"{fmean(run.vehicles for run in runs):.2f}",
                f"{len(contest.at_least_fleet(label))} of {len(runs)}",
                _distance(mean),
                "" if math.isinf(mean) else percent(contest.gap(mean)),
                *findings.left_out_cells(best).values(),
            )

    measure, left_out = findings.measure, findings.left_out_columns
    return ReportTable(
        "By instance",
        _where_vehicles_count(
            findings,
            f"A mean {measure} is over the runs at the least fleet that any recipe reached",
            _ANY_FLEET,
        )
        + f"Gaps are to the record, if there is one.{_PRIORITIES_NOTE * findings.has_priorities}",
        (
            *("Instance", "Recipe", "Best vehicles", f"Best {measure}", "Best gap"),
            *("Mean vehicles", "Runs at least fleet", f"Mean {measure}", "Mean gap"),
            *(f"{heading} by best" for heading in left_out),
        ),
        [row for contest in findings.contests for row in rows(contest)],
        2,
    )


def _by_class(findings: Findings) -> ReportTable:
    def row(group: str, label: str) -> Sequence[str]:
        contests, comparable = findings.groups[group], findings.comparable(group)
        bests = [contest.best(label).distance for contest in comparable]
        means = [contest.mean_cost(label)[-1] for contest in comparable]
        return (
            *(group, label, str(sum(contest.best(label).vehicles for contest in contests))),
            f"{sum(fmean(run.vehicles for run in c.runs[label]) for c in contests):.2f}",
            f"{len(comparable)} of {len(contests)}",
            _distance(_mean(bests)),
            percent(_mean(map(Contest.gap, comparable, bests))),
            _distance(_mean(means)),
            percent(_mean(map(Contest.gap, comparable, means))),
        )

    measure = findings.measure
    return ReportTable(
        "By class",
        f"Vehicles are totals. {measure.title()}s are means over the comparable instances: those "
        "on which every recipe reached the least fleet. "
        + _where_vehicles_count(findings, "A gap needs a record with that fleet too", _ANY_FLEET)
        + "Instances without a record count in no gap.",
        (
            *("Class", "Recipe", "Best vehicles", "Mean vehicles", "Comparable"),
            *(f"Best {measure}", "Best gap", f"Mean {measure}", "Mean gap"),
        ),
        [row(group, label) for group in findings.groups for label in findings.labels],
        2,
    )


def _wins(findings: Findings) -> ReportTable:
    contests = findings.groups.get(ALL, [])
    recorded = sum(contest.case.record is not None for contest in contests)

    def row(label: str) -> Sequence[str]:
        counts = [0, 0, 0, 0]
        for contest in contests:
            best, mean = contest.cost(contest.best(label)), contest.mean_cost(label)
            least_mean = min(map(contest.mean_cost, findings.labels))
            wins = not difference(best, contest.least), not difference(mean, least_mean)
            reached = map(contest.reaches_record, (best, mean))
            counts = [count + hit for count, hit in zip(counts, (*wins, *reached), strict=True)]
        return label, *map(str, counts if recorded else [*counts[:2], "", ""])

    return ReportTable(
        "Wins",
        f"Out of {plural(len(contests), 'instance')}, of which {recorded or 'none'} "
        f"{'have' if recorded > 1 else 'has'} a record. A tie is a win for each.",
        ("Recipe", "Wins by best", "Wins by mean", "Record reached by best", "and by mean"),
        [row(label) for label in findings.labels if contests],
        1,
    )


def _convergence(findings: Findings) -> ReportTable:
    moments = [share * findings.last_improvement_seconds for share in _MOMENTS]

    def row(group: str, label: str) -> Sequence[str]:
        seconds = findings.convergence_seconds(group, label)
        means = (findings.mean_excess(group, label, moment) for moment in moments)
        excesses = (percent(mean.value if mean else None) for mean in means)
        return group, label, "" if seconds is None else f"{seconds:.1f}", *excesses

    return ReportTable(
        "Convergence",
        "The mean time of the last improvement. Then, as the search goes on, the mean excess over "
        f"the study's best {findings.measure} on the comparable instances. Times leave out the "
        "start-up.",
        ("Class", "Recipe", "Converged (s)", *(f"At {moment:.3g} s" for moment in moments)),
        [row(group, label) for group in findings.groups for label in findings.labels],
        2,
    )


def _significance(findings: Findings) -> ReportTable:
    rows: list[Sequence[str]] = [
        (
            *(pair.first, pair.second, *map(str, pair.score)),
            *(f"{pair.p:.2g}", f"{pair.corrected_p:.2g}", pair.better or ""),
        )
        for pair in comparisons(findings)
    ]
    return ReportTable(
        "Significance",
        "Wilcoxon's signed-rank test, on runs paired by instance and seed. "
        + "The priority lost and the stops left out rank first. " * findings.has_priorities
        + _where_vehicles_count(findings, f"A vehicle outranks any {findings.measure}")
        + f"A recipe is named better where p, after Holm's correction, is below {LEVEL}.",
        ("First", "Second", "First won", "Tied", "Second won", "p", "Corrected p", "Better"),
        rows,
        2,
    )


def _failures(findings: Findings) -> ReportTable:
    return ReportTable(
        "Failed runs",
        "They count in no other table.",
        ("Instance", "Recipe", "Seed", "Cause"),
        [(run.instance, run.label, str(run.seed), str(run.failure)) for run in findings.failures],
        3,
    )
