"""The columns of a table's times, added up: a date, a time of day, and its offset."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from pyspa_wasm._files.cell_values import LARGEST_CLOCK_PART, TOTALS, Gaps, plain
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import (
    Block,
    CellError,
    blanked,
    located,
    refuse_any,
    values_of,
    with_values_of,
)
from pyspa_wasm._files.times import parts
from pyspa_wasm._files.times.patterns import has_hour
from pyspa_wasm._files.times.reader import TimeReader, within_range
from pyspa_wasm._files.times.shapes import NO_SUCH_CLOCK, CellTimes, ordinal_days
from pyspa_wasm._files.times.weather_clock import WeatherClock
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, HOUR_US, unix_days
from pyspa_wasm._runtime.abi import NO_TIME

Cells = dict[Heading, list[str]]


@dataclass(frozen=True)
class TimeColumns:
    """A whole time, a date or its parts; then a time of day or its parts, and AM or PM."""

    date: list[Heading]
    clock: list[Heading]
    half: Heading | None = None
    year: int | None = None  # from --year
    has_ordinal: bool = False
    finer_units_us: tuple[int, ...] = ()  # of the parts of `clock` after its first
    digits: tuple[int, ...] = (1, 2)  # the lengths that a time of day in digits alone may have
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

    @property
    def has_whole_date(self) -> bool:
        return len(self.date) == 1 and not self.has_ordinal

    def cells(self, block: Block) -> Cells:
        """A row that lacks a part is empty in all."""
        cells = {heading: block.columns[heading.place] for heading in self.headings}
        is_alone = self.has_whole_date and len(cells) == 1
        if is_alone and not self.hints.missing:
            return cells
        largest_part = 366 if self.has_ordinal else LARGEST_CLOCK_PART
        gaps = Gaps(self.hints.missing, -1 if is_alone else largest_part)
        is_gap = np.zeros(len(block.lines), bool)
        for heading, column in cells.items():
            distinct = set(column)
            if blanks := {cell for cell in distinct if cell in gaps or TOTALS.fullmatch(cell)}:
                is_gap |= [cell in blanks for cell in column]
            prefix = self.placeholder if heading in self.clock[:1] else ""
            if not is_alone and (prefix or any(plain(cell) != cell for cell in distinct)):
                tidy = {cell: plain(cell).removeprefix(prefix) for cell in distinct}
                cells[heading] = with_values_of(column, None, [tidy[cell] for cell in column])
        return {heading: blanked(column, is_gap) for heading, column in cells.items()}

    def whole_dates(self, cells: Cells) -> list[str]:
        """The cells that show whether the day or the month comes first."""
        return cells[self.date[0]] if self.has_whole_date else []

    def _text(self, cells: Cells, row: int) -> str:
        """For a message, and for a --time-format that describes the date and the time together."""
        date, clock = ([cells[h][row] for h in headings] for headings in (self.date, self.clock))
        if not self.has_whole_date:
            year, *rest = date if self.year is None else [f"{self.year:04}", *date]
            rest = [part.removesuffix(".00").zfill(2) for part in rest]
            date = [f"{parts.year_in(year) or year:0>4}", *rest]
        elif clock:
            date = [parts.MIDNIGHT.sub("", date[0])]
        clock = [part.zfill(2) for part in clock] if len(clock) > 1 else clock
        half = cells[self.half][row] if self.half else ""
        return " ".join(filter(None, ["-".join(date), ":".join(clock), half]))

    @contextmanager
    def located(self, block: Block, more: str = "") -> Iterator[None]:
        """For a fault of a row's whole time."""
        try:
            yield
        except CellError as error:
            text = self._text(self.cells(block), error.row)
            raise error.at(block, self.label, text, more) from None

    def _date_of_parts_us(self, block: Block, cells: Cells, is_midnight: Array | bool) -> Array:
        names = ["day"] if self.has_ordinal else ["month", "day"]
        numbers = [] if self.year is None else [np.full(len(block.lines), self.year)]
        for heading, name in zip(self.date, ["year", *names][-len(self.date) :], strict=True):
            with located(block, repr(heading.name), column := cells[heading]):
                numbers += [parts.years(column) if name == "year" else parts.counts(column, name)]
        is_there = np.fromiter(map(bool, column), bool)
        if self.weather and not self.has_ordinal:
            numbers[0][is_there] = self.weather.real_years(*(n[is_there] for n in numbers))
        days = (
            ordinal_days(numbers[0], numbers[1], is_midnight)
            if self.has_ordinal
            else unix_days(*numbers)
        )
        refuse_any(days == NO_TIME, "is not a date that exists.")
        return np.where(is_there, days * DAY_US, NO_TIME)

    def _clock(self, block: Block, cells: Cells) -> CellTimes:
        first, *finer = self.clock
        typed_us = values_of(cells[first], "clock_us")
        is_typed = (typed_us >= 0) & (typed_us <= DAY_US)
        with located(block, repr(first.name), cells[first]):
            if self.weather:
                ends_us = self.weather.clocks_us(block, cells[first], cells[finer[0]])
                return CellTimes(ends_us, np.full(len(ends_us), NO_TIME))
            texts, dates = blanked(cells[first], is_typed), cells[self.date[0]]
            clock_us, offset_us = parts.clocks(texts, dates, self.digits, self.has_decimal_hours)
        clock_us[is_typed] = typed_us[is_typed]
        for heading, unit_us in zip(finer, self.finer_units_us, strict=True):
            with located(block, repr(heading.name), column := cells[heading]):
                clock_us += parts.sixtieths_us(column, unit_us, is_last=heading == finer[-1])
        return CellTimes(clock_us, offset_us)

    def _sum(self, block: Block, cells: Cells, reader: TimeReader) -> CellTimes:
        clock = None
        if self.has_whole_date:
            wall_us, offset_us = reader.read(cells[self.date[0]])
        else:
            clock = self._clock(block, cells) if self.clock else None
            is_midnight = clock is not None and clock.wall_us == 0
            wall_us = self._date_of_parts_us(block, cells, is_midnight)
            offset_us = np.full(len(wall_us), NO_TIME)
        is_there = wall_us != NO_TIME
        if self.clock:
            # A date's own offset is that of its midnight, which may not be that of the hour.
            has_more = is_there & ((wall_us % DAY_US != 0) | (offset_us != NO_TIME))
            refuse_any(has_more, "has a time of day or an offset in its date. Give the date alone.")
            clock_us, offset_us = clock or self._clock(block, cells)
            refuse_any(clock_us > DAY_US, NO_SUCH_CLOCK)
            wall_us = wall_us + clock_us
        if self.half:
            with located(block, repr(self.half.name), cells[self.half]):
                is_afternoon = parts.are_afternoons(cells[self.half])
            is_twelve = wall_us % DAY_US >= 12 * HOUR_US  # the plan has checked for later hours
            wall_us = wall_us + 12 * HOUR_US * (is_afternoon.astype(int) - is_twelve)
        return CellTimes(np.where(is_there, wall_us, NO_TIME), offset_us)

    def _by_pattern(self, block: Block, cells: Cells, reader: TimeReader) -> CellTimes:
        """A row whose date and time of day are both typed needs no pattern."""
        dates, clocks = cells[self.date[0]], cells[self.headings[-1]]
        has_date = np.maximum(values_of(dates, "date_us"), values_of(dates, "time_us")) != NO_TIME
        is_typed = has_date & (values_of(clocks, "clock_us") != NO_TIME)
        texts = [cell and self._text(cells, row) for row, cell in enumerate(dates)]
        written = reader.read(blanked(texts, is_typed))
        typed = self._sum(block, {h: blanked(c, ~is_typed) for h, c in cells.items()}, reader)
        return CellTimes(*map(np.maximum, written, typed))

    def read(self, block: Block, cells: Cells, reader: TimeReader) -> CellTimes:
        if not block.lines:
            return reader.read([])
        is_described = len(cells) > 1 and has_hour(self.hints.time_format) and not self.weather
        route = self._by_pattern if is_described else self._sum
        with self.located(block):
            return within_range(route(block, cells, reader))
