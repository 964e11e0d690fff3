"""A user's file: the one place where bytes become text, and words become numbers."""

import codecs
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from vrptw_toolkit.model.errors import InputError

MAX_BYTES = 512 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Source:
    path: Path
    content: bytes

    @classmethod
    def open(cls, path: str | Path) -> "Source":
        try:
            with open(path, "rb") as file:
                too_large = Path(path).stat().st_size > MAX_BYTES
                content = b"" if too_large else file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        if too_large or len(content) > MAX_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 2**20} MiB")
        return cls(Path(path), content)

    @cached_property
    def text(self) -> str:
        """The content, with "\\n" for every kind of line ending."""
        try:
            text = self.content.decode(self._encoding())
        except UnicodeDecodeError:
            text = self.content.decode("cp1252", errors="replace")
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")

    def lines(self) -> list[tuple[int, str]]:
        """The lines that are not blank, trimmed, each with its number."""
        numbered = enumerate(map(str.strip, self.text.split("\n")), start=1)
        return [(number, line) for number, line in numbered if line]

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def number(self, line: int, word: str, meaning: str) -> float:
        if not is_number(word):
            hint = " (write decimals with a point)" if is_number(word.replace(",", ".")) else ""
            raise self.error(line, f"the {meaning} '{word}' is not a number{hint}")
        return float(word)

    def _encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.content.startswith(mark):
                return encoding
        # UTF-16 without a mark: ASCII characters leave every other byte zero.
        for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
            half = self.content[start:200:2]
            if half.count(0) > len(half) / 2:
                return encoding
        return "utf-8-sig"


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None
