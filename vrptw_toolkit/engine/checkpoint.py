"""The checkpoint file: a header line, a SHA-256 digest, then one `wire` message."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vrptw_toolkit.engine.wire import pack, unpack
from vrptw_toolkit.formats.files import write_atomically
from vrptw_toolkit.model.errors import InputError
from vrptw_toolkit.model.result import Arrival, Improvement, IslandRecord

FORMAT_VERSION = 1
_HEADER = "vrptw-toolkit checkpoint {}\n"
_DIGEST_BYTES = 32


@dataclass(frozen=True, kw_only=True)
class Checkpoint:
    job: dict[str, Any]  # `Job.table()`, with the snapshots and the time spent
    best: list[list[int]] | None
    records: list[IslandRecord]
    outputs: list[str]
    seconds_left: float | None

    def save(self, path: Path) -> None:
        body = pack(vars(self) | {"records": [vars(record) for record in self.records]})
        header = _HEADER.format(FORMAT_VERSION).encode()
        write_atomically(path, header + hashlib.sha256(body).digest() + body)

    @classmethod
    def load(cls, path: Path) -> "Checkpoint":
        try:
            with path.open("rb") as file:
                header = re.fullmatch(_HEADER.format(r"(\d+)").encode(), file.readline(100))
                if not header:
                    raise InputError(f"{path} is not a checkpoint, or its first line is damaged")
                digest, body = file.read(_DIGEST_BYTES), file.read()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        if (version := int(header[1])) != FORMAT_VERSION:
            raise InputError(f"{path} is a version {version} checkpoint: upgrade vrptw-toolkit")
        if hashlib.sha256(body).digest() != digest:
            raise InputError(f"{path} is damaged or cut short: its checksum does not match")
        table = unpack(body)
        return cls(**table | {"records": [_record(record) for record in table["records"]]})


def _record(table: dict[str, Any]) -> IslandRecord:
    table["history"] = [Improvement(*row) for row in table["history"]]
    table["migrants"] = [Arrival(*row) for row in table["migrants"]]
    return IslandRecord(**table)
