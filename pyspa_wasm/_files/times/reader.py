"""A column of written times, as microseconds."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, SupportsInt

import numpy as np

from pyspa_wasm._files.cell_values import TOTALS, USUAL_GAPS, WITH_EXPONENT, plain
from pyspa_wasm._files.sources.blocks import CellError, TypedCells, blanked, refuse_any, values_of
from pyspa_wasm._files.stops import PATTERN, in_order
from pyspa_wasm._files.times.counts import COUNT, UNIT_US, read_counts
from pyspa_wasm._files.times.layouts import Layout, find_layout
from pyspa_wasm._files.times.patterns import is_date_pattern, read_by_pattern, whole_pattern
from pyspa_wasm._files.times.shapes import (
    ORDERS,
    CellTimes,
    by_shape,
    clock_of,
    days_of,
    numbers_in,
)
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import DAY_US
from pyspa_wasm._inputs.time_arrays.time_objects import read_each, read_plain_texts
from pyspa_wasm._inputs.times import iso
from pyspa_wasm._inputs.times.calendars import END_DAY, FIRST_DAY
from pyspa_wasm._inputs.times.instants import MICROSECOND, read_time
from pyspa_wasm._inputs.times.zones import EPOCH
from pyspa_wasm._runtime.abi import NO_TIME

DECIMAL_HOURS = "decimal-hours"  # a format of the hour's column, which columns.py reads
# A year, a month, or a span of dates, as GBIF has them: the shapes of "2025" or "2025-06/2025-07".
_NO_INSTANT = re.compile(r"0000(-00)?|0000-00(-00)?(T[0:.+Z-]*)?/[0T:.+Z-]+")
_AS_A_SPREADSHEET_ROUNDS = re.compile(r"\d(\.\d{1,5})?E\+\d\d")  # 1.75051E+12


class DoubtfulDate(CellError):
    """A date such as 01/02/2025, whose parts fit several orders."""

    def __init__(self, row: SupportsInt, orders: list[str]) -> None:
        self.cause = f"may have the {' or the '.join(orders)} first"
        flags = " or ".join(f"--{order}-first" for order in orders)
        fault = f"{self.cause}, and no other date tells. Pass {flags}."
        super().__init__(row, fault, *map(in_order, orders))


def within_range(times: CellTimes) -> CellTimes:
    wall = times.wall_us
    outside = (wall != NO_TIME) & ((wall < FIRST_DAY * DAY_US) | (wall >= END_DAY * DAY_US))
    refuse_any(outside, "is not within the years -2000 to 6000.")
    return times


def _start_with_years(cells: list[str]) -> bool:
    """Whether every cell starts as "2025-" does. One search is far quicker than one for each."""
    return not re.search(r"\0(?![0-9]{4}-)", "\0" + "\0".join(cells))


def _as_iso(cells: list[str]) -> tuple[Array, Array] | None:
    """By the library's reader. If that refuses one, the layout finds the words for it."""
    found = read_plain_texts(cells)
    with suppress(ValueError):
        if found.wall_us.min() == NO_TIME:
            found = read_each("time", np.array(cells, object), partial(read_time, has_zone=True))
        return found.wall_us, found.offset_us
    return None


class TimeReader:
    """Reads blocks of one column, and learns from them whether the day or the month comes first.

    Without `takes_dates`, a date alone is missing, and is counted in `incomplete`. `on_unix_time`
    is called when a number is first taken for a time with no format to say so.
    """

    def __init__(
        self,
        order: str | None = None,
        time_format: str | None = None,
        year: int | None = None,
        *,
        takes_dates: bool = True,
        is_count: bool = False,
        on_unix_time: Callable[[], None] = lambda: None,
    ) -> None:
        time_format = None if time_format == DECIMAL_HOURS else time_format
        if time_format and time_format not in UNIT_US:
            if "%" not in time_format:
                raise ValueError(
                    f"--time-format is {time_format!r}; it must be {', '.join(UNIT_US)}, "
                    f"{DECIMAL_HOURS}, or a pattern such as %d.%m.%Y %H:%M."
                )
            whole_pattern(time_format, year)
        self._year, self._on_unix_time = year, on_unix_time
        self._orders = [order] if order else list(ORDERS)
        self._format, self._is_count = time_format, is_count
        self._shapes_of_counts: set[str] = set()  # a cell has shown each to be no packed date
        self._takes_dates, self.incomplete = takes_dates, 0
        self.has_used_order = self.has_used_format = self.has_read_counts = False

    def doubt(self, cells: list[str]) -> DoubtfulDate | None:
        """Rules out the orders that these cells forbid. Gives a cell that stays ambiguous."""
        if self._format or len(self._orders) == 1 or _start_with_years(cells):
            return None
        days = {order: np.zeros(len(cells), np.int64) for order in self._orders}
        for shape, rows, group in by_shape(cells):
            layout = find_layout(shape)
            if layout and "first" in layout.spans:
                numbers = numbers_in(layout, group)
                for order in days:
                    fits = order != "year" or layout.may_start_with_year
                    days[order][rows] = days_of(layout, numbers, order) if fits else NO_TIME
        # If every order fails, the one that lasts longest points at the row to blame.
        lasts = {order: np.append(days[order], NO_TIME).argmin() for order in days}
        self._orders = [order for order in days if lasts[order] == max(lasts.values())]
        differs = np.any([days[order] != days[self._orders[0]] for order in self._orders], axis=0)
        if not differs.any() or max(lasts.values()) < len(cells):
            return None
        return DoubtfulDate(differs.argmax(), self._orders)

    def _written(self, layout: Layout, rows: Array, cells: list[str]) -> tuple[Array, Array | int]:
        numbers, order = numbers_in(layout, cells), self._orders[0]
        days = days_of(layout, numbers, order)
        how = f" with the {order} first" if "first" in layout.spans else ""
        self.has_used_order |= bool(how)
        refuse_any(days == NO_TIME, f"is not a date that exists{how}.", rows)
        clock_us, offset_us = clock_of(layout, numbers, rows)
        return days * DAY_US + clock_us, offset_us

    def _by_pattern(self, pattern: str, rows: Array, cells: list[str]) -> tuple[Array, Array]:
        found = []
        for row, cell in zip(rows, cells, strict=True):
            time = read_by_pattern(pattern, self._year, cell)
            if time is None:
                raise CellError(row, f"does not fit --time-format {pattern!r}.")
            offset = time.utcoffset()
            wall_us = (time.replace(tzinfo=None) - EPOCH) // MICROSECOND
            found.append((wall_us, NO_TIME if offset is None else offset // MICROSECOND))
        wall, offsets = np.array(found, np.int64).T
        return wall, offsets

    def read(self, cells: list[str]) -> CellTimes:
        found = self._typed(cells) if isinstance(cells, TypedCells) else self._texts(cells)
        return within_range(found)

    def are_dates_alone(self, cells: list[str]) -> Array:
        """Which cells have no time of day. A gap counts as one."""
        strict = copy.copy(self)
        strict._takes_dates = False
        return np.asarray((strict.read(cells).wall_us == NO_TIME) | is_date_pattern(self._format))

    def _typed(self, cells: TypedCells) -> CellTimes:
        times, dates = values_of(cells, "time_us"), values_of(cells, "date_us")
        is_typed = (times != NO_TIME) | (dates != NO_TIME)
        if self._takes_dates:
            times = np.maximum(times, dates)
        else:
            self.incomplete += int((dates != NO_TIME).sum())
        if is_typed.all():
            return CellTimes(times, values_of(cells, "offset_us"))
        wall, offset = self._texts(blanked(cells, is_typed))
        return CellTimes(np.maximum(times, wall), np.maximum(values_of(cells, "offset_us"), offset))

    def _texts(self, cells: list[str]) -> CellTimes:
        wall, offset = np.full((2, len(cells)), NO_TIME, np.int64)
        for shape, rows, group in by_shape(cells):
            if shape not in USUAL_GAPS and not TOTALS.fullmatch(shape):
                wall[rows], offset[rows] = self._of_one_shape(shape, rows, group)
        return CellTimes(wall, offset)

    def _with_exponents(self, rows: Array, cells: list[str]) -> CellTimes:
        is_rounded = np.array([bool(_AS_A_SPREADSHEET_ROUNDS.fullmatch(cell)) for cell in cells])
        refuse_any(is_rounded, "has lost its last digits. Save the column with no exponent.", rows)
        try:
            return self._texts(list(map(plain, cells)))
        except CellError as error:
            raise error.among(rows) from None

    def _of_one_shape(self, shape: str, rows: Array, cells: list[str]) -> tuple[Any, Any]:
        """The shape alone chooses the route, so no cell's reading depends on its neighbours."""
        if WITH_EXPONENT.fullmatch(shape):
            return self._with_exponents(rows, cells)
        self.has_used_format = bool(self._format)
        if self._format and self._format not in UNIT_US:
            return self._by_pattern(self._format, rows, cells)
        if not self._format:
            layout, as_iso = find_layout(shape), iso.pattern().fullmatch(shape)
            found = (_as_iso(cells) if as_iso else None) or (
                self._written(layout, rows, cells) if layout else None
            )
            is_timed = as_iso["hour"] if as_iso else layout and "hour" in layout.spans
            if not self._takes_dates and (_NO_INSTANT.fullmatch(shape) or (found and not is_timed)):
                self.incomplete += len(rows)
                return NO_TIME, NO_TIME
            if found:
                return found
            if not COUNT.fullmatch(shape):
                raise CellError(
                    rows[0],
                    "is not a time in a known form. Write it as 2025-06-21 16:00, or describe it "
                    "with --time-format.",
                    PATTERN,
                )
        may_be_packed = not self._is_count and shape not in self._shapes_of_counts
        counts = read_counts(shape, rows[0], cells, self._format, may_be_packed)
        if not self._format and not self._shapes_of_counts:
            self._on_unix_time()
        self._shapes_of_counts.add(shape)
        self.has_read_counts = True
        return counts
