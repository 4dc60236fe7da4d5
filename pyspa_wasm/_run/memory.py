"""Memory for results."""

from __future__ import annotations

import math

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._run.limits import memory_bytes

_HUGE_PAGE = 1 << 21
_ALWAYS_FITS = 1 << 26


def check_result_fits(shape: tuple[int, ...], dtypes: list[str]) -> None:
    """Allocation alone does not tell: the system grants pages, and kills whoever uses them."""
    needed = math.prod(shape) * sum(np.dtype(dtype).itemsize for dtype in dtypes)
    if needed > _ALWAYS_FITS and needed > (available := memory_bytes()):
        raise MemoryError(
            f"{len(dtypes)} field(s) of shape {shape} need {needed / 1e9:,.1f} GB, and there are "
            f"{available / 1e9:,.1f} GB of memory. Check that the inputs broadcast as you meant, "
            "or work in pieces, for instance with Dask."
        )


def empty_result(shape: tuple[int, ...], dtype: str) -> Array:
    """A large result lies on whole huge pages, which Linux provides four times as fast."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size < _HUGE_PAGE:
        return np.empty(shape, dtype)
    room = np.empty(size + 2 * _HUGE_PAGE, np.uint8)
    start = -room.ctypes.data % _HUGE_PAGE
    return room[start : start + size].view(dtype).reshape(shape)
