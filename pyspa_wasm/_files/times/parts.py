"""The parts of a time that stand in columns of their own, as integers. An empty cell gives any."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from pyspa_wasm._files.cell_values import number_in
from pyspa_wasm._files.sources.blocks import CellError, refuse_any
from pyspa_wasm._files.stops import PATTERN
from pyspa_wasm._files.times.layouts import find_clock_layout, month_named, with_century
from pyspa_wasm._files.times.shapes import NO_SUCH_CLOCK, CellTimes, by_shape, clock_of, numbers_in
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, HOUR_US
from pyspa_wasm._runtime.abi import NO_TIME

# What a spreadsheet writes after a date: " 00:00", "T00:00:00.000" or " 12:00 AM".
MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$")
DECIMAL = re.compile(r"([0-9]{1,2})[.,]([0-9]{1,20})")  # an hour or a minute, such as 10.5
HALF = re.compile(r"(?i)\W*([ap])\W*m\W*")  # "PM" or "a. m."
_DOTTED_DATE = re.compile(r"\d\d?\.\s?\d\d?\.")
_USE_A_PATTERN = "Describe the date and the time with --time-format, as in"


def _each_once(read: Callable[[str], Any], cells: list[str], fault: str) -> Array:
    """`read` gives None for a cell that has the fault."""
    known = {cell: read(cell) if cell else 1 for cell in dict.fromkeys(cells)}
    for cell, value in known.items():
        if value is None:
            raise CellError(cells.index(cell), fault)
    return np.fromiter(map(known.__getitem__, cells), np.int64, len(cells))


def year_in(cell: str) -> int | None:
    """Three digits may count from 1900, as C's years do."""
    found = re.fullmatch(r"(([0-9]{1,2})|[+-]?[0-9]{4})(\.00)?", cell)
    return found and (with_century(int(found[2])) if found[2] else int(found[1]))


def years(cells: list[str]) -> Array:
    return _each_once(year_in, cells, "is not a year. Write it with four digits.")


def counts(cells: list[str], part: str) -> Array:
    """Days, or months. A month may be given by its name."""

    def read(cell: str) -> int | None:
        if whole := re.fullmatch(r"([0-9]{1,3})(\.00)?", cell):
            return int(whole[1])
        return month_named(cell.removesuffix(".")) if part == "month" else None

    return _each_once(read, cells, f"is not a {part}. Write it as a whole number.")


def sixtieths_us(cells: list[str], unit_us: int, *, is_last: bool) -> Array:
    """Minutes or seconds."""

    def read(cell: str) -> int | None:
        is_number = re.fullmatch("[0-9]{1,2}", cell) or (is_last and DECIMAL.fullmatch(cell))
        if not is_number or number_in(cell) >= 60:
            return None
        return min(round(number_in(cell) * unit_us), 60 * unit_us - 1)

    fault = "is not a number under 60. Only a time's last part may have a fraction."
    return _each_once(read, cells, fault)


def are_afternoons(cells: list[str]) -> Array:
    def read(cell: str) -> bool | None:
        half = HALF.fullmatch(cell.lower())
        return half and half[1] == "p"

    return _each_once(read, cells, "is neither AM nor PM.").astype(bool)


def clocks(
    cells: list[str], dates: list[str], digits: tuple[int, ...], are_decimal: bool
) -> CellTimes:
    """Times of day. `digits` are the lengths that one in digits alone may have."""
    clock_us, offset_us = np.zeros(len(cells), np.int64), np.full(len(cells), NO_TIME)
    for shape, rows, group in by_shape(cells):
        if shape.isdigit() and len(shape) not in digits:
            ways = f"{_USE_A_PATTERN} '%Y-%m-%d %H%M' or '%Y-%m-%d %H'."
            raise CellError(rows[0], f"may be hours, or hours and minutes. {ways}", PATTERN)
        if are_decimal and DECIMAL.fullmatch(shape):
            clock_us[rows] = [round(number_in(cell) * HOUR_US) for cell in group]
            refuse_any(clock_us > DAY_US, NO_SUCH_CLOCK)
        elif layout := find_clock_layout(shape):
            if layout.may_be_decimal:
                is_doubtful = np.array([not _DOTTED_DATE.search(dates[row]) for row in rows])
                ways = f"{_USE_A_PATTERN} '%Y-%m-%d %H.%M', or pass --time-format decimal-hours."
                refuse_any(is_doubtful, f"may be hours and minutes, or a fraction. {ways}", rows)
            clock_us[rows], offset_us[rows] = clock_of(layout, numbers_in(layout, group), rows)
        elif shape:
            ways = f"{_USE_A_PATTERN} '%Y-%m-%d %H-%M', or write it as 16:00."
            raise CellError(rows[0], f"is not a time of day in a known form. {ways}", PATTERN)
    return CellTimes(clock_us, offset_us)
