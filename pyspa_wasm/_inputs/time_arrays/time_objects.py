"""Arrays of time objects and text. What is common goes at once, and the rest by `read_time`."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from operator import attrgetter, methodcaller
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.time_arrays.digits import (
    DAY_US,
    LARGEST_OFFSET_US,
    SECOND_US,
    Digits,
    unix_days,
)
from pyspa_wasm._inputs.times import iso
from pyspa_wasm._inputs.times.calendars import END_DAY, EPOCH_ORDINAL
from pyspa_wasm._inputs.times.instants import BARE_DATE, MICROSECOND, Reading
from pyspa_wasm._runtime.abi import NO_TIME

_MOST_SHAPES = 24
_LONGEST_TEXT = 48


class Readings(NamedTuple):
    """Flat arrays with the meanings of a `Reading`. NO_TIME is a missing time, or no offset."""

    wall_us: Array
    offset_us: Array
    rest_ns: Array
    fold: Array  # -1 where unknown

    @classmethod
    def missing(cls, size: int) -> Readings:
        wall_us, offset_us = np.full((2, size), NO_TIME)
        return cls(wall_us, offset_us, np.zeros(size), np.full(size, -1, np.int8))

    def put(self, rows: Any, *values: Any) -> None:
        for array, value in zip(self, values, strict=True):
            array[rows] = value


def _read_shape(readings: Readings, rows: Array, digits: Array, match: Any) -> None:
    """Texts that differ only in their digits have their parts where `match` has them."""
    numbers = Digits(digits, {name: match.span(name) for name in match.groupdict()})
    days = unix_days(numbers["year"], numbers["month"], numbers["day"])
    clock_us = numbers.clock_us(numbers["hour"])
    offset_us = numbers.offset_us(-1 if match["sign"] == "-" else 1)
    # The single reader has the rules for 24:00, and the words for what is wrong.
    valid = (days != NO_TIME) & (days < END_DAY) & (offset_us != NO_TIME)
    valid &= (clock_us != NO_TIME) & (clock_us < DAY_US)
    readings.put(
        rows,
        np.where(valid, np.where(valid, days, 0) * DAY_US + clock_us, NO_TIME),
        offset_us if match["utc"] or match["sign"] else NO_TIME,
        numbers.fraction_ns() % 1000,
        -1 if match["hour"] else BARE_DATE,
    )


def read_plain_texts(texts: list[str]) -> Readings:
    """The ordinary ISO 8601 times among some texts. All others are left missing."""
    readings, lengths = Readings.missing(len(texts)), np.fromiter(map(len, texts), np.int64)
    joined = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8)
    starts, pending = lengths.cumsum() - lengths, (lengths >= 8) & (lengths <= _LONGEST_TEXT)
    for _ in range(_MOST_SHAPES):
        if not pending.any():
            break
        example = texts[pending.argmax()]
        rows = np.flatnonzero(pending & (lengths == len(example)))
        windows = np.lib.stride_tricks.sliding_window_view(joined, len(example))
        digits = np.ascontiguousarray(windows[starts[rows]].T) - np.uint8(ord("0"))
        shapes = np.maximum(digits, 9)  # the same for every digit
        alike = (shapes == shapes[:, :1]).all(axis=0)
        pending[rows[alike]] = False
        match = iso.pattern().fullmatch(example)
        if match and match["year"].isdigit():
            _read_shape(readings, rows[alike], digits if alike.all() else digits[:, alike], match)
    return readings


def _read_plain_datetimes(times: list[Any], has_nanoseconds: bool) -> Readings:
    def each(read: Callable[[Any], int]) -> Array:
        return np.fromiter(map(read, times), np.int64, len(times))

    offsets = list(
        map(methodcaller("utcoffset") if has_nanoseconds else dt.datetime.utcoffset, times)
    )
    known = {o: NO_TIME if o is None else o // MICROSECOND for o in set(offsets)}
    offset_us = np.fromiter(map(known.__getitem__, offsets), np.int64, len(times))
    hour, minute, second, micro = (
        each(attrgetter(n)) for n in ("hour", "minute", "second", "microsecond")
    )
    days = each(dt.datetime.toordinal) - EPOCH_ORDINAL
    wall_us = days * DAY_US + (hour * 3600 + minute * 60 + second) * SECOND_US + micro
    valid = (days < END_DAY) & ((offset_us == NO_TIME) | (abs(offset_us) <= LARGEST_OFFSET_US))
    rest_ns, fold = np.zeros(len(times)), np.full(len(times), -1)
    if has_nanoseconds:  # a pandas.Timestamp, whose year may be one that a datetime lacks
        rest_ns += each(attrgetter("nanosecond"))
        valid &= abs(each(attrgetter("year")) - 3000) < 3000
    if None in known:
        fold = each(attrgetter("fold"))
    return Readings(np.where(valid, wall_us, NO_TIME), offset_us, rest_ns, fold)


def is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and value != value)


def read_each(
    name: str, array: Array, read: Callable[[object, Argument], Reading | None]
) -> Readings:
    """None, NaN and NaT within an array are missing."""
    values = array.ravel().tolist()
    kinds = set(map(type, values)) if len(values) > 8 else set()
    readings = Readings.missing(len(values))
    for kind in kinds:
        if kind in (str, dt.datetime) or kind.__name__ == "Timestamp":
            rows = [i for i, v in enumerate(values) if type(v) is kind] if len(kinds) > 1 else None
            some = values if rows is None else [values[row] for row in rows]
            is_pandas = kind is not dt.datetime
            found = (
                read_plain_texts(some) if kind is str else _read_plain_datetimes(some, is_pandas)
            )
            readings.put(rows or slice(None), *found)

    for row in np.flatnonzero(readings.wall_us == NO_TIME).tolist():
        try:
            is_gap = array.ndim > 0 and is_missing(values[row])
            reading = None if is_gap else read(values[row], Argument(name))
        except (TypeError, ValueError):
            break
        if reading is not None:
            wall_us, rest_ns = divmod(reading.wall_ns, 1000)
            offset_us = NO_TIME if reading.offset is None else reading.offset // MICROSECOND
            readings.put(
                row, wall_us, offset_us, rest_ns, -1 if reading.fold is None else reading.fold
            )
    else:
        return readings
    # Read again under its own index, which is too dear to work out for every row.
    read(values[row], Argument(name, tuple(map(int, np.unravel_index(row, array.shape)))))
    raise AssertionError("a value that was refused is now read")
