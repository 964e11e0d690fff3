"""The rows of a CSV, TSV or xlsx file, as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

from vrptw_toolkit.formats.source import MAX_BYTES, Source

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_ROWS = 50
_MAX_SHEET_COLUMNS = 200


class Row(NamedTuple):
    number: int
    cells: list[str]


class Grid(NamedTuple):
    header: Row
    rows: Iterator[Row]
    delimiter: str  # empty for a workbook


def find_grid(source: Source, score: Callable[[list[str]], int]) -> Grid | None:
    """The table under the best-scoring header, of any sheet or by any delimiter."""
    best, found = 0, None
    for delimiter, read in _readings(source):
        for row in islice(read(), _HEADER_SEARCH_ROWS):
            if (points := score(row.cells)) > best:
                best, found = points, (row, delimiter, read)
    if found is None:
        return None
    header, delimiter, read = found
    return Grid(header, (row for row in read(strict=True) if row.number > header.number), delimiter)


def _readings(source: Source) -> Iterator[tuple[str, Callable[..., Iterator[Row]]]]:
    if source.content.startswith(b"PK\x03\x04"):
        for sheet in _sheets(source):
            yield "", lambda strict=False, sheet=sheet: _sheet_rows(source, sheet)
        return
    for delimiter in _DELIMITERS:
        yield delimiter, lambda strict=False, by=delimiter: text_rows(source, by, strict=strict)


def text_rows(source: Source, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
    """The rows that are not blank. Unless strict, only the start of the file is read."""
    text = source.text if strict else source.head
    # StringIO would hold a second copy of the text, at four bytes a character.
    reader = csv.reader(
        (line[0] for line in re.finditer(r".*\n|.+", text)),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    first = 1
    try:
        for cells in reader:
            # An unclosed quote swallows the rows after it.
            if (
                strict
                and reader.line_num > first
                and any(_holds_rows(cell, delimiter) for cell in cells)
            ):
                raise source.error(first, "a quotation mark is never closed", unit="row")
            trimmed = [cell.strip() for cell in cells]
            if any(trimmed):
                yield Row(first, trimmed)
            first = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise source.error(first, error, unit="row") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return "\n" in cell and any(line.count(delimiter) >= 2 for line in cell.split("\n")[1:])


def _sheets(source: Source) -> list[Any]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size <= MAX_BYTES:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(
                    io.BytesIO(source.content), read_only=True, data_only=True
                )
            return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise source.error(None, f"it is not a readable xlsx workbook ({error})") from None
    raise source.error(None, f"it unpacks to more than the limit of {MAX_BYTES // 2**20} MiB")


def _sheet_rows(source: Source, sheet: Any) -> Iterator[Row]:
    try:
        sheet.reset_dimensions()
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            cells = [_cell_text(value) for value in values[:_MAX_SHEET_COLUMNS]]
            if any(cells):
                yield Row(number, cells)
    except Exception as error:
        raise source.error(None, f"it is not a readable xlsx workbook ({error})") from None


class TypedNumber(str):
    """A number from a workbook, whose point is never a thousands separator."""


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return TypedNumber(int(value) if value.is_integer() else value)
    if isinstance(value, datetime) and value.year <= 1900:  # a time of 24:00 or later
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()
