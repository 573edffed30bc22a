"""Arrays of a declared size, from text or bytes."""

import numpy as np
from numpy.typing import DTypeLike

from .damage import damaged


def from_text(text: str | bytes, dtype: DTypeLike, count: int) -> np.ndarray:
    """Exactly `count` numbers between blanks. Integers come as int64, so that none wraps round."""
    dtype = np.dtype(dtype).newbyteorder("=") if np.dtype(dtype).kind == "f" else np.dtype(np.int64)
    try:
        # NumPy reads a number out of blank text.
        values = np.empty(0, dtype) if text.isspace() else np.fromstring(text, dtype, sep=" ")
    except ValueError:
        raise damaged("there is text among its numbers") from None
    require_size(values.size, count, "values")
    return values


def from_bytes(
    buffer: bytes | bytearray | memoryview, dtype: DTypeLike, count: int, start: int = 0
) -> np.ndarray:
    """A view of `count` values."""
    room = max(len(buffer) - start, 0) // np.dtype(dtype).itemsize
    if not 0 <= count <= room:
        raise damaged(f"{count} values are declared, but the data ends after {room}")
    return np.frombuffer(buffer, dtype, count, start)


def require_size(found: int, declared: int, things: str) -> None:
    if found != declared:
        raise damaged(f"it holds {found} {things} where there should be {declared}")


def float_type(dtype: DTypeLike) -> type[np.floating]:
    """Single precision stays single, to halve the memory. Everything else becomes double."""
    stored = np.dtype(dtype)
    return np.float32 if stored.kind == "f" and stored.itemsize <= 4 else np.float64


def as_integers(values: np.ndarray, what: str) -> np.ndarray:
    integers = values.astype(np.int64, copy=False)
    if values.dtype.kind == "f" and not np.array_equal(integers, values):
        raise damaged(f"the {what} are not whole numbers")
    return integers
