"""Which files are large, and their bytes, which are never decoded whole."""

import codecs

from vrptw_toolkit.formats.source import Source

LARGE_BYTES = 2**19  # Below this, importing polars takes longer than it saves.
PIECE_BYTES = 2**22


def is_large(source: Source) -> bool:
    return len(source.content) >= LARGE_BYTES and not is_workbook(source)


def is_workbook(source: Source) -> bool:
    return source.content.startswith(b"PK\x03\x04")


def utf8_lines(source: Source) -> tuple[bytes, int]:
    """The content in UTF-8 with a line feed after each line, and where its text starts."""
    content = source.content
    head = content[: 2**18]
    has_bare_returns = b"\r" in head.replace(b"\r\n", b"").removesuffix(b"\r")
    if has_bare_returns or b"\0" in head or content.endswith(b"\x1a") or not source.is_unicode:
        return source.text.encode(), 0
    return content, len(codecs.BOM_UTF8) * content.startswith(codecs.BOM_UTF8)
