"""The worksheets of an xlsx file, with each cell as the text that it shows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import iterparse

from vrptw_toolkit.formats.numbers import TypedNumber
from vrptw_toolkit.formats.source import MAX_BYTES, Source

_MAX_COLUMNS = 200
_DIGIT_MASK = re.compile(r'[-+() "\\]*0[-+() "\\0]+')
_MERGE_OR_FORMULA = re.compile(rb"<(?:\w+:)?(?:mergeCell|f)[ />]")


class Uncalculated(str):
    """A formula that was saved without its value, as programs other than spreadsheets do."""


class _Masked(str):
    """A whole number whose format pads it, such as 00000 or 000-0000."""

    mask: str


class _Dated(str):
    """A date or a time that was no text."""


def worksheets(source: Source) -> list["Worksheet"]:
    """Those that are not hidden."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size <= MAX_BYTES:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(
                    io.BytesIO(source.content), read_only=True, data_only=True
                )
            visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            return [Worksheet(source, sheet) for sheet in visible]
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise source.error(None, f"it is not a readable xlsx workbook ({error})") from None
    raise source.error(None, f"it unpacks to more than the limit of {MAX_BYTES // 2**20} MiB")


class Worksheet:
    def __init__(self, source: Source, sheet: Any) -> None:
        self._source, self._sheet = source, sheet
        self.name: str = sheet.title
        self.is_active: bool = sheet is sheet.parent.active

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not blank, with their numbers. Merged cells share their value."""
        try:
            yield from self._rows()
        except Exception as error:
            cause = f"it is not a readable xlsx workbook ({error})"
            raise self._source.error(None, cause) from None

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        merges, formulas = self._markup
        epoch = self._sheet.parent.epoch
        shared: dict[int, tuple[str, int]] = {}  # by column: a merged value, and its last row
        self._sheet.reset_dimensions()
        for number, row in enumerate(self._sheet.iter_rows(), start=1):
            cells = [_text_of(cell, epoch) for cell in row[:_MAX_COLUMNS]]
            for column, formula in formulas.get(number, ()):
                _put(cells, column, formula)
            if not any(cells):
                continue
            for columns, last_row in merges.get(number, ()):
                value = cells[columns[0]] if columns[0] < len(cells) else ""
                # Words across several columns are a title or a heading, and count once.
                across = columns if re.search(r"\d", value) else columns[:1]
                shared |= dict.fromkeys(across, (value, last_row))
            for column, (value, last_row) in shared.items():
                if number <= last_row:
                    _put(cells, column, value)
            yield number, cells

    @cached_property
    def _markup(
        self,
    ) -> tuple[dict[int, list[tuple[range, int]]], dict[int, list[tuple[int, str]]]]:
        """By row, the merges that start in it, and its formulas that have no value.

        openpyxl's fast mode tells of neither, and its other mode builds every merged cell.
        """
        from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

        merges: dict[int, list[tuple[range, int]]] = {}
        formulas: dict[int, list[tuple[int, str]]] = {}
        with self._sheet._get_source() as file:
            xml = file.read()
        for _, element in iterparse(io.BytesIO(xml)) if _MERGE_OR_FORMULA.search(xml) else ():
            tag = element.tag.rpartition("}")[2]
            if tag == "mergeCell":
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                if columns := range((left or 1) - 1, min(right or _MAX_COLUMNS, _MAX_COLUMNS)):
                    merges.setdefault(top, []).append((columns, bottom))
            elif tag == "c" and "r" in element.attrib and _lacks_value(element):
                row, column = coordinate_to_tuple(element.attrib["r"])
                formula = Uncalculated(f"={element.findtext('{*}f')}")
                formulas.setdefault(row, []).append((column - 1, formula))
            elif tag == "row":
                element.clear()
        return merges, formulas


def _lacks_value(cell: Any) -> bool:
    value = cell.findtext("{*}v")
    gave_empty_text = value == "" and cell.get("t") == "str"
    return cell.find("{*}f") is not None and not value and not gave_empty_text


def _put(cells: list[str], column: int, text: str) -> None:
    if column < _MAX_COLUMNS:
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cells[column] or text


def _text_of(cell: Any, epoch: datetime) -> str:
    text = cell_text(cell.value, epoch)
    if type(cell.value) is int and text.isdigit() and _DIGIT_MASK.fullmatch(cell.number_format):
        text = _Masked(text)
        text.mask = re.sub(r'["\\]', "", cell.number_format)
    return text


def shown_text(cell: str) -> str:
    """As a person would copy it: a postcode with its zeros, and a date without its midnight."""
    if isinstance(cell, _Masked):
        digits = iter(cell.zfill(room := cell.mask.count("0")))
        fitted = re.sub("0", lambda _: next(digits), cell.mask)
        return fitted if len(cell) <= room else str(cell)
    if isinstance(cell, _Dated):
        return re.sub(r"T00:00:00$|(?<=\d\d:\d\d):00$", "", cell).replace("T", " ")
    return str(cell)


def cell_text(value: object, epoch: datetime) -> str:
    if isinstance(value, float):
        return TypedNumber(int(value) if value.is_integer() else value)
    if isinstance(value, datetime) and value.year <= max(epoch.year, 1900):  # 24:00 or later
        value = value - max(epoch, datetime(1899, 12, 31))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, date | time):
        return _Dated(value.isoformat())
    return "" if value is None else str(value).strip()
