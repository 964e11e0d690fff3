"""A table's time windows, from one column or two, as minutes."""

import re
from collections.abc import Sequence
from copy import copy
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from vrptw_toolkit.cells import notations
from vrptw_toolkit.cells.clock import (
    clock_minutes,
    half_of_day,
    several_windows,
    split_weekdays,
    window_end,
    window_ends,
)
from vrptw_toolkit.cells.headings import Match, words_of
from vrptw_toolkit.cells.moments import TimeStyle
from vrptw_toolkit.cells.nights import DAY, HOUR, move_afternoons, move_nights
from vrptw_toolkit.cells.numbers import is_figure
from vrptw_toolkit.formats.table.naming import ignore_flag
from vrptw_toolkit.formats.table.sheet import Sheet
from vrptw_toolkit.model.coercion.arrays import Numbers
from vrptw_toolkit.model.coercion.times import reversal, show_time
from vrptw_toolkit.model.instance.days import Days
from vrptw_toolkit.model.instance.vehicles import Window


class Windows(NamedTuple):
    ready: Numbers  # by row: when its first window opens
    due: Numbers
    style: str  # an instance's `time_style`
    notation: str  # of its bare numbers
    description: str
    is_timed: bool  # whether any cell has a time
    several: list[list[Window]]  # by row: empty unless it has more than one
    weekly: list[list[tuple[Days, Window]]]  # by row: empty unless some window names its weekdays


class End(NamedTuple):
    """When the windows open, or when they close."""

    meaning: str  # of the column that it came from
    cells: list[str]
    days: Sequence[Days] = ()  # of the week, if any cell began with some


Ends = tuple[End, End]


def read_windows(sheet: Sheet, depot: int, *, geographic: bool) -> Windows:
    """The columns `window`, or `ready` and `due`. The row `depot` says when the day starts."""
    several: list[list[Window]] = [[] for _ in sheet.rows]
    weekly: list[list[tuple[Days, Window]]] = [[] for _ in sheet.rows]
    sheet, origins, typed = _all_windows(sheet)
    depot = origins.index(depot)
    notation = _notation(sheet, typed, depot, geographic=geographic)
    (opens, closes), style, ready, due = read_ends(sheet, typed, notation)
    description = notations.DESCRIPTIONS.get(notation, style.description)
    if style.name == "clock":
        rows = list(zip(opens.cells, closes.cells, strict=True))
        description += settle_clock(sheet, ready, due, depot, rows, notation)
    elif style.name != "number" and "window" in sheet:  # One date may serve both ends.
        due[(due < ready) & (due + DAY - ready <= DAY / 2)] += DAY
    _, firsts, counts = np.unique(origins, return_index=True, return_counts=True)
    for index in np.flatnonzero(counts[origins] > 1).tolist():
        if due[index] < ready[index]:
            raise sheet.error(index, reversal("the window", style.name, ready[index], due[index]))
        several[origins[index]].append((ready[index], due[index]))
    for index, days in enumerate(typed[0].days):
        weekly[origins[index]].append((days, (ready[index], due[index])))
    is_timed = any(opens.cells + closes.cells)
    ready, due = np.minimum.reduceat(ready, firsts), np.maximum.reduceat(due, firsts)
    return Windows(ready, due, style.name, notation, description, is_timed, several, weekly)


def _all_windows(sheet: Sheet) -> tuple[Sheet, list[int], Ends]:
    """The sheet with a row for each window in any column, where each is from, and the ends."""
    sets = [
        *numbered(sheet, "window", "ready", "due"),
        ["pickup window", "pickup ready", "pickup due"],
    ]
    found = []
    for keys in [keys for keys in sets if sheet.match(*keys)] or sets[:1]:
        choose_columns(sheet, *keys)
        spread, origins = row_for_each_window(sheet, keys[0])
        found.append((spread, origins, window_cells(spread, *keys)))
    if len(found) == 1:
        return found[0]
    parts: list[list[tuple[str, str, Days]]] = [[] for _ in sheet.rows]
    for _, origins, (opens, closes) in found:
        days = opens.days or [Days()] * len(origins)
        for row, part in zip(
            origins, zip(opens.cells, closes.cells, days, strict=True), strict=True
        ):
            parts[row] += [part] * any(part)
    parts = [own or [("", "", Days())] for own in parts]
    (spread := copy(sheet)).keep(origins := [row for row, own in enumerate(parts) for _ in own])
    starts, stops, days = map(list, zip(*chain.from_iterable(parts), strict=True))
    opens, closes = found[0][2]
    return (
        spread,
        origins,
        (End(opens.meaning, starts, days * any(days)), End(closes.meaning, stops)),
    )


def numbered(sheet: Sheet, *names: str) -> list[list[str]]:
    """The keys of these meanings, and then of each further set that the table has: "due 2"."""
    sets = ([f"{name} {number}" for name in names] for number in range(2, 10))
    return [[*names], *(keys for keys in sets if sheet.match(*keys))]


def read_ends(sheet: Sheet, ends: Ends, notation: str) -> tuple[Ends, TimeStyle, Numbers, Numbers]:
    """The cells as respelt, their style, and in its minutes when each row opens and closes."""
    opens, closes = (
        ends if notation == "minutes" else (_respelt(sheet, it, notation) for it in ends)
    )
    dates = sheet.source.options.assumed.get("dates")
    style = TimeStyle(opens.cells + closes.cells, sheet.number_style.parse, dates)
    ready, due = (
        sheet.numbers(end.meaning, blank, style.parse, end.cells)
        * (sheet.scale(end.meaning) if style.name == "number" else 1.0)
        for end, blank in ((opens, 0.0), (closes, np.inf))
    )
    return (opens, closes), style, ready, due


def row_for_each_window(sheet: Sheet, meaning: str) -> tuple[Sheet, list[int]]:
    """The sheet with one window in each row, and the index of the row that each came from."""
    parts = [*map(lru_cache(None)(several_windows), sheet.raw(meaning))]
    origins = [index for index, own in enumerate(parts) for _ in own]
    if len(origins) == len(parts):
        return sheet, origins
    (spread := copy(sheet)).keep(origins)
    spread.derive(meaning, [*chain.from_iterable(parts)])
    return spread, origins


def window_cells(sheet: Sheet, both: str, first: str, last: str) -> Ends:
    """From the column that has `both` ends, or from one for each."""
    choose_columns(sheet, both, first, last)
    if both not in sheet:
        trimmed = lru_cache(None, typed=True)(window_end)  # Most cells repeat.
        return _without_weekdays(
            *(End(key, [*map(trimmed, sheet.text(key))]) for key in (first, last))
        )
    opens, closes = End(both, []), End(both, [])
    for index, cell in enumerate(sheet.text(both)):
        try:
            ends = window_ends(cell)
        except ValueError as error:
            cause = error if both == "window" else f"{sheet.headings()[both]}: {error}"
            raise sheet.error(index, cause) from None
        opens.cells.append(ends[0])
        closes.cells.append(ends[1])
    return _without_weekdays(opens, closes)


def _without_weekdays(opens: End, closes: End) -> Ends:
    if not any(split_weekdays(cell)[0] for cell in {*opens.cells, *closes.cells}):
        return opens, closes
    days = []
    for index, cells in enumerate(zip(opens.cells, closes.cells, strict=True)):
        (first, opens.cells[index]), (last, end) = map(split_weekdays, cells)
        later = (min(last) - min(first)) % 7 if first and last else 0
        closes.cells[index] = f"{end} (+{later})" if later else end
        days.append(first or last)
    return opens._replace(days=days), closes


def choose_columns(sheet: Sheet, both: str, first: str, last: str) -> None:
    whole, halves = sheet.match(both), sheet.match(first, last)
    if whole and halves:
        is_tie = whole == halves or {whole, halves} == {Match.SYNONYM, Match.OWN_NAME}
        if is_tie and sheet.source.options.survey is None:
            flag = ignore_flag(sheet.headings()[both])
            cause = f"give a {both} column, or {first} and {last}, but not both"
            raise sheet.source.error(None, f"{cause}: {flag} drops the first")
        for key in (key for key in ([both] if halves >= whole else [first, last]) if key in sheet):
            sheet.doubt(sheet.place(key), key)
            sheet.drop(key)


def _notation(sheet: Sheet, ends: Ends, depot: int, *, geographic: bool) -> str:
    options, opens = sheet.source.options, ends[0].cells
    if "times" in options.assumed:
        return options.assumed["times"]
    cells = dict.fromkeys(filter(None, opens + ends[1].cells))
    try:
        numbers = {cell: sheet.number_style.parse(cell) for cell in cells if is_figure(cell)}
    except ValueError:  # It is reported later, with its row.
        return "minutes"
    units = {unit.symbol for end in ends if (unit := sheet.unit(end.meaning))}
    # "0800 hours" is no count of hours.
    if units - {"h"} or (units and not any(re.fullmatch(r"0\d{3}", cell) for cell in numbers)):
        return "minutes"
    return judge_notation(
        sheet,
        ends,
        numbers,
        opening=numbers.get(opens[depot]),
        has_openings=any(numbers.get(cell) for cell in opens),
        by_the_clock=any(clock_minutes(cell) is not None for cell in cells)
        or "hours" in words_of(sheet.headings().get("window", "")),
        geographic=geographic,
    )


def judge_notation(sheet: Sheet, ends: Ends, numbers: dict[str, float], **known: Any) -> str:
    """Of the bare `numbers` among the cells. `known` is the table's part of a `TimeContext`."""
    speed, has_matrix = sheet.source.options.speed, sheet.source.options.has_matrix
    context = notations.TimeContext(**known, has_speed=speed is not None, has_matrix=has_matrix)
    try:
        return notations.judge(numbers, context)
    except notations.AmbiguousTimeError as error:
        end = next(end for end in ends if error.cell in end.cells)
        raise sheet.cell_error(end.cells.index(error.cell), end.meaning, error) from None


def _respelt(sheet: Sheet, end: End, notation: str) -> End:
    cells = list(end.cells)
    for index, cell in enumerate(cells):
        try:
            if is_figure(cell):
                cells[index] = notations.respell(cell, sheet.number_style.parse(cell), notation)
        except ValueError as error:
            raise sheet.cell_error(index, end.meaning, error) from None
    return end._replace(cells=cells)


def settle_clock(
    sheet: Sheet,
    ready: Numbers,
    due: Numbers,
    depot: int,
    rows: list[tuple[str, str]],
    notation: str,
    noun: str = "the window",
) -> str:
    """Move the times that belong to the afternoon or the next day, and say if there were any."""
    assumed = sheet.source.options.assumed.get("reversed windows")
    marked = {
        cell for cell in set(chain.from_iterable(rows)) if half_of_day(cell) or cell.startswith("0")
    }
    unmarked = [*map(marked.isdisjoint, rows)]
    is_24_hour = any(re.match(r"0\d|1[3-9]|2\d", cell) for row in rows for cell in row)
    is_loose = notation == "hours" or (due < ready).any()
    remarks, before = "", ready + due
    if assumed == "afternoons" or (not assumed and is_loose and not is_24_hour):
        move_afternoons(ready, due, depot, [True] * len(rows) if assumed else unmarked)
        if (ready + due != before).any():
            remarks += ", with early hours as the afternoon's"
    move_nights(ready, due, depot, [bool(row[0]) for row in rows], assumed=assumed == "nights")
    if (np.isfinite(due) & (due > DAY)).any():
        remarks += ", running past midnight"
    for index in np.flatnonzero(due < ready)[:1].tolist():
        cause = reversal(noun, "clock", ready[index], due[index])
        if ready[index] < DAY:
            cause += ": if it closes the next day, give --assume nights"
        if HOUR <= due[index] < 8 * HOUR and ready[index] < due[index] + DAY / 2:
            cause += f", or if at {show_time('clock', due[index] + DAY / 2)}, --assume afternoons"
        raise sheet.error(index, cause)
    return remarks
