"""Columns and tables of Arrow and Polars."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from pyspa_wasm._inputs.faults import Label
from pyspa_wasm._inputs.held import Held, as_held
from pyspa_wasm._inputs.zones import read_zone


def stack(name: str, parts: list[Any], axis: int) -> Held:
    """The columns of a table, or the items of a list, as one array."""
    held = [as_held(part) for part in parts]
    arrays = [np.asarray(h.values if h.unit is None else h.unit.convert(h.values)) for h in held]
    if (
        len({(h.clock, h.ends is None) for h in held}) > 1
        or len({a.dtype for a in arrays if a.dtype.kind == "M"}) > 1
    ):
        message = f"{name} mixes times of different kinds. Convert them all to one type, in UTC."
        raise Label(name).blame(parts, TypeError(message))
    if not held:
        return Held(np.empty((0, 0)))
    ends = None if held[0].ends is None else np.stack([h.ends for h in held], axis)
    return Held(np.stack(arrays, axis), clock=held[0].clock, zone=held[0].zone, ends=ends)


def _column(values: Any, is_timestamp: bool, zone: str | None) -> Held:
    if not is_timestamp:
        return Held(values)
    return Held(values, clock="utc", zone=read_zone(zone)) if zone else Held(values, clock="wall")


def _arrow(column: Any) -> Held:
    arrow = sys.modules["pyarrow"]
    if isinstance(column, arrow.Scalar):
        held = _arrow(arrow.array([column], column.type))
        return held._replace(values=held.values.reshape(()))
    if arrow.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    is_timestamp = arrow.types.is_timestamp(column.type)
    return _column(np.asarray(column), is_timestamp, getattr(column.type, "tz", None))


def unwrap(name: str, value: Any) -> Any:
    if hasattr(value, "get_columns") or hasattr(value, "num_columns"):
        columns = value.get_columns() if hasattr(value, "get_columns") else value.columns
        return stack(name, [unwrap(name, column) for column in columns], axis=1)
    if hasattr(value, "type"):
        return _arrow(value)
    if hasattr(value, "dtype"):
        is_timestamp = hasattr(value.dtype, "time_zone")
        return _column(value.to_numpy(), is_timestamp, getattr(value.dtype, "time_zone", None))
    return value
