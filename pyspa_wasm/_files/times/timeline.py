"""All that a table says of time: its instants or dates, their zones, and their intervals."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.cell_values import LARGEST_CLOCK_PART, Gaps
from pyspa_wasm._files.headings.header import Header
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.headings.time_words import said_by, time_words
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import Block, CellError, holds_periods, located, values_of
from pyspa_wasm._files.times.heading_clocks import says_standard_time, unsettled_clock
from pyspa_wasm._files.times.in_order import read_blocks_of_times, timed_blocks
from pyspa_wasm._files.times.joining import TimeColumns
from pyspa_wasm._files.times.local import to_utc, wall_clock_times, written_zone
from pyspa_wasm._files.times.reader import TimeReader
from pyspa_wasm._files.times.shapes import ORDERS, CellTimes
from pyspa_wasm._files.times.weather_clock import WeatherClock
from pyspa_wasm._files.times.zones import (
    PassedOver,
    Zones,
    doubts_about,
    zone_in_heading,
)
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.durations import read_duration
from pyspa_wasm._inputs.time_arrays.digits import DAY_US
from pyspa_wasm._inputs.time_arrays.offsets import lenient_utc
from pyspa_wasm._inputs.times.zones import fixed_offset
from pyspa_wasm._runtime.abi import NO_TIME

_BY_A_COLUMN = ' For --timezone to apply to a row that has a zone, add --timezone-column "".'
_BY_THE_HEADING = " For --timezone to apply, take the zone out of the heading."


class TimePlan(NamedTuple):
    columns: TimeColumns | None
    are_dates: bool  # a date alone is a time
    zones: list[Heading]  # the column to use, and then those that it was preferred to


def _stated_zone(
    facts: Mapping[str, str], hints: Hints, note: Callable[[str], None]
) -> dt.tzinfo | None:
    if "unusable" in facts:
        raise ValueError(
            f"The file is in {facts['unusable'].lower()}, which is no zone. Get it in UT."
        )
    if "solar_time" in facts and hints.zone is None:
        hours = round(float(facts.get("longitude", 0)) / 15)
        raise ValueError(
            "The file is in local solar time, and does not give its offset. For the whole hour "
            f"nearest its longitude pass --timezone {hours}, or get the file in UTC."
        )
    try:
        stated = written_zone(facts["zone"]) if "zone" in facts else None
    except ValueError:
        if hints.zone is None:
            fault = f"The zone above the header, {facts['zone']!r:.40}, is not known."
            raise ValueError(f"{fault} Pass --timezone.") from None
        stated = None
    if stated and hints.zone and stated != hints.zone:
        note(f"The file gives the zone {stated}; --timezone {hints.zone} overrides it.")
    return hints.zone or stated


def _order_in_heading(headings: list[Heading]) -> str | None:
    """As in "Date (DD/MM/YYYY)"."""
    return next((order for order in ORDERS if said_by(headings, f"{order} first")), None)


def _doubt_unix_time(headings: list[Heading], note: Callable[[str], None]) -> None:
    if said_by(headings, "unix") or not any(time_words(h).left_over for h in headings):
        return
    note(
        f"The numbers under {headings[0].name!r} are read as Unix time, which its name does not "
        "confirm. If they count from another day than 1970-01-01, write them as dates and times."
    )


class Timeline:
    """`label` names the columns, and is empty if there are none."""

    def __init__(
        self,
        header: Header,
        first: Block,
        plan: TimePlan,
        hints: Hints,
        facts: dict[str, str],
        note: Callable[[str], None],
        takes_dates: bool,
    ) -> None:
        self._period, self._interval = (
            header.roles.get(r, [None])[0] for r in ("period", "interval")
        )
        if hints.columns.get("time"):
            self._period = None
        columns, self._are_dates = plan.columns, plan.are_dates
        headings = columns.headings if columns else []
        are_spans = len(headings) == 1 and holds_periods(first.columns[headings[0].place])
        self._spans = headings[0] if are_spans else None
        if self._spans:
            facts["label"] = "start"
        elif self._are_dates and not takes_dates:
            note("The times have no time of day, so each is its date's first moment.")
        if "rows_an_hour" in facts:
            facts["interval"] = f"{60 / int(facts['rows_an_hour']):g}min"
        if columns and "rows_an_hour" in facts and len(columns.clock) == 2:
            parts = [first.columns[heading.place] for heading in headings[-3:]]
            weather = WeatherClock(int(facts["rows_an_hour"]), parts, first, hints.year, note)
            columns = replace(columns, weather=weather)
            facts["interval"] = f"{60 / weather.rows_an_hour:g}min"
        self._columns = columns
        self.label = repr(self._period.name) if self._period else columns.label if columns else ""
        self.has_lengths = bool(self._period or self._interval or self._spans)
        lacks_year = columns and (columns.year is not None or columns.weather)
        if hints.year is not None and not (lacks_year or hints.time_format):
            raise ValueError(
                "--year is for a table with no year: columns of month and day, or --time-format."
            )
        stated = facts.get("order") or _order_in_heading(headings)
        order = hints.date_order or stated
        if stated and stated != order:
            note(f"The file has the {stated} first; --{order}-first overrides it.")
        self.reader = TimeReader(
            order,
            hints.time_format,
            hints.year,
            takes_dates=self._are_dates or bool(columns and columns.clock),
            is_count=bool(said_by(headings, "count")),
            on_unix_time=partial(_doubt_unix_time, headings, note),
        )

        # A heading's zone is part of each time under it, as an offset in the cell would be.
        own = None if "zone" in facts else zone_in_heading(headings)
        if own and hints.zone and own != hints.zone and not takes_dates:
            note(
                f"The heading gives the zone {own}, so --timezone {hints.zone} does not apply "
                "to it."
            )
        column = next(iter(plan.zones), None)
        if column and not own and "timezone" not in hints.columns:
            for doubt in doubts_about(column, headings, first.columns[column.place]):
                note(doubt)
        self._gaps = Gaps(hints.missing, LARGEST_CLOCK_PART)
        self.zones = Zones(
            column,
            _stated_zone(facts, hints, note) or own,
            self._gaps,
            passed_over=PassedOver(plan.zones[1:], note),
            overrules=_BY_A_COLUMN if column else "",
        )
        self._clock_zones = Zones(None, own, overrules=_BY_THE_HEADING) if own else self.zones
        self._has_own_clock = bool(own) and own != self.zones.fallback
        if not own and (says_standard_time(headings) or "standard_time" in facts):
            self._clock_zones = self.zones._replace(is_standard=True, passed_over=None)
            if column or (hints.zone and fixed_offset(hints.zone) is None):
                note("The times are in standard time, so daylight saving is not applied to them.")
        if hints.zone and not (own or column) and (clock := unsettled_clock(headings)):
            note(f"The heading says {clock}. Times with no offset are read in {hints.zone}.")
        if self.label and (own or (self.zones.fallback and not hints.zone and not column)):
            self.label += f" in {own or self.zones.fallback}"

    def _periods(self, block: Block) -> tuple[Array, Array]:
        assert self._period is not None
        cells = block.columns[self._period.place]
        cells = ["" if cell in self._gaps else cell for cell in cells]
        with located(block, repr(self._period.name), cells):
            sides = ([cell.partition("/")[side] for cell in cells] for side in (0, 2))
            start, end = (
                to_utc(self.reader.read(side).wall_us, self.zones.fallback) for side in sides
            )
        lengths = np.where((start == NO_TIME) | (end == NO_TIME), NO_TIME, end - start)
        return np.where(lengths == NO_TIME, NO_TIME, start + lengths // 2), lengths

    def _lengths_of_spans(self, block: Block, cells: list[str]) -> Array:
        """A day or a month follows the clocks, and so may have an hour more or less."""
        starts, ends = values_of(cells, "time_us"), values_of(cells, "end_us")
        lengths_us = np.where(starts == NO_TIME, NO_TIME, ends - starts)
        for zone, rows in self._clock_zones.groups(block, lengths_us >= DAY_US):
            if zone:
                lengths_us[rows] = lenient_utc(zone, ends[rows]) - lenient_utc(zone, starts[rows])
        return lengths_us.view("m8[us]")

    def lengths(self, block: Block) -> Array:
        if self._spans:
            return self._lengths_of_spans(block, block.columns[self._spans.place])
        if self._interval is None:
            return self._periods(block)[1].view("m8[us]")
        cells = block.columns[self._interval.place]
        lengths_us = values_of(cells, "clock_us").copy()
        with located(block, repr(self._interval.name), cells):
            for row in np.flatnonzero(lengths_us == NO_TIME).tolist():
                if found := read_duration(cells[row]):
                    lengths_us[row] = min(int(found[0]), 2**62)
                elif cells[row] not in self._gaps:
                    raise CellError(row, "is not a length of time. Pass --interval.")
        return lengths_us.view("m8[us]")

    def instants(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, Array | None]]:
        """Microseconds since 1970 UTC."""
        if self._period:
            return ((block, self._periods(block)[0]) for block in blocks)
        if self._columns is None:
            return ((block, None) for block in blocks)
        return timed_blocks(blocks, self._columns, self.reader, self._clock_zones, self._are_dates)

    def fixes(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, CellTimes | None]]:
        """As `readings`, but only a date alone is left without its offset from UTC."""
        if self._period or self._columns is None:
            yield from self.readings(blocks)
            return
        for block, found in read_blocks_of_times(blocks, self._columns, self.reader):
            wall_us, offset_us = wall_clock_times(found), found.offset_us.copy()
            is_on_a_clock = wall_us != NO_TIME
            if not (self._columns.clock or self._columns.half):
                dates = self._columns.whole_dates(self._columns.cells(block))
                is_on_a_clock &= ~self.reader.are_dates_alone(dates) if dates else False
            for zone, rows in self._clock_zones.groups(block, is_on_a_clock):
                with self._columns.located(block, self._clock_zones.overrules):
                    utc_us = to_utc(np.where(rows, wall_us, NO_TIME), zone)
                offset_us[rows] = (wall_us - utc_us)[rows]
            yield block, CellTimes(found.wall_us, offset_us)

    def readings(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, CellTimes | None]]:
        """For a command that wants only the local date."""
        if self._period or self._has_own_clock:
            timed = self.instants(blocks)
            return (
                (b, None if utc is None else CellTimes(utc, np.zeros_like(utc))) for b, utc in timed
            )
        if self._columns is None:
            return ((block, None) for block in blocks)
        return read_blocks_of_times(blocks, self._columns, self.reader)
