"""What bare numbers mean as times: 480 is minutes, but 0800, 8.30 and 9 are times of day."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

_UNIX_SECONDS = 1e9, 4e9  # the years 2001 to 2096
_SPREADSHEET_DAYS = 36_526, 73_051  # the years 2000 to 2099
_DAWN = 4  # No working day starts before this hour.
DESCRIPTIONS = {
    "seconds": "seconds since midnight",
    "hours": "hours of the day (8.5 is 08:30)",
    "h.mm": "hours and minutes (8.30 is 08:30)",
    "hhmm": "hours and minutes (830 is 08:30)",
    "days": "days, as spreadsheets count them",
    "unix": "Unix timestamps, shown in UTC",
}


class TimeContext(NamedTuple):
    """What else a table says about its times."""

    opening: float | None  # when the day starts, if a bare number says so
    has_openings: bool  # whether any window opens after 0
    by_the_clock: bool  # whether a heading, or another cell, speaks of clock times
    geographic: bool
    has_speed: bool
    has_matrix: bool


class AmbiguousTimeError(ValueError):
    def __init__(self, cell: str, value: float, first: str, second: str) -> None:
        one, other = (_shown(cell, value, notation) for notation in (first, second))
        flags = f"give --assume {first} or --assume {second}"
        super().__init__(f"'{cell}' could be {one} or {other}: {flags}")
        self.cell = cell


def judge(numbers: Mapping[str, float], context: TimeContext) -> str:
    """The notation of a table's bare numbers, each under its cell. It may be ambiguous."""
    numbers = {cell: value for cell, value in numbers.items() if value}
    if not numbers or min(numbers.values()) < 0:
        return "minutes"
    values, (cell, value) = numbers.values(), next(iter(numbers.items()))
    if all(_unix_seconds(value) for value in values):
        return "unix"
    if max(values) <= 24:
        return _judge_small(numbers, context)
    if all(_is_hhmm(value) for value in values):
        return _judge_hundreds(numbers, context)
    is_dated = _SPREADSHEET_DAYS[0] < min(values) <= max(values) < _SPREADSHEET_DAYS[1]
    if is_dated and max(values) - min(values) < 31 and any(value % 1 for value in values):
        return "days"
    in_a_day = min(values) >= _DAWN * 3600 and max(values) <= 2 * 86_400
    if in_a_day and context.has_speed and not any(value % 60 for value in values):
        raise AmbiguousTimeError(cell, value, "minutes", "seconds")
    return "minutes"


def respell(cell: str, value: float, notation: str) -> str:
    """The number as a clock time or a date-time. Raises ValueError if it is none."""
    if notation == "unix" and not value:
        return ""
    if notation == "unix" and (stamp := _unix_seconds(value)):
        return datetime.fromtimestamp(stamp, UTC).isoformat()
    if notation == "days" and _SPREADSHEET_DAYS[0] < value < _SPREADSHEET_DAYS[1]:
        return (datetime(1899, 12, 30) + timedelta(seconds=round(value * 86_400))).isoformat()
    seconds = value * {"seconds": 1, "hours": 3600, "days": 86_400}.get(notation, -1)
    if notation in ("hhmm", "h.mm") and 0 <= value < 10_000:
        hours, minutes = divmod(round(value * (100 if notation == "h.mm" else 1), 6), 100)
        seconds = hours * 3600 + minutes * 60 if minutes < 60 and not minutes % 1 else -1
    if not 0 <= seconds < 1000 * 3600:
        raise ValueError(f"'{cell}' is not a time in {DESCRIPTIONS[notation]}")
    whole = round(seconds)
    clock = f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}".removesuffix(":00")
    # A leading zero marks the 24-hour clock.
    return clock.zfill(5) if cell.startswith("0") or notation in ("days", "seconds") else clock


def serial_date(cell: str) -> str | None:
    """The date that a spreadsheet keeps as this number, and shows once its format is lost."""
    is_serial = (
        re.fullmatch(r"\d{5}", cell) and _SPREADSHEET_DAYS[0] < int(cell) < _SPREADSHEET_DAYS[1]
    )
    return respell(cell, int(cell), "days")[:10] if is_serial else None


def _judge_small(numbers: Mapping[str, float], context: TimeContext) -> str:
    """Numbers up to 24 are hours in the real world, and may be anything on a plane."""
    values, (cell, value) = numbers.values(), next(iter(numbers.items()))
    if context.geographic and max(values) <= 1:
        return "days"
    if (
        context.by_the_clock
        or (context.opening or 0) >= _DAWN
        or (context.geographic and context.has_openings)
    ):
        return _judge_fractions(numbers)
    # A speed says that times are minutes, and no real round is over in 24 of those.
    in_daytime = (max if context.has_speed else min)(values) > _DAWN and context.opening is None
    dotted = all(re.fullmatch(r"\d\d?[.,](00|15|30|45)", cell) for cell in numbers)
    if context.geographic or (in_daytime and (dotted or context.has_speed or context.has_matrix)):
        raise AmbiguousTimeError(cell, value, "minutes", _judge_fractions(numbers))
    return "minutes"


def _judge_fractions(numbers: Mapping[str, float]) -> str:
    hundredths = {cell: round(value % 1 * 100, 6) for cell, value in numbers.items() if value % 1}
    if not hundredths or any(part >= 60 or part % 1 for part in hundredths.values()):
        return "hours"
    if set(hundredths.values()) - {25, 50}:
        return "h.mm"
    for cell in hundredths:
        if re.search(r"[.,]50$", cell) or set(hundredths.values()) == {25}:
            raise AmbiguousTimeError(cell, numbers[cell], "hours", "h.mm")
    return "hours"


def _judge_hundreds(numbers: Mapping[str, float], context: TimeContext) -> str:
    """A spreadsheet drops the zero of 0800, and 800 is a fair count of minutes too."""
    if any(re.fullmatch(r"0\d{3}", cell) for cell in numbers):
        return "hhmm"
    values, (cell, value) = numbers.values(), next(iter(numbers.items()))
    opens_by_day = (context.opening or 0) >= _DAWN * 100
    is_real = context.geographic or context.has_speed or context.by_the_clock
    is_round_clock = all(value % 5 == 0 or value % 100 == 59 for value in values)
    if not is_round_clock or not (opens_by_day or (is_real and min(values) >= _DAWN * 100)):
        return "minutes"
    if max(values) > 1440:  # As minutes, it would be past the end of the day.
        if is_real and opens_by_day:
            return "hhmm"
        if context.has_openings or len(values) > 2:
            raise AmbiguousTimeError(cell, value, "minutes", "hhmm")
    on_quarters = all(value % 100 % 15 == 0 for value in values)
    if is_real and context.opening != 0 and on_quarters and any(value % 15 for value in values):
        raise AmbiguousTimeError(cell, value, "minutes", "hhmm")
    return "minutes"


def _is_hhmm(value: float) -> bool:
    return value <= 2400 and not value % 1 and value % 100 < 60


def _unix_seconds(value: float) -> float | None:
    """From seconds or milliseconds."""
    low, high = _UNIX_SECONDS
    return next((seconds for seconds in (value, value / 1000) if low <= seconds < high), None)


def _shown(cell: str, value: float, notation: str) -> str:
    return (
        f"{value:g} minutes" if notation == "minutes" else respell(cell, value, notation).zfill(5)
    )
