"""The columns of a table's times, joined into one cell for each row."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import methodcaller
from typing import Any

import numpy as np

from pyspa_wasm._files.cell_values import TOTALS, Gaps, plain
from pyspa_wasm._files.columns.headers import Heading
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import (
    Block,
    CellError,
    TypedCells,
    located,
    values_of,
    with_values_of,
)
from pyspa_wasm._files.times.layouts import with_century
from pyspa_wasm._files.times.weather_clock import WeatherClock
from pyspa_wasm._inputs.intervals.durations import clock_text
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._runtime.abi import NO_TIME

# What a spreadsheet writes after a date: " 00:00", "T00:00:00.000" or " 12:00 AM".
MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$")
DECIMAL = re.compile(r"(\d\d?)[.,](\d{1,20})")  # an hour or a minute, such as 10.5
_LARGEST_PART = 366


@dataclass(frozen=True)
class TimeColumns:
    """A whole time, a date or its parts; then a time of day or its parts, and AM or PM."""

    date: list[Heading]
    clock: list[Heading]
    half: Heading | None = None
    year: str = ""  # from --year
    has_ordinal: bool = False
    digits: tuple[int, ...] = ()  # the lengths that a time of day in digits alone may have
    has_decimal_hours: bool = False
    placeholder: str = ""  # a date before each time of day, which is dropped
    weather: WeatherClock | None = None
    hints: Hints = Hints()  # noqa: RUF009  # it is frozen

    @property
    def headings(self) -> list[Heading]:
        return [*self.date, *self.clock, *filter(None, [self.half])]

    @property
    def label(self) -> str:
        return " + ".join(repr(heading.name) for heading in self.headings)

    def _dates(self, columns: list[list[str]]) -> Iterator[str]:
        if len(columns) == 1 and not self.has_ordinal:
            return (MIDNIGHT.sub("", plain(date)) if self.clock else date for date in columns[0])
        parts = [[self.year] * len(columns[0]), *columns] if self.year else columns
        years, *rest = (_each_once(_whole, cells) for cells in parts)
        years = _each_once(_full_year, years)
        if self.weather and len(rest) == 2:
            years = list(map(self.weather.real_year, years, *rest))
        width = 3 if self.has_ordinal else 2
        padded = (_each_once(methodcaller("zfill", width), cells) for cells in rest)
        return map("-".join, zip(years, *padded, strict=True))

    def _clocks(self, block: Block, columns: list[list[str]]) -> list[str]:
        hours, *finer = (_each_once(plain, cells) for cells in columns)
        if self.placeholder:
            hours = [cell.removeprefix(self.placeholder) for cell in hours]
        with located(block, repr(self.clock[0].name), hours):
            for row, cell in enumerate(hours if self.digits else ()):
                if cell.isdigit() and len(cell) not in self.digits:
                    raise _two_readings(row)
            if self.weather and finer:
                return list(self.weather.clocks(block, hours, finer[0]))
        if finer or self.has_decimal_hours:
            return _each_once(_clock, list(zip(hours, *finer, strict=True)))
        return hours

    def _with_values(self, texts: list[str], columns: list[list[str]]) -> list[str]:
        """A typed date and a typed time of day add up, with no text between."""
        if len(self.date) != 1 or len(columns) != 2 or not isinstance(columns[0], TypedCells):
            return texts
        dates = np.maximum(values_of(columns[0], "date_us"), values_of(columns[0], "time_us"))
        clocks = values_of(columns[1], "clock_us")
        fits = (dates != NO_TIME) & (dates % DAY_US == 0) & (clocks >= 0) & (clocks <= DAY_US)
        times = np.where(fits, dates + np.where(fits, clocks, 0), NO_TIME)
        # A date's own offset is that of its midnight, which may not be that of the hour.
        is_naive = values_of(columns[0], "offset_us") == NO_TIME
        return TypedCells(texts, {"time_us": np.where(is_naive, times, NO_TIME)})

    def cells(self, block: Block) -> list[str]:
        """A time that lacks a part is empty."""
        columns = [block.columns[heading.place] for heading in self.headings]
        if len(columns) == 1 and not self.has_ordinal:
            if not self.hints.missing:
                return columns[0]
            gaps = Gaps(self.hints.missing)
            texts = ["" if cell in gaps else cell for cell in columns[0]]
            return with_values_of(columns[0], np.arange(len(texts)), texts)
        dates, clocks = columns[: len(self.date)], columns[len(self.date) :][: len(self.clock)]
        parts = [list(self._dates(dates)), *([self._clocks(block, clocks)] if clocks else [])]
        parts += [columns[-1]] if self.half else []
        texts = list(map(" ".join, zip(*parts, strict=True)))
        gaps = Gaps(self.hints.missing, _LARGEST_PART if self.has_ordinal else 60)
        for column in columns:
            blanks = {c for c in set(column) if c in gaps or TOTALS.fullmatch(c)}
            if blanks:
                texts = ["" if c in blanks else text for c, text in zip(column, texts, strict=True)]
        return self._with_values(texts, columns)


def _each_once(convert: Callable[[Any], str], cells: list[Any]) -> list[str]:
    known = {cell: convert(cell) for cell in set(cells)}
    return [known[cell] for cell in cells]


def _whole(cell: str) -> str:
    return plain(cell).removesuffix(".00")


def _clock(parts: tuple[str, ...]) -> str:
    """From an hour, and any minute and second. The last may have a fraction."""
    *larger, last = parts
    match = DECIMAL.fullmatch(last)
    if not larger and not match:
        return f"{last:0>2}:00" if last.isdigit() else last
    if not match:
        return ":".join(part.zfill(2) for part in parts)
    if larger and ":" in larger[0]:  # "10:07" and the seconds
        return _clock((*larger[0].split(":", 1), last))
    unit_us = SECOND_US * 60 ** (3 - len(parts))
    rest_us = min(round(Fraction(f"0.{match[2]}") * unit_us), unit_us - 1)
    finer = clock_text(rest_us // SECOND_US).split(":")[len(parts) :]
    whole = ":".join(part.zfill(2) for part in [*larger, match[1], *finer])
    return f"{whole}.{rest_us % SECOND_US:06}"


def _full_year(cell: str) -> str:
    if not re.fullmatch(r"[0-9]{1,2}", cell):
        return cell
    return str(with_century(int(cell)))


def _two_readings(row: int) -> CellError:
    return CellError(
        row,
        "may be hours, or hours and minutes. Describe the date and the time with --time-format, as "
        "in '%Y-%m-%d %H%M' or '%Y-%m-%d %H'.",
    )
