"""Written dates and times of day. Cells of one shape are read together."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.sources.blocks import refuse_any
from pyspa_wasm._files.times.layouts import TO_SHAPE, Layout, with_century
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import Digits, unix_days
from pyspa_wasm._runtime.abi import NO_TIME

ORDERS = {
    "day": ("last", "middle", "first"),
    "month": ("last", "first", "middle"),
    "year": ("first", "middle", "last"),
}
NO_SUCH_CLOCK = "is not a time of day that exists. They end at 24:00."


class CellTimes(NamedTuple):
    wall_us: Array  # NO_TIME for an empty cell
    offset_us: Array  # NO_TIME for a wall-clock time, which needs a zone


def by_shape(cells: list[str]) -> Iterator[tuple[str, Array, list[str]]]:
    """Each shape, its rows, and their cells."""
    text = "\0".join([*cells, ""]).translate(TO_SHAPE)
    if cells and text == text[: len(cells[0]) + 1] * len(cells):
        yield text[: len(cells[0])], np.arange(len(cells)), cells
        return
    shapes = text.split("\0")[:-1]
    if len(shapes) != len(cells):  # a cell holds a zero byte
        shapes = [cell.translate(TO_SHAPE) for cell in cells]
    groups: dict[str, list[int]] = {}
    for row, shape in enumerate(shapes):
        groups.setdefault(shape, []).append(row)
    for shape, rows in groups.items():
        yield shape, np.array(rows), [cells[row] for row in rows]


def numbers_in(layout: Layout, cells: list[str]) -> Digits:
    letters = np.frombuffer("".join(cells).encode("ascii", errors="replace"), np.uint8)
    return Digits(letters.reshape(len(cells), -1).T - np.uint8(ord("0")), layout.spans)


def ordinal_days(year: Array, ordinal: Array, is_midnight: Array | bool = False) -> Array:
    """The midnight after a year's last day may count on, as 24:00 does after a day's last hour."""
    one = np.array(1)
    first, following = (unix_days(year + n, one, one) for n in (0, 1))
    day = first + ordinal - 1
    return np.where((day >= first) & (day < following + is_midnight), day, NO_TIME)


def days_of(layout: Layout, numbers: Digits, order: str) -> Array:
    """Days since 1970, or NO_TIME for a date that does not exist."""
    if "ordinal" in layout.spans:
        is_midnight = "hour" in layout.spans and numbers.clock_us(numbers["hour"]) == 0
        return ordinal_days(numbers["year"], numbers["ordinal"], is_midnight)
    names = ORDERS[order] if "first" in layout.spans else ("year", "month", "day")
    year, month, day = (numbers[name] for name in names)
    if numbers.width(names[0]) <= 2:
        year = with_century(year)
    month = month if layout.month is None else np.array(layout.month)
    return unix_days(-year if layout.is_before_year_0 else year, month, day)


def clock_of(layout: Layout, numbers: Digits, rows: Array) -> tuple[Array, Array | int]:
    """The time of day, and its offset from UTC."""
    hour = numbers["hour"]
    if layout.half:
        refuse_any((hour > 12) | ((hour == 0) & (layout.half == "p")), NO_SUCH_CLOCK, rows)
        hour = hour % 12 + (12 if layout.half == "p" else 0)
    clock = numbers.clock_us(hour)
    refuse_any(clock == NO_TIME, NO_SUCH_CLOCK, rows)
    if layout.zone_sign is None:
        return clock, NO_TIME
    offset = numbers.offset_us(layout.zone_sign)
    refuse_any(offset == NO_TIME, "has a UTC offset that does not exist.", rows)
    return clock, offset
