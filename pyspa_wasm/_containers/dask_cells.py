"""A grid's altitudes for Dask: one record for each cell, so that they chunk as any input does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import dask.array as da
import numpy as np

from pyspa_wasm._inputs.columns import Array, extents_within, filled
from pyspa_wasm._inputs.unwrapped import Unwrapped, is_lazy

_CHUNK_ALTITUDES = 1 << 21  # a chunk that must be copied then takes 16 MB at most


class _Uncopied:
    """Dask would copy an array whole, even a memory-mapped one, if it could."""

    def __init__(self, array: Array) -> None:
        self._array, self.shape, self.ndim = array, array.shape, array.ndim
        self.dtype = array.dtype

    def __getitem__(self, box: Any) -> Any:
        return self._array[box]


def _records(block: Array, dtype: np.dtype[Any]) -> Array:
    return np.ascontiguousarray(filled(block), dtype["points"].base).view(dtype)[..., 0]


def as_records(held: Unwrapped) -> Unwrapped:
    values = held.values
    whole_rows = dict.fromkeys(range(values.ndim - 1), "auto") | {values.ndim - 1: -1}
    if not is_lazy(held):
        meta = np.empty((0,) * values.ndim, values.dtype)
        cells = extents_within(values.shape[:-1], max(_CHUNK_ALTITUDES // values.shape[-1], 1))
        values = da.from_array(
            _Uncopied(values), (*cells, -1), name=False, asarray=False, meta=meta
        )
    elif values.numblocks[-1] > 1:
        values = values.rechunk(whole_rows)
    dtype = np.dtype([("points", "f4" if values.dtype == "f4" else "f8", values.shape[-1:])])
    meta = np.empty((0,) * (values.ndim - 1), dtype)
    records = values.map_blocks(_records, dtype, drop_axis=values.ndim - 1, meta=meta)
    return held._replace(values=records, own_axes=0)


def _checked(block: Array, check: Callable[[Array], None], at: Any, block_id: Any = None) -> Array:
    if block_id == at:
        check(block)
    return block


def checking_one_chunk(values: Any, check: Callable[[Array], None]) -> Any:
    """The same array. `check` sees the middle one of its chunks, when that is computed."""
    middle = tuple(count // 2 for count in values.numblocks)
    return values.map_blocks(_checked, check, middle, meta=values._meta)
