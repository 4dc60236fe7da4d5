"""The columns of a table, or the items of a list, as one array."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array, filled
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.time_arrays.time_objects import is_missing
from pyspa_wasm._inputs.units import OURS
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped


def _in_our_unit(held: Unwrapped) -> Array:
    values = np.asarray(filled(held.values))
    return values if held.unit in (None, OURS) else held.unit.convert(values.astype(float))


def _is_gap(array: Array) -> bool:
    """Such as None or numpy.ma.masked, which says nothing of the other items' type."""
    return array.ndim == 0 and is_missing(array.item()) and array.dtype.kind in "fO"


def stack(name: str, parts: list[Any], axis: int) -> Unwrapped:
    held = [as_unwrapped(part) for part in parts]
    if not held:
        return Unwrapped(np.empty((0, 0)))
    arrays = [_in_our_unit(h) for h in held]
    present = [(h, a) for h, a in zip(held, arrays, strict=True) if not _is_gap(a)]
    clocks = {(h.clock, h.ends is None) for h, _ in present}
    types = {array.dtype for _, array in present}
    if len(clocks) > 1 or (len(types) > 1 and any(dtype.kind == "M" for dtype in types)):
        message = f"{name} mixes times of different kinds. Convert them all to one type, in UTC."
        raise Argument(name).blame(parts, TypeError(message))
    if any(dtype.kind not in "fiu" for dtype in types):
        # NumPy would make text of numbers among text, and numbers of bools or lengths of time.
        dtype = types.pop() if len(types) == 1 else np.dtype(object)
        gap = np.array("NaT", dtype) if dtype.kind in "mM" else np.array(None)
        arrays = [gap if _is_gap(array) else array for array in arrays]
        if dtype.kind == "O":
            arrays = [np.fromiter(array.flat, object).reshape(array.shape) for array in arrays]
    first = present[0][0] if present else held[0]
    ends = None if first.ends is None else np.stack([h.ends for h in held], axis)
    unit = OURS if any(h.unit for h in held) else None
    return Unwrapped(np.stack(arrays, axis), unit, first.clock, first.zone, ends=ends)
