"""Arrays of times, as the kernel reads them: integer ticks, and a shift that makes them UTC."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Array, Column, array_column, derived_column
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.number_arrays import read_numbers
from pyspa_wasm._inputs.options import year_error
from pyspa_wasm._inputs.shapes import broadcast_shape
from pyspa_wasm._inputs.time_arrays.time_objects import read_each
from pyspa_wasm._inputs.time_arrays.wall_clocks import WallClocks
from pyspa_wasm._inputs.time_arrays.zone_arrays import zone_shifts
from pyspa_wasm._inputs.time_arrays.zone_lines import RowZones, place_of
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.calendars import DAY_NS, END_DAY, FIRST_DAY, SECOND_NS
from pyspa_wasm._inputs.times.earth_rotation import curve, is_auto
from pyspa_wasm._inputs.times.instants import (
    BARE_DATE,
    DATE_UNITS,
    UNIT_NS,
    UNIT_OR_WEEK_NS,
    UNITS_PER_NS,
    read_time,
)
from pyspa_wasm._inputs.unwrapped import as_unwrapped
from pyspa_wasm._runtime.abi import NO_TIME

NO_SHIFT = array_column(np.array(0.0))
_INT64_MAX = 2**63 - 1


def clock_values(name: str, unix_seconds: Array) -> Array:
    """What "auto" means for delta_t or delta_ut1."""
    seconds = unix_seconds.astype(float)
    if unix_seconds.min(initial=0) == NO_TIME:
        seconds = np.where(unix_seconds == NO_TIME, np.nan, seconds)
    return np.asarray(curve(name).over(seconds))


class Times(NamedTuple):
    ticks: Column
    tick_ns: int
    shift_ns: Column = NO_SHIFT

    def floored(self, unit_ns: int = SECOND_NS) -> Column:
        """Whole units since 1970 UTC, rounded down. NO_TIME where missing."""
        per_unit, units_each = max(unit_ns // self.tick_ns, 1), max(self.tick_ns // unit_ns, 1)

        def floor(ticks: Array, shift_ns: Array) -> Array:
            has_gaps = ticks.min(initial=0) == NO_TIME
            present = np.where(ticks == NO_TIME, 0, ticks) if has_gaps else ticks
            units = present // per_unit if per_unit > 1 else present * units_each
            if self.shift_ns is not NO_SHIFT:
                shift = np.nan_to_num(shift_ns).astype(np.int64)
                units = units + (present % per_unit * self.tick_ns + shift) // unit_ns
                return np.where((ticks == NO_TIME) | np.isnan(shift_ns), NO_TIME, units)
            return np.where(ticks == NO_TIME, NO_TIME, units) if has_gaps else units

        return derived_column(floor, self.ticks, self.shift_ns)

    def numbers(self, given: Mapping[str, object]) -> dict[str, Column | float]:
        """The numeric inputs that go with these times."""

        def read(name: str, values: object) -> Column | float:
            if not is_auto(name, values):
                return read_numbers(name, values)
            curve(name)  # a missing extra is reported now, and on this thread
            return derived_column(partial(clock_values, name), self.floored())

        return {name: v if type(v) is float else read(name, v) for name, v in given.items()}


def plain_unit(dtype: np.dtype[Any]) -> str | None:
    """The unit of a datetime64 whose ticks a shortcut can take as they are."""
    unit, multiple = np.datetime_data(dtype) if dtype.kind == "M" else ("", 0)
    return unit if unit in UNIT_NS and multiple == 1 and dtype.isnative else None


def tick_range(unit: str) -> tuple[int, int]:
    """The first and last count of a NumPy unit within the years -2000 to 6000."""
    if unit in ("Y", "M"):
        per_year = 1 if unit == "Y" else 12
        return (-2000 - 1970) * per_year, (6001 - 1970) * per_year - 1
    tick_ns = UNIT_OR_WEEK_NS.get(unit, 1)
    first, last = -(-FIRST_DAY * DAY_NS // tick_ns), (END_DAY * DAY_NS - 1) // tick_ns
    return max(first, -_INT64_MAX), min(last, _INT64_MAX)


def _check_years(name: str, ticks: Column, dtype: np.dtype[np.datetime64]) -> None:
    unit, multiple = np.datetime_data(dtype)
    first, last = tick_range(unit)
    first, last = -(-first // multiple), last // multiple
    if last == _INT64_MAX or all(first <= b.min() and b.max() <= last for _, b in ticks.scan()):
        return
    found = ticks.first_where(lambda block: ((block < first) | (block > last)) & (block != NO_TIME))
    if found is not None:
        raise year_error(Argument(name, found[0]), np.int64(found[1]).view(dtype.newbyteorder("=")))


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


def as_time_array(name: str, times: object) -> Array:
    """An array of datetime64, or of objects to be read one by one."""
    # A list stays objects: NumPy would cast mixed units to the finest, and overflow in silence.
    kinds = set(map(type, times)) if isinstance(times, list | tuple) else None
    if kinds and not any(hasattr(kind, "__len__") and kind is not str for kind in kinds):
        return np.fromiter(times, object)  # type: ignore[call-overload, no-any-return]
    if kinds and np.ndarray in kinds:
        rows = [np.asarray(row) for row in times]  # type: ignore[attr-defined]
        if len({row.dtype for row in rows}) == 1:
            return np.array(rows)
        times = [np.fromiter(row.flat, object).reshape(row.shape) for row in rows]
    array = np.asanyarray(times, dtype=None if kinds is None else object)
    if array.dtype.kind in "MOUT" or array.size == 0:
        return array
    message = (
        f"{name} must be datetimes, ISO 8601 text, CalendarTimes or numpy.datetime64, not "
        f'{array.dtype}. For Unix seconds, pass numpy.asarray({name}).astype("datetime64[s]").'
    )
    raise Argument(name).blame(times, TypeError(message))


class Written(NamedTuple):
    """Times before any zone is applied. A row is in `instants` or in `wall`, or is missing."""

    name: str
    array: Array
    instants: Times | None
    wall: Times | None
    folds: Array | None = None

    def refusal(self, cause: str, row: int, zone: dt.tzinfo | None = None) -> ValueError:
        assert self.wall is not None
        index = tuple(map(int, np.unravel_index(row, self.wall.ticks.stored)))
        return zones.clock_error(cause, Argument(self.name, index), self.array[index], zone)

    def check_shape(self, name: str, other: object) -> None:
        """For an input that is combined with the times before the others are."""
        broadcast_shape({self.name: self.array.shape, name: np.shape(as_unwrapped(other).values)})

    def wall_shifts(self, timezone: object) -> Column:
        """Nanoseconds from each wall-clock time to UTC."""
        self.check_shape("timezone", timezone)
        if self.wall is None:  # the zone has no effect, but a wrong one is still an error
            return NO_SHIFT if timezone is None else zone_shifts(timezone, lambda _: NO_SHIFT)
        if timezone is None:
            found = self.wall.ticks.first_where(lambda block: block != NO_TIME)
            argument = Argument(self.name, found[0] if found else ())
            time = self.array[found[0]] if found else f"The column of {self.name}"
            raise zones.clock_error("no zone", argument, time)
        return zone_shifts(timezone, self._settled)

    def _in_one_zone(self, zone: dt.tzinfo, ticks: Column, rows: Array | None = None) -> Column:
        """`rows` are the flat places of the ticks among all, unless they are all."""
        assert self.wall is not None

        def refusal(cause: str, row: int) -> Exception:
            return self.refusal(cause, row if rows is None else rows[row], zone)

        folds = self.folds if rows is None or self.folds is None else self.folds[rows]
        return WallClocks(ticks, Times(ticks, self.wall.tick_ns).floored(), zone, refusal).shifts(
            folds
        )

    def _settled(self, rows: RowZones) -> Column:
        """Only a zone with a row in a skipped or repeated hour is read by itself."""
        assert self.wall is not None
        ticks = self.wall.ticks
        if rows.places is None:
            return self._in_one_zone(rows.zones[0], ticks)
        changes, on_line = rows.on_one_line(Times(ticks, self.wall.tick_ns).floored())
        edges, shifts_ns = changes.wall_edges, changes.offsets * -float(SECOND_NS)
        shifts, doubtful = np.empty(on_line.stored), set[int]()
        for box, block in on_line.scan():
            spans = edges.searchsorted(block, "right")
            shifts[box] = shifts_ns[spans >> 1]
            doubtful.update(np.unique(place_of(block[spans & 1 == 1])).tolist())
        stored = (1,) * (shifts.ndim - len(ticks.stored)) + ticks.stored
        shared = tuple(axis for axis, size in enumerate(stored) if size == 1)
        every = ticks.block(tuple(map(slice, stored))).ravel() if doubtful else shifts
        for place in sorted(doubtful):
            is_own = np.broadcast_to(
                rows.places.block(tuple(map(slice, shifts.shape))) == place, shifts.shape
            )
            used, own = np.flatnonzero(is_own.any(shared)), np.zeros(stored)
            own.ravel()[used] = self._in_one_zone(
                rows.zones[place], array_column(every[used]), used
            ).whole()
            np.copyto(shifts, own, where=is_own)
        return array_column(np.broadcast_to(shifts, on_line.shape))


def read_written(name: str, times: object, has_zone: bool, takes_dates: bool = False) -> Written:
    held = as_unwrapped(times)
    if held.ends is not None and name != "dates":
        message = f"{name} holds intervals. Use sunlight(), or pass one time for each."
        raise Argument(name).blame(held.values, TypeError(message))
    array = as_time_array(name, held.values)
    has_zone = has_zone if held.clock is None else held.clock == "wall"
    if array.dtype.kind == "M":
        ticks = datetime64_times(name, array)
        if not has_zone:
            return Written(name, array, ticks, None)
        is_date = np.datetime_data(array.dtype)[0] in DATE_UNITS
        return Written(
            name, array, None, ticks, np.full(array.size, BARE_DATE) if is_date else None
        )

    # Microsecond ticks reach every year; the nanoseconds beyond them go in the shift.
    read = partial(read_time, has_zone=has_zone, takes_dates=takes_dates, takes_models=True)
    readings = read_each(name, array, read)
    wall_us, offset_us, rest_ns = (a.reshape(array.shape) for a in readings[:3])
    is_wall, is_missing = offset_us == NO_TIME, wall_us == NO_TIME
    rest = array_column(rest_ns) if rest_ns.any() else NO_SHIFT
    utc_us = np.where(
        is_wall | is_missing, NO_TIME, wall_us - np.where(is_wall | is_missing, 0, offset_us)
    )
    wall = Times(array_column(np.where(is_wall, wall_us, NO_TIME)), 1000, rest)
    instants = Times(array_column(utc_us), 1000, rest)
    return Written(
        name, array, instants, wall if (is_wall & ~is_missing).any() else None, readings.fold
    )


def read_times(name: str, times: object, timezone: object, takes_dates: bool = False) -> Times:
    """Follows the rules of docs/time.md."""
    written = read_written(name, times, timezone is not None, takes_dates)
    instants, wall, shifts = written.instants, written.wall, written.wall_shifts(timezone)
    if wall is None:
        assert instants is not None
        if not shifts.shape:
            return instants
        # An array of zones still gives the result its shape.
        shape = np.broadcast_shapes(shifts.shape, instants.shift_ns.shape)
        stored = (1,) * (len(shape) - len(instants.shift_ns.shape)) + instants.shift_ns.stored
        return instants._replace(shift_ns=Column(shape, stored, instants.shift_ns.block))
    if instants is None:
        return wall._replace(shift_ns=shifts)
    moved = Times(wall.ticks, 1000, shifts).floored(1000)
    return instants._replace(ticks=derived_column(np.maximum, instants.ticks, moved))
