"""A table whose columns have been named, with errors that point at a cell."""

from collections.abc import Callable, Collection
from functools import cached_property
from itertools import islice

import numpy as np

from vrptw_toolkit.formats.columns import Heading, Vocabulary, interpret
from vrptw_toolkit.formats.grid import Grid
from vrptw_toolkit.formats.numbers import NumberStyle
from vrptw_toolkit.formats.source import Source
from vrptw_toolkit.model.arrays import Numbers
from vrptw_toolkit.model.errors import InputError

_TEXTUAL = "id", "name", "type", "depot", "from", "to"


class Sheet:
    def __init__(
        self,
        source: Source,
        grid: Grid,
        synonyms: Vocabulary,
        max_rows: int,
        textual: Collection[str] = (),
    ) -> None:
        self.source, self._header = source, grid.header
        self._columns = self._name_columns(synonyms)
        self.ignored = [
            text
            for index, text in enumerate(grid.header.cells)
            if text and index not in (column for column, _ in self._columns.values())
        ]
        rows = (row for row in grid.rows if row.cells != grid.header.cells)
        self.rows = list(islice(rows, max_rows + 1))
        if len(self.rows) > max_rows:
            raise source.error(None, f"it has more rows than the limit of {max_rows:,}")
        self._require_even_rows(padded=not grid.delimiter)
        self._textual, self._delimiter = (*_TEXTUAL, *textual), grid.delimiter

    @cached_property
    def number_style(self) -> NumberStyle:
        """Judged from every cell, which a format that only looks at some text need not wait for."""
        numeric = (meaning for meaning in self._columns if meaning not in self._textual)
        cells = (cell for meaning in numeric for cell in self.text(meaning))
        return NumberStyle(cells, self._delimiter)

    def __contains__(self, meaning: str) -> bool:
        return meaning in self._columns

    def headings(self) -> dict[str, str]:
        """By meaning, the heading that was taken for it."""
        return {meaning: self._header.cells[index] for meaning, (index, _) in self._columns.items()}

    def text(self, meaning: str) -> list[str]:
        """A column's cells, all blank if the table lacks it."""
        if meaning not in self:
            return [""] * len(self.rows)
        index = self._columns[meaning][0]
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def scale(self, meaning: str) -> float:
        return self._columns[meaning][1].scale if meaning in self else 1.0

    def numbers(
        self,
        meaning: str,
        blank: float | None = None,
        parse: Callable[[str], float] | None = None,
        cells: list[str] | None = None,
    ) -> Numbers:
        """A column's values. A blank cell counts as `blank`, or is an error without it."""
        values, parse = [], parse or self.number_style.parse
        for index, cell in enumerate(cells or self.text(meaning)):
            try:
                if not cell and blank is None:
                    raise ValueError("it is blank")
                values.append(parse(cell) if cell else blank)
            except ValueError as error:
                raise self.error(
                    index, f"{self.headings().get(meaning, meaning)}: {error}"
                ) from None
        return np.array(values, dtype=np.float64)

    def error(self, index: int, cause: object) -> InputError:
        """An error in the data row of that index."""
        name = " ".join((self.text("name")[index] or self.text("id")[index]).split())
        place = f"{self.rows[index].number}{f' ({name[:60]})' if name else ''}"
        return self.source.error(place, cause, unit="row")

    def _name_columns(self, synonyms: Vocabulary) -> dict[str, tuple[int, Heading]]:
        claims: dict[str, list[tuple[int, Heading]]] = {}
        for index, text in enumerate(self._header.cells):
            if heading := interpret(text, synonyms):
                claims.setdefault(heading.meaning, []).append((index, heading))
        columns = {}
        for meaning, rivals in claims.items():
            best = max(heading.match for _, heading in rivals)
            rivals = [claim for claim in rivals if claim[1].match == best]
            if len(rivals) > 1 and meaning != "name":
                names = " and ".join(f"'{self._header.cells[index]}'" for index, _ in rivals)
                cause = f"{names} could each be the {meaning}: name just one of them '{meaning}'"
                raise self.source.error(self._header.number, cause, unit="row")
            columns[meaning] = rivals[0]
        return columns

    def _require_even_rows(self, *, padded: bool) -> None:
        """A row of another length has shifted cells, often from a bare comma in a value."""
        width = max(index for index, text in enumerate(self._header.cells) if text) + 1
        needed = max(index for index, _ in self._columns.values()) + 1
        for index, row in enumerate(self.rows):
            if not padded and (
                any(row.cells[len(self._header.cells) :]) or len(row.cells) < needed
            ):
                raise self.error(
                    index, f"it has {len(row.cells)} cells, but the header has {width}"
                )
