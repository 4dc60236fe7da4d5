"""Columns and tables of Arrow and Polars."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array, filled
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.held import Held, as_held
from pyspa_wasm._inputs.numeric.units import OURS
from pyspa_wasm._inputs.time_zones.zones import read_zone
from pyspa_wasm._inputs.times.time_objects import is_missing


def _in_our_unit(held: Held) -> Array:
    values = np.asarray(filled(held.values))
    return values if held.unit in (None, OURS) else held.unit.convert(values.astype(float))


def _is_gap(array: Array) -> bool:
    """Such as None or numpy.ma.masked, which says nothing of the other items' type."""
    return array.ndim == 0 and is_missing(array.item()) and array.dtype.kind in "fO"


def stack(name: str, parts: list[Any], axis: int) -> Held:
    """The columns of a table, or the items of a list, as one array."""
    held = [as_held(part) for part in parts]
    if not held:
        return Held(np.empty((0, 0)))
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
    return Held(np.stack(arrays, axis), unit, first.clock, first.zone, ends=ends)


def _column(values: Any, is_timestamp: bool, zone: str | None) -> Held:
    if not is_timestamp:
        return Held(values)
    return Held(values, clock="utc", zone=read_zone(zone)) if zone else Held(values, clock="wall")


def _decoded(column: Any, arrow: Any) -> Any:
    """Without the encodings that wrap a column's own type."""
    if isinstance(column, arrow.ChunkedArray) and (
        column.type.num_fields or hasattr(column.type, "storage_type")
    ):
        column = column.combine_chunks()
    if arrow.types.is_dictionary(column.type):
        return _decoded(column.cast(column.type.value_type), arrow)
    if arrow.types.is_run_end_encoded(column.type):
        rows = np.arange(len(column)) + column.offset
        runs = np.asarray(column.run_ends).searchsorted(rows, "right")
        return _decoded(column.values.take(runs), arrow)
    return _decoded(column.storage, arrow) if hasattr(column, "storage") else column


def _arrow(name: str, column: Any) -> Held:
    arrow = sys.modules["pyarrow"]
    if isinstance(column, arrow.Scalar):
        while hasattr(column.type, "run_end_type") or hasattr(column.type, "storage_type"):
            column = column.value
        held = _arrow(name, arrow.array([column], column.type))
        return held._replace(values=held.values.reshape(held.values.shape[1:]))
    column = _decoded(column, arrow)
    if hasattr(column.type, "value_type"):  # lists
        sizes = set(column.value_lengths().to_pylist())
        if len(sizes) > 1 or None in sizes:
            raise Argument(name).wrong_type(column, "a column of values, or of lists of one length")
        held = _arrow(name, column.flatten())
        shape = len(column), min(sizes, default=0), *held.values.shape[1:]
        return held._replace(values=held.values.reshape(shape))
    is_timestamp = arrow.types.is_timestamp(column.type)
    return _column(np.asarray(column), is_timestamp, getattr(column.type, "tz", None))


def _polars(name: str, column: Any) -> Held:
    dtype = column.dtype
    if hasattr(dtype, "fields"):  # a struct
        return as_held(unwrap(name, column.struct.unnest()))
    if hasattr(dtype, "ext_storage"):
        return _polars(name, column.ext.storage())
    if hasattr(dtype, "inner") and not hasattr(dtype, "shape"):  # lists
        return stack(name, [None if row is None else _polars(name, row) for row in column], axis=0)
    while hasattr(dtype, "inner"):
        dtype = dtype.inner
    return _column(
        column.to_numpy(), hasattr(dtype, "time_zone"), getattr(dtype, "time_zone", None)
    )


def unwrap(name: str, value: Any) -> Any:
    if hasattr(value, "get_columns") or hasattr(value, "num_columns"):
        columns = value.get_columns() if hasattr(value, "get_columns") else value.columns
        return stack(name, [unwrap(name, column) for column in columns], axis=1)
    if hasattr(value, "type"):
        return _arrow(name, value)
    return _polars(name, value) if hasattr(value, "dtype") else value
