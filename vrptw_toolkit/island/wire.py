"""Messages as bytes: JSON, with arrays appended raw. Nothing is ever pickled."""

import json
from typing import Any

import numpy as np

_LENGTH_BYTES = 8


def pack(message: Any) -> bytes:
    """Encode JSON's types, bytes and numeric arrays."""
    blobs = bytearray()

    def hoist(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, bytes):
            reference = {"$bytes": [len(blobs), len(value)]}
            blobs.extend(value)
            return reference
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            return {"$array": [value.dtype.str, value.shape, value.tobytes()]}
        raise TypeError(
            f"only numbers, text, lists, dicts and arrays can be sent or saved: {value!r}"
        )

    text = json.dumps(message, default=hoist, separators=(",", ":")).encode()
    return len(text).to_bytes(_LENGTH_BYTES, "little") + text + blobs


def unpack(data: bytes) -> Any:
    blobs_start = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES], "little")

    def restore(table: dict[str, Any]) -> Any:
        if "$bytes" in table:
            offset, length = table["$bytes"]
            return data[blobs_start + offset : blobs_start + offset + length]
        if "$array" in table:
            kind, shape, raw = table["$array"]
            return np.frombuffer(raw, dtype=kind).reshape(shape).copy()
        return table

    return json.loads(data[_LENGTH_BYTES:blobs_start], object_hook=restore)
