"""The `interval` and `label` of sunlight()."""

from __future__ import annotations

import datetime as dt
import math
from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Column, array_column, filled
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.intervals.durations import read_duration
from pyspa_wasm._inputs.options import LABELS
from pyspa_wasm._inputs.times.instants import MICROSECOND, UNIT_OR_WEEK_NS, UNITS_PER_NS
from pyspa_wasm._inputs.unwrapped import as_unwrapped
from pyspa_wasm.errors import SpaRangeError

LONGEST_US = 366 * 86400e6
BAD_INTERVAL = 20
_INTERVAL = Argument("interval")
_FORMS = 'a timedelta, or text such as "1h" or "PT15M". For months, pass an array or a PeriodIndex'


def checked_label(label: object) -> str:
    if not isinstance(label, str) or label not in LABELS:
        raise Argument("label").wrong_value(
            label,
            '"start", "center" or "end": where each time stands in its interval. For TMY3, EPW '
            'and ERA5, pass label="end"; after pvlib\'s read_epw, "start"',
        )
    return label


def _unit_us(dtype: np.dtype[Any]) -> float | None:
    """Of a timedelta64 whose unit has one length."""
    unit, multiple = np.datetime_data(dtype) if dtype.kind == "m" else ("", 0)
    if unit in ("", "Y", "M", "generic"):
        return None
    if unit in UNITS_PER_NS:
        return multiple / UNITS_PER_NS[unit] / 1000
    return multiple * UNIT_OR_WEEK_NS[unit] / 1000


def _in_microseconds(lengths: Any, unit_us: float) -> Any:
    """By way of floats, since NumPy's own change of unit overflows in silence."""
    counts = np.where(np.isnat(lengths), np.nan, lengths.astype(np.int64))
    return counts * unit_us if unit_us >= 1 else counts / round(1 / unit_us)


def _microseconds(value: Any, argument: Argument) -> float:
    if argument.place and (value is None or value != value):
        return math.nan
    if isinstance(value, dt.timedelta):
        return float(value / MICROSECOND)
    if isinstance(value, np.timedelta64) and (unit_us := _unit_us(value.dtype)):
        return float(_in_microseconds(value, unit_us))
    if isinstance(value, str) and (found := read_duration(value)):
        try:
            return float(found[0])
        except OverflowError:
            return math.inf
    is_of_a_right_type = value is None or isinstance(value, str)
    raise (argument.wrong_value if is_of_a_right_type else argument.wrong_type)(value, _FORMS)


def plain_length(interval: object) -> float | None:
    """For the shortcut: microseconds in one length of a plain type, if it is in range."""
    if not isinstance(interval, str | dt.timedelta | np.timedelta64):
        return None
    length = _microseconds(interval, _INTERVAL)
    return length if 1 <= length <= LONGEST_US else None


def read_lengths(interval: object) -> Column:
    """In microseconds."""
    values = filled(as_unwrapped(interval).values)
    array = np.asarray(values, object if isinstance(values, list | tuple) else None)
    if unit_us := _unit_us(array.dtype):
        lengths = np.asarray(_in_microseconds(array, unit_us))
    else:
        items = np.ndenumerate(array.astype(object) if array.dtype.kind in "UT" else array)
        lengths = np.reshape(
            [_microseconds(v, Argument("interval", i)) for i, v in items], array.shape
        )
    column = array_column(lengths)
    if found := column.first_where(lambda block: (block < 1) | (block > LONGEST_US)):
        argument, value = Argument("interval", found[0]), array[found[0]]
        message = (
            f"{argument} is {value}; it must be above zero, by a microsecond at least, and at most "
            '366 days, as in interval="1h".'
        )
        raise argument.blame(value, SpaRangeError(message, BAD_INTERVAL))
    return column
