"""Arrays of times, as the kernel reads them: integer ticks, and a shift that makes them UTC."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pyspa_wasm._errors import SpaRangeError
from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.calendars import DAY_NS, END_DAY, FIRST_DAY, SECOND_NS
from pyspa_wasm._inputs.columns import (
    Array,
    Column,
    array_column,
    check_range,
    derived_column,
    number_column,
)
from pyspa_wasm._inputs.instants import (
    HOUR,
    UNIT_NS,
    UNITS_PER_NS,
    Reading,
    nanoseconds,
    read_time,
)
from pyspa_wasm._inputs.limits import indexed, number_in_range, year_error
from pyspa_wasm._inputs.wall_clocks import WallClocks
from pyspa_wasm._runtime.abi import NO_TIME

NO_SHIFT = array_column(np.array(0.0))
_INT64_MAX = 2**63 - 1


@dataclass(frozen=True)
class Times:
    ticks: Column
    tick_ns: int
    shift_ns: Column = NO_SHIFT

    def unix_seconds(self) -> Column:
        """Whole seconds since 1970, rounded down. NO_TIME where missing."""
        return derived_column(self._seconds, self.ticks, self.shift_ns)

    def _seconds(self, ticks: Array, shift_ns: Array) -> Array:
        per_second = max(SECOND_NS // self.tick_ns, 1)
        present = ticks != NO_TIME
        whole = np.where(present, ticks, 0) // per_second
        seconds = whole * max(self.tick_ns // SECOND_NS, 1)
        if shift_ns.any():
            rest_ns = (ticks % per_second) * self.tick_ns + np.nan_to_num(shift_ns).astype(np.int64)
            seconds = seconds + rest_ns // SECOND_NS
        return np.where(present, seconds, NO_TIME)


def _tick_range(unit: str) -> tuple[int, int]:
    """The first and last count of a NumPy unit within the years -2000 to 6000."""
    if unit in ("Y", "M"):
        per_year = 1 if unit == "Y" else 12
        return (-2000 - 1970) * per_year, (6001 - 1970) * per_year - 1
    tick_ns = 7 * DAY_NS if unit == "W" else UNIT_NS.get(unit, 1)
    first, last = -(-FIRST_DAY * DAY_NS // tick_ns), (END_DAY * DAY_NS - 1) // tick_ns
    return max(first, -_INT64_MAX), min(last, _INT64_MAX)


def _check_years(name: str, ticks: Column, dtype: np.dtype[np.datetime64]) -> None:
    unit, multiple = np.datetime_data(dtype)
    first, last = _tick_range(unit)
    first, last = -(-first // multiple), last // multiple
    if last == _INT64_MAX or all(first <= b.min() and b.max() <= last for _, b in ticks.scan()):
        return
    found = ticks.first_where(lambda block: ((block < first) | (block > last)) & (block != NO_TIME))
    if found is not None:
        raise year_error(indexed(name, found[0]), np.int64(found[1]).view(dtype.newbyteorder("=")))


def datetime64_times(name: str, array: Array) -> Times:
    """The array read as UTC."""
    ticks = array_column(array.view(np.dtype("i8").newbyteorder(array.dtype.byteorder)), NO_TIME)
    unit, multiple = np.datetime_data(array.dtype)
    _check_years(name, ticks, array.dtype)
    if unit == "generic" or (unit in UNIT_NS and multiple == 1):
        return Times(ticks, UNIT_NS.get(unit, 1))

    def in_plain_unit(block: Array) -> Array:
        counts = np.where(block == NO_TIME, 0, block).astype(np.int64) * multiple
        if unit in ("Y", "M", "W"):
            counts = np.asarray(counts).view(f"M8[{unit}]").astype("M8[D]").view(np.int64)
        return np.where(block == NO_TIME, NO_TIME, counts // UNITS_PER_NS.get(unit, 1))

    tick_ns = UNIT_NS.get(unit, 1 if unit in UNITS_PER_NS else DAY_NS)
    return Times(derived_column(in_plain_unit, ticks), tick_ns)


def is_zone_array(timezone: object) -> bool:
    return isinstance(timezone, list | tuple) or getattr(timezone, "ndim", 0) > 0


def fixed_shifts(timezone: object) -> Column | None:
    """Nanoseconds from the wall clock to UTC, unless they depend on the time."""
    if is_zone_array(timezone):
        hours = number_column("timezone", timezone)
        check_range("timezone", hours)
        return derived_column(lambda block: np.rint(block.astype(float) * 3600e6) * -1000, hours)
    fixed = zones.fixed_offset(zones.read_zone(timezone))
    if fixed is None:
        return None
    number_in_range("timezone", fixed / HOUR)
    return array_column(np.array(-float(nanoseconds(fixed))))


def _wall_clock_shifts(
    wall: Times, timezone: object, describe: Callable[[int], str], folds: Array | None = None
) -> Column:
    return fixed_shifts(timezone) or WallClocks(
        wall.ticks, wall.unix_seconds(), zones.read_zone(timezone), describe
    ).shifts(folds)


def read_each(
    name: str, array: Array, read: Callable[[object, str], Reading | None]
) -> list[Reading | None]:
    """The readings of an array of objects or text, flat. None, NaN and NaT are missing."""
    readings: list[Reading | None] = []
    for value in array.ravel().tolist():
        is_missing = array.ndim > 0 and (value is None or (type(value) is float and value != value))
        try:
            readings.append(None if is_missing else read(value, name))
        except (TypeError, ValueError) as error:
            label = indexed(name, np.unravel_index(len(readings), array.shape))  # type: ignore[arg-type]
            text = str(error)
            text = text.replace(name, label, 1) if text.startswith(name) else f"{label}: {text}"
            if isinstance(error, SpaRangeError):
                raise SpaRangeError(text, error.code) from None
            raise type(error)(text) from None
    return readings


def _object_times(
    name: str, array: Array, timezone: object, describe: Callable[[int], str]
) -> Times:
    """Microsecond ticks reach every year; the nanoseconds beyond them go in the shift."""
    readings = read_each(name, array, partial(read_time, has_zone=timezone is not None))
    ticks, wall_ticks = np.full((2, array.size), NO_TIME)
    rest_ns: Array = np.zeros(array.size)
    folds = np.full(array.size, -1)
    for row, reading in enumerate(readings):
        if reading is not None:
            unix_ns = reading.wall_ns - nanoseconds(reading.offset or dt.timedelta(0))
            ticks[row], rest_ns[row] = divmod(unix_ns, 1000)
            if reading.offset is None:
                if timezone is None:
                    raise zones.missing_zone_error(describe(row))
                wall_ticks[row], folds[row] = (
                    ticks[row],
                    -1 if reading.fold is None else reading.fold,
                )
    ticks, wall_ticks, rest_ns = (a.reshape(array.shape) for a in (ticks, wall_ticks, rest_ns))
    if timezone is None:
        return Times(array_column(ticks), 1000, array_column(rest_ns))

    wall = Times(array_column(wall_ticks), 1000)
    shifts = derived_column(
        lambda shift, wall_tick: np.where(wall_tick == NO_TIME, 0, shift),
        _wall_clock_shifts(wall, timezone, describe, folds),
        wall.ticks,
    )
    # Whole microseconds of the shift move into the ticks, so that the rest stays within range.
    utc_ticks = derived_column(
        lambda tick, shift: np.where(
            np.isnan(shift), NO_TIME, tick + np.nan_to_num(shift).astype(np.int64) // 1000
        ),
        array_column(ticks),
        shifts,
    )
    return Times(utc_ticks, 1000, array_column(rest_ns))


def as_time_array(name: str, times: object) -> Array:
    """An array of datetime64, or of objects to be read one by one."""
    # A list stays objects: NumPy would cast mixed units to the finest, and overflow in silence.
    array = np.asanyarray(times, dtype=object if isinstance(times, list | tuple) else None)
    if isinstance(times, list | tuple) and any(isinstance(row, np.ndarray) for row in times):
        array = np.asanyarray(times)
    if array.dtype.kind in "MOUT" or array.size == 0:
        return array
    raise TypeError(
        f"{name} must be datetimes, ISO 8601 text, CalendarTimes or numpy.datetime64, not "
        f'{array.dtype}. For Unix seconds, pass numpy.asarray({name}).astype("datetime64[s]").'
    )


def read_times(name: str, times: object, timezone: object) -> Times:
    """Follows the rules of docs/time.md."""
    array = as_time_array(name, times)

    def describe(row: int, stored: tuple[int, ...] = array.shape) -> str:
        index = tuple(map(int, np.unravel_index(row, stored)))
        return f"{indexed(name, index)} ({array[index]})" if index else str(array[index])

    if array.dtype.kind != "M":
        return _object_times(name, array, timezone, describe)
    wall = datetime64_times(name, array)
    if timezone is None:
        return wall
    shifts = _wall_clock_shifts(wall, timezone, lambda row: describe(row, wall.ticks.stored))
    return replace(wall, shift_ns=shifts)
