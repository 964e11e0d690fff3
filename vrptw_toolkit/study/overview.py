"""The tables that open a report, and the paper's Table 8 as it is printed there."""

import re
from collections.abc import Callable, Sequence

from vrptw_toolkit.study.comparisons import PairedRuns, comparisons
from vrptw_toolkit.study.findings import ALL, Contest, Cost, Findings, difference
from vrptw_toolkit.study.measures import (
    WORST_GAP,
    mean_diversity,
    mean_gap,
    over_runs,
    primal_integral,
    processor_seconds,
)
from vrptw_toolkit.study.significance import POWER
from vrptw_toolkit.study.tables import ReportTable, percent


def overview_tables(findings: Findings) -> list[ReportTable]:
    return [
        table for build in (_overall, _differences, _table_8) if (table := build(findings)).rows
    ]


def _overall(findings: Findings) -> ReportTable:
    contests = findings.groups.get(ALL, [])

    def row(label: str) -> Sequence[str]:
        least = sum(len(contest.at_least_fleet(label)) for contest in contests)
        wall = over_runs(contests, label, lambda _, run: run.seconds)
        used = processor_seconds(findings, label)
        diversity = over_runs(contests, label, lambda _, run: mean_diversity(run))
        return (
            *(label, f"{least} of {sum(len(contest.runs[label]) for contest in contests)}"),
            str(mean_gap(findings, label) or ""),
            str(over_runs(contests, label, primal_integral) or ""),
            f"{wall.value:.1f}" if wall else "",
            f"{used:.1f}" if used else "",
            percent(diversity.value if diversity else None),
        )

    return ReportTable(
        "Overall",
        "Means for a run, with 95% confidence intervals over the seeds. A gap is to the "
        "record, or else to the study's best. The primal integral is the mean gap "
        f"over the time, and counts no plan as {WORST_GAP:.0%}. Diversity is the share of broken "
        "pairs in a population.",
        (
            *("Recipe", "Runs at least fleet", "Their gap", "Primal integral"),
            *("Wall (s)", "Processor (s)", "Diversity"),
        ),
        [row(label) for label in findings.labels if contests],
        1,
    )


def _differences(findings: Findings) -> ReportTable:
    def row(pair: PairedRuns) -> Sequence[str]:
        needed = "" if pair.better or not pair.runs_needed else f"{pair.runs_needed:,}"
        counted = f"{len(pair.relative)} of {len(pair.differences)}"
        return pair.first, pair.second, str(pair.mean or ""), counted, needed

    return ReportTable(
        "Differences",
        f"The first's {findings.measure} less the second's, as a share of the lesser, with a 95% "
        "confidence interval, in the pairs where nothing outranks that. If the lead is as it "
        f"seems, so many runs of each would make it significant with a chance of {POWER:.0%}.",
        ("First", "Second", "Mean difference", "Pairs", "Runs needed"),
        [row(pair) for pair in comparisons(findings)],
        2,
    )


def _table_8(findings: Findings) -> ReportTable:
    """Only where migration schemes share an interval, as each competes with those of its own."""
    labels = findings.own_labels
    schemes = {label: findings.recipes[label].get("migration", {}) for label in labels}
    intervals = {label: scheme.get("interval") for label, scheme in schemes.items()}
    named = {(scheme.get("name"), intervals[label]) for label, scheme in schemes.items()}
    is_of_schemes = len(named) > len({*intervals.values()})
    contests = [
        contest
        for contest in findings.groups.get(ALL, [])
        if not (record := contest.record_cost) or contest.least[:-1] <= record[:-1]
    ]

    def rows(mark: str, cost: Callable[[Contest, str], Cost]) -> list[Sequence[str]]:
        def is_best(contest: Contest, label: str) -> bool:
            own = cost(contest, label)
            least = min(cost(contest, it) for it in labels if intervals[it] == intervals[label])
            return bool(contest.at_least_fleet(label)) and not difference(own, least)

        wins = [sum(is_best(contest, label) for contest in contests) for label in labels]
        beaten = [sum(c.beats_record(cost(c, label)) for c in contests) for label in labels]
        has_records = any(contest.case.record for contest in contests)
        return [
            (f"#T_B{mark} (out of {len(contests)})", *map(str, wins)),
            (f"%T_B{mark} (in %)", *(f"{100 * count / len(contests):.0f}" for count in wins)),
            (f"#T{mark}*", *(str(count) if has_records else "" for count in beaten)),
        ]

    body: list[Sequence[str]] = []
    if is_of_schemes and contests:
        body.append(("δ", *(str(intervals[label] or "") for label in labels)))
        body += rows("", lambda contest, label: contest.cost(contest.best(label)))
        body += rows("^A", Contest.mean_cost)
    return ReportTable(
        "Schemes, as in the paper's Table 8",
        "On how many instances a scheme was the best of those with its δ (T_B), and beat the "
        "record (T*): by its best run, and by its average (A). An instance on which no run reached "
        "the record's fleet is left out.",
        ("Scheme", *(re.sub(r" interval=\d+", "", label) for label in labels)),
        body,
        1,
    )
