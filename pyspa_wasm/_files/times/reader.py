"""A column of written times, as microseconds."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.sources.delimited import CellError
from pyspa_wasm._files.tables.numbers import MISSING
from pyspa_wasm._files.times.layouts import TO_SHAPE, Layout, find_layout
from pyspa_wasm._inputs import iso
from pyspa_wasm._inputs.calendars import END_DAY, FIRST_DAY
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.instants import MICROSECOND, read_time
from pyspa_wasm._inputs.readings import DAY_US, SECOND_US, read_each, read_plain_texts
from pyspa_wasm._inputs.zones import EPOCH
from pyspa_wasm._runtime.abi import NO_TIME

_UNIT_US = {
    "unix-s": Decimal(SECOND_US),
    "unix-ms": Decimal(1000),
    "unix-us": Decimal(1),
    "unix-ns": Decimal("0.001"),
    "excel": Decimal(DAY_US),
}
_EXCEL_DAY_OF_1970 = 25569
_ORDERS = {
    "day": ("last", "middle", "first"),
    "month": ("last", "first", "middle"),
    "year": ("first", "middle", "last"),
}
_UNIX_BY_DIGITS = {
    9: "unix-s",
    10: "unix-s",
    12: "unix-ms",
    13: "unix-ms",
    16: "unix-us",
    19: "unix-ns",
}
_COUNT = re.compile(r"-?(0{1,19})(?:[.,]0{1,17})?")
_MONTH, _DAY, _YEAR = "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])", r"(19|20)\d\d"
_HOUR, _SIXTY = r"([01]\d|2[0-4])", r"[0-5]\d"
# A count of seconds or milliseconds is refused if every cell could also be one of these.
_PACKED = [
    f"{_YEAR}{_MONTH}{_DAY}{_HOUR}({_SIXTY})?",
    rf"\d\d{_MONTH}{_DAY}{_HOUR}{_SIXTY}({_SIXTY})?",
    rf"({_DAY}{_MONTH}|{_MONTH}{_DAY})({_YEAR}{_HOUR}({_SIXTY})?|\d\d{_HOUR}{_SIXTY}{_SIXTY})",
    rf"{_YEAR}[0-3]\d\d{_HOUR}({_SIXTY}{_SIXTY})?",
]
# A year, a month, or a span of dates, as GBIF has them.
_NO_INSTANT = re.compile(r"0000(-00)?|0000-00(-00)?(T[0:.+Z-]*)?/[0T:.+Z-]+")


class Readings(NamedTuple):
    wall_us: Array  # NO_TIME for an empty cell
    offset_us: Array  # NO_TIME for a wall-clock time, which needs a zone


def _by_shape(cells: list[str]) -> Iterator[tuple[str, Array, list[str]]]:
    shapes = "\0".join(cells).translate(TO_SHAPE).split("\0")
    if shapes.count(shapes[0]) == len(cells):
        yield shapes[0], np.arange(len(cells)), cells
        return
    groups: dict[str, list[int]] = {}
    for row, shape in zip(range(len(cells)), shapes, strict=False):
        groups.setdefault(shape, []).append(row)
    for shape, rows in groups.items():
        yield shape, np.array(rows), [cells[row] for row in rows]


def _numbers(layout: Layout, cells: list[str]) -> dict[str, Array]:
    letters = "".join(cells).encode("ascii", errors="replace")
    digits = np.frombuffer(letters, np.uint8).reshape(len(cells), -1) - ord("0")
    return {
        name: digits[:, start:end] @ 10 ** np.arange(end - start, dtype=np.int64)[::-1]
        for name, (start, end) in layout.spans.items()
    }


def _days(layout: Layout, numbers: dict[str, Array], order: str) -> Array:
    """Days since 1970, or NO_TIME for a date that does not exist."""
    if "ordinal" in numbers:
        first, following = (
            (numbers["year"] - 1970 + n).view("M8[Y]").astype("M8[D]").view(np.int64)
            for n in (0, 1)
        )
        day = first + numbers["ordinal"] - 1
        return np.where((day >= first) & (day < following), day, NO_TIME)
    names = _ORDERS[order] if "first" in numbers else ("year", "month", "day")
    year, month, day = (numbers.get(name, np.array(layout.month)) for name in names)
    start, end = layout.spans[names[0]]
    if end - start <= 2:
        year = year + np.where(year < 69, 2000, 1900)  # as POSIX has it
    months = ((-year if layout.is_before_year_0 else year) - 1970) * 12 + month - 1
    first, following = (
        (months + ahead).view("M8[M]").astype("M8[D]").view(np.int64) for ahead in (0, 1)
    )
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return np.where(exists, first + day - 1, NO_TIME)


def _clock_us(layout: Layout, numbers: dict[str, Array]) -> tuple[Array, Array]:
    """The time of day, and whether a clock can show it."""
    hour, minute, second, fraction = (
        numbers.get(name, np.array(0)) for name in ("hour", "minute", "second", "fraction")
    )
    exists = (minute < 60) & (second < 60)
    if layout.half:
        exists &= (hour <= 12) & ((hour > 0) | (layout.half == "a"))
        hour = hour % 12 + (12 if layout.half == "p" else 0)
    start, end = layout.spans.get("fraction", (0, 0))
    seconds = ((hour * 60 + minute) * 60 + second).astype(np.int64)
    clock = seconds * SECOND_US + fraction * 10 ** (6 - end + start)
    return clock, exists & (clock <= DAY_US)


def _refuse(marked: Array, rows: Array, fault: str) -> None:
    if marked.any():
        raise CellError(rows[marked.argmax()], fault)


def _start_with_years(cells: list[str]) -> bool:
    return not re.search(r"\0(?![0-9]{4}-)", "\0" + "\0".join(cells))


def _as_iso(shape: str, cells: list[str]) -> tuple[Array, Array] | None:
    """By the library's reader. If that refuses one, the layout finds the words for it."""
    if iso.pattern().fullmatch(shape):
        with suppress(ValueError):
            found = read_each("time", np.array(cells, object), partial(read_time, has_zone=True))
            return found.wall_us, found.offset_us
    return None


def _whole_pattern(pattern: str, year: int | None) -> tuple[str, str]:
    """A pattern that leaves no part to a default, and the text to put before each cell."""
    codes = set(re.findall("%(.)", pattern))
    lacking = [
        part
        for part, is_there in [
            ("month (%m)", codes & set("mbBjcxUWV")),
            ("day (%d)", codes & set("djcxwuaA")),
            ("hour (%H)", codes & set("HIcX") or not codes & set("MSp")),
            ("AM or PM (%p, with %I)", ("I" in codes) == ("p" in codes)),
            ("year. Add %Y, or pass --year", codes & set("YyGcx") or year is not None),
        ]
        if not is_there
    ]
    if lacking:
        raise ValueError(f"--time-format {pattern!r} has no {' and no '.join(lacking)}.")
    return (pattern, "") if codes & set("YyGcx") else (f"%Y {pattern}", f"{year:04} ")


class TimeReader:
    """Reads blocks of one column, and learns from them whether the day or the month comes first.

    Without `takes_dates`, a date alone is missing, and is counted in `incomplete`.
    """

    def __init__(
        self,
        order: str | None = None,
        time_format: str | None = None,
        year: int | None = None,
        *,
        takes_dates: bool = True,
        is_count: bool = False,
    ) -> None:
        self._prefix = ""
        if time_format and time_format not in _UNIT_US:
            if "%" not in time_format:
                raise ValueError(
                    f"--time-format is {time_format!r}; it must be {', '.join(_UNIT_US)}, or a "
                    "pattern such as %d.%m.%Y %H:%M."
                )
            time_format, self._prefix = _whole_pattern(time_format, year)
        self._orders = [order] if order else list(_ORDERS)
        self._format, self._may_be_packed = time_format, not is_count
        self._takes_dates, self.incomplete = takes_dates, 0

    def doubt(self, cells: list[str]) -> CellError | None:
        """Rules out the orders that these cells forbid. Gives a cell that stays ambiguous."""
        if self._format or len(self._orders) == 1 or _start_with_years(cells):
            return None
        days = {order: np.zeros(len(cells), np.int64) for order in self._orders}
        for shape, rows, group in _by_shape(cells):
            layout = find_layout(shape)
            if layout and "first" in layout.spans:
                numbers = _numbers(layout, group)
                for order in days:
                    fits = order != "year" or layout.may_start_with_year
                    days[order][rows] = _days(layout, numbers, order) if fits else NO_TIME
        # If every order fails, the one that lasts longest points at the row to blame.
        lasts = {order: np.append(days[order], NO_TIME).argmin() for order in days}
        self._orders = [order for order in days if lasts[order] == max(lasts.values())]
        differs = np.any([days[order] != days[self._orders[0]] for order in self._orders], axis=0)
        if not differs.any() or max(lasts.values()) < len(cells):
            return None
        return CellError(
            differs.argmax(),
            f"may have the {' or the '.join(self._orders)} first, and no other date tells. "
            f"Pass {' or '.join(f'--{order}-first' for order in self._orders)}.",
        )

    def _written(self, layout: Layout, rows: Array, cells: list[str]) -> tuple[Array, Array | int]:
        numbers, order = _numbers(layout, cells), self._orders[0]
        days, how = _days(layout, numbers, order), f" with the {order} first" * ("first" in numbers)
        _refuse(days == NO_TIME, rows, f"is not a date that exists{how}.")
        clock, exists = _clock_us(layout, numbers)
        _refuse(~exists, rows, "is not a time of day that exists.")
        if layout.zone_sign is None:
            return days * DAY_US + clock, NO_TIME
        hours, minutes, seconds = (
            numbers.get(n, np.array(0)) for n in ("hours", "minutes", "seconds")
        )
        offset = ((hours * 60 + minutes) * 60 + seconds).astype(np.int64)
        is_wrong = (offset > 18 * 3600) | (minutes > 59) | (seconds > 59)
        _refuse(is_wrong, rows, "has a UTC offset that does not exist.")
        return days * DAY_US + clock, offset * layout.zone_sign * SECOND_US

    def _counted(self, shape: str, rows: Array, cells: list[str]) -> tuple[Array, int]:
        count = _COUNT.fullmatch(shape)
        if count is None:
            raise CellError(rows[0], f"is not a number, as --time-format {self._format} needs.")
        unit = self._format or _UNIX_BY_DIGITS.get(len(count[1]))
        may_be_date = self._may_be_packed and any(
            all(map(re.compile(p).fullmatch, cells)) for p in _PACKED
        )
        if unit is None or (may_be_date and not self._format):
            raise CellError(
                rows[0],
                "is a number that can be read as several times. Pass --time-format unix-s, "
                "unix-ms, excel, or a pattern such as %Y%m%d%H%M.",
            )
        length = _UNIT_US[unit]
        texts = "\0".join(cells).replace("\u2212", "-").replace(",", ".").split("\0")
        if shape == count[1] and length >= 1 and 10 ** len(shape) * length <= 10**18:
            times: Array = np.array(texts, np.int64) * int(length)
        else:
            exact = (int(Decimal(text) * length) for text in texts)
            times = np.array([max(-(2**62), min(value, 2**62)) for value in exact], np.int64)
        if unit == "excel":  # a wall clock, kept to the millisecond
            return (times + 500) // 1000 * 1000 - _EXCEL_DAY_OF_1970 * DAY_US, NO_TIME
        return times, 0

    def _by_pattern(self, pattern: str, rows: Array, cells: list[str]) -> tuple[Array, Array]:
        found, packed = [], re.search(" (%H%M(%S)?)$", pattern)
        for row, cell in zip(rows, cells, strict=True):
            if packed:  # strptime would read 10 as 1:00
                cell = re.sub(r"(?<= )\d+$", lambda digits: digits[0].zfill(len(packed[1])), cell)
            try:
                time = dt.datetime.strptime(self._prefix + cell, pattern)
            except (ValueError, re.error):
                raise CellError(row, f"does not fit --time-format {pattern!r}.") from None
            offset = time.utcoffset()
            wall_us = (time.replace(tzinfo=None) - EPOCH) // MICROSECOND
            found.append((wall_us, NO_TIME if offset is None else offset // MICROSECOND))
        wall, offsets = np.array(found, np.int64).T
        return wall, offsets

    def read(self, cells: list[str]) -> Readings:
        if cells and not self._format and iso.pattern().fullmatch(cells[0]):
            plain = read_plain_texts(cells)
            if plain.wall_us.min() != NO_TIME and plain.fold.max() < 0:  # all are whole ISO times
                return Readings(plain.wall_us, plain.offset_us)
        wall, offset = np.full((2, len(cells)), NO_TIME, np.int64)
        for shape, rows, group in _by_shape(cells):
            if shape.casefold() in MISSING:
                continue
            if self._format and self._format not in _UNIT_US:
                wall[rows], offset[rows] = self._by_pattern(self._format, rows, group)
            elif not self._format and _NO_INSTANT.fullmatch(shape) and not self._takes_dates:
                self.incomplete += len(rows)
            elif not self._format and (layout := find_layout(shape)):
                wall[rows], offset[rows] = _as_iso(shape, group) or self._written(
                    layout, rows, group
                )
                if "hour" not in layout.spans and not self._takes_dates:
                    wall[rows], self.incomplete = NO_TIME, self.incomplete + len(rows)
            elif self._format or _COUNT.fullmatch(shape):
                wall[rows], offset[rows] = self._counted(shape, rows, group)
            else:
                raise CellError(
                    rows[0],
                    "is not a time in a known form. Write it as 2025-06-21 16:00, or describe it "
                    "with --time-format.",
                )
        self._may_be_packed &= not len(cells)
        outside = (wall != NO_TIME) & ((wall < FIRST_DAY * DAY_US) | (wall >= END_DAY * DAY_US))
        _refuse(outside, np.arange(len(cells)), "is not within the years -2000 to 6000.")
        return Readings(wall, offset)
