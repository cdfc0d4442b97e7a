"""Engine values as JSON plus raw buffers. src/hosts/wire.ts and frames.ts are the other end."""

import json
import math
import struct
from collections.abc import Mapping, Sequence
from typing import IO, Any

import numpy as np

from ._errors import OptionError

# An object of the engine's, whose shape is declared once, in TypeScript.
Record = dict[str, Any]

_PREFIX = struct.Struct("<I")
_PLAIN = {str, int, bool}
_NOT_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


def encode(value: object) -> tuple[Any, list[bytes]]:
    """Return strict JSON and its buffers. Float and uint8 arrays travel raw, others as lists."""
    buffers: list[bytes] = []

    def keep(tag: str, data: bytes) -> Record:
        buffers.append(data)
        return {tag: len(buffers) - 1}

    def walk(item: Any) -> object:
        # A table has thousands of these, and the general checks below are slow.
        kind = type(item)
        if kind is dict:
            return {str(k): v if type(v) in _PLAIN else walk(v) for k, v in item.items()}
        if kind is float:
            return item if math.isfinite(item) else {"$number": _NOT_FINITE[str(item)]}
        if isinstance(item, np.ndarray) and item.ndim == 1:
            if item.dtype.kind == "f":
                return keep("$float64", np.asarray(item, dtype="<f8").tobytes())
            if item.dtype == np.uint8:
                return keep("$bytes", item.tobytes())
        if isinstance(item, np.ndarray | np.generic):
            item = item.tolist()
        if isinstance(item, float):
            return walk(float(item))
        if item is None or isinstance(item, str | int):
            return item
        if isinstance(item, bytes):
            return keep("$bytes", item)
        if isinstance(item, Mapping):
            return {str(key): walk(member) for key, member in item.items()}
        if isinstance(item, Sequence):
            return [walk(member) for member in item]
        raise OptionError(
            f"A {type(item).__name__} is not a valid argument: give text, a number or a list."
        )

    return walk(value), buffers


def decode(encoded: Any, buffers: Sequence[bytes | bytearray | memoryview]) -> Any:
    """Undo `encode`. The result owns its arrays, which are float64 or uint8."""
    if isinstance(encoded, list):
        return [decode(item, buffers) for item in encoded]
    if not isinstance(encoded, dict):
        return encoded
    if "$number" in encoded:
        return float(encoded["$number"])
    if "$float64" in encoded:
        return np.frombuffer(buffers[encoded["$float64"]], dtype="<f8").copy()
    if "$bytes" in encoded:
        return np.frombuffer(buffers[encoded["$bytes"]], dtype=np.uint8).copy()
    return {
        key: decode(item, buffers) if type(item) in (dict, list) else item
        for key, item in encoded.items()
    }


def frame_of(message: object) -> bytes:
    encoded, buffers = encode(message)
    header = json.dumps({"json": encoded, "sizes": [len(data) for data in buffers]}).encode()
    return b"".join([_PREFIX.pack(len(header)), header, *buffers])


def read_frame(stream: IO[bytes]) -> Any:
    """Return the next message, or raise EOFError."""
    (length,) = _PREFIX.unpack(_read_exactly(stream, _PREFIX.size))
    header = json.loads(_read_exactly(stream, length))
    return decode(header["json"], [_read_exactly(stream, size) for size in header["sizes"]])


def _read_exactly(stream: IO[bytes], size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        chunk = stream.read(min(size - len(data), 1 << 16))
        if not chunk:
            raise EOFError
        data += chunk
    return data
