"""The columns of a table's times, joined into one cell for each row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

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
from pyspa_wasm._files.times.layouts import TOTALS, with_century
from pyspa_wasm._inputs.intervals.durations import clock_text
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._runtime.abi import NO_TIME

# What a spreadsheet writes after a date: " 00:00", "T00:00:00.000" or " 12:00 AM".
MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$")
DECIMAL_HOUR = re.compile(r"(\d\d?)[.,](\d{1,15})")  # as in 10.5
_LARGEST_PART = 366


@dataclass(frozen=True)
class HourParts:
    """In an EPW file, the hour is the one that ends the row's own, and has so many rows."""

    count: int
    # Where the minutes do not tell an hour's rows apart, their order does.
    lines: range | None = None

    def clocks(self, block: Block, hours: list[str], minutes: list[str]) -> Iterator[str]:
        for row, (hour, written) in enumerate(zip(hours, map(whole, minutes), strict=True)):
            if not (hour.isdecimal() and written.isdecimal()):
                yield f"{hour}:{written}"
                continue
            minute = (int(written) or 60) if self.count > 1 else 60
            if self.lines:
                part = (block.lines[row] - self.lines.start) // self.lines.step % self.count
                if row and (part == 0) != (hour != hours[row - 1]):
                    raise CellError(
                        row,
                        f"breaks the order of {self.count} rows to each hour. Write the minute at "
                        "which each row ends in the next column.",
                    )
                minute = (part + 1) * 60 // self.count
            yield f"{int(hour) - 1 + minute // 60:02}:{minute % 60:02}"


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
    hour_parts: HourParts | None = None
    hints: Hints = Hints()  # noqa: RUF009  # it is frozen

    @property
    def headings(self) -> list[Heading]:
        return [*self.date, *self.clock, *filter(None, [self.half])]

    @property
    def label(self) -> str:
        return " + ".join(repr(heading.name) for heading in self.headings)

    def _dates(self, columns: list[list[str]]) -> Iterator[str]:
        if len(columns) == 1 and not self.has_ordinal:
            return (MIDNIGHT.sub("", date) if self.clock else date for date in columns[0])
        parts = [[self.year] * len(columns[0]), *columns] if self.year else columns
        width = 3 if self.has_ordinal else 2
        return (
            "-".join([_full_year(whole(year)), *(whole(part).zfill(width) for part in rest)])
            for year, *rest in zip(*parts, strict=True)
        )

    def _clocks(self, block: Block, columns: list[list[str]]) -> list[str]:
        hours, finer = list(map(whole, columns[0])), columns[1:]
        if self.placeholder:
            hours = [cell.removeprefix(self.placeholder) for cell in hours]
        with located(block, repr(self.clock[0].name), hours):
            for row, cell in enumerate(hours if self.digits else ()):
                if cell.isdigit() and len(cell) not in self.digits:
                    raise _two_readings(row)
            if self.hour_parts and finer:
                return list(self.hour_parts.clocks(block, hours, finer[0]))
        if finer:
            return [":".join(map(_two_digits, parts)) for parts in zip(hours, *finer, strict=True)]
        return list(map(_from_decimal_hours, hours)) if self.has_decimal_hours else hours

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
        for heading, column in zip(self.headings, columns, strict=True):
            _refuse_periods(heading, column)
        if len(columns) == 1 and not self.has_ordinal:
            if not self.hints.missing:
                return columns[0]
            gaps = self.hints.gaps()
            texts = ["" if cell.casefold() in gaps else cell for cell in columns[0]]
            return with_values_of(columns[0], np.arange(len(texts)), texts)
        dates, clocks = columns[: len(self.date)], columns[len(self.date) :][: len(self.clock)]
        parts = [list(self._dates(dates)), *([self._clocks(block, clocks)] if clocks else [])]
        parts += [columns[-1]] if self.half else []
        texts = list(map(" ".join, zip(*parts, strict=True)))
        gaps = self.hints.gaps(_LARGEST_PART if self.has_ordinal else 60)
        for column in columns:
            blanks = {c for c in set(column) if c.casefold() in gaps or TOTALS.fullmatch(c)}
            if blanks:
                texts = ["" if c in blanks else text for c, text in zip(column, texts, strict=True)]
        return self._with_values(texts, columns)


def _refuse_periods(heading: Heading, cells: list[str]) -> None:
    """Their counts since 1970 would pass for other times: the year 2020 is stored as 50."""
    if (values_of(cells, "period") != NO_TIME).any():
        raise ValueError(
            f"Column {heading.name!r} holds pandas Periods, which are spans and not instants. "
            "Convert it with .dt.to_timestamp() before you write the file, or name another "
            "column with --time-column."
        )


def whole(cell: str) -> str:
    return cell.removesuffix(".0")  # as pandas writes a column with a gap


def _from_decimal_hours(cell: str) -> str:
    if not (match := DECIMAL_HOUR.fullmatch(cell)):
        return f"{cell:0>2}:00" if cell.isdigit() else cell
    microseconds = round(Fraction(f"{match[1]}.{match[2]}") * 3600 * SECOND_US)
    return f"{clock_text(microseconds // SECOND_US)}.{microseconds % SECOND_US:06}"


def _two_digits(cell: str) -> str:
    digits, point, fraction = whole(cell).partition(".")
    return digits.zfill(2) + point + fraction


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
