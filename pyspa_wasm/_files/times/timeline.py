"""All that a table says of time: its instants or dates, their zones, and their intervals."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from pyspa_wasm._files.columns.headers import Header, Heading, name_key
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import Block, CellError, located, values_of
from pyspa_wasm._files.times.columns import choose_time_columns
from pyspa_wasm._files.times.heading_clocks import says_standard_time, unsettled_clock
from pyspa_wasm._files.times.in_order import read_blocks_of_times, timed_blocks
from pyspa_wasm._files.times.local import to_utc, written_zone
from pyspa_wasm._files.times.reader import CellTimes, TimeReader
from pyspa_wasm._files.times.spacing import hour_parts
from pyspa_wasm._files.times.zones import (
    PassedOver,
    Zones,
    may_be_of_another_time,
    zone_columns,
    zone_in_heading,
)
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.durations import read_duration
from pyspa_wasm._inputs.times.zones import fixed_offset
from pyspa_wasm._runtime.abi import NO_TIME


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


def _zone_candidates(
    header: Header,
    first: Block,
    free: list[Heading],
    times: list[Heading],
    hints: Hints,
    note: Callable[[str], None],
    *,
    needed: bool,
) -> list[Heading]:
    """The columns of zones. The first is the one to use."""
    if "timezone" in hints.columns:
        return header.roles.get("timezone", [])
    found = zone_columns(header, free, first, times, needed)
    if found and needed and may_be_of_another_time(found[0], times):
        note(
            f"The column {found[0].name!r} is the offset of another time than {times[0].name!r}, "
            'such as that of an edit. It is used; if it does not fit, pass --timezone-column "" '
            "and --timezone."
        )
    return found


def _order_in_heading(headings: list[Heading]) -> str | None:
    """As in "Date (DD/MM/YYYY)"."""
    patterns = {"day": r"\bdd?\Wmm?\Wyy", "month": r"\bmm?\Wdd?\Wyy", "year": r"\byy\Wmm\Wdd"}
    text = " ".join(heading.remark for heading in headings).lower()
    return next((order for order in patterns if re.search(patterns[order], text)), None)


class Timeline:
    """`label` names the columns, and is empty if there are none."""

    def __init__(
        self,
        header: Header,
        first: Block,
        free: list[Heading],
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
        columns, self._are_dates = choose_time_columns(
            header, first, free, hints, takes_dates=takes_dates
        )
        if self._are_dates and not takes_dates:
            note("The times have no time of day, so each is its date's first moment.")
        if columns and "rows_an_hour" in facts:
            parts = hour_parts(int(facts["rows_an_hour"]), columns, first, note)
            columns = replace(columns, hour_parts=parts)
            facts["interval"] = f"{60 / parts.count:g}min"
        self._columns, headings = columns, columns.headings if columns else []
        self.label = repr(self._period.name) if self._period else columns.label if columns else ""
        self.has_lengths = bool(self._period or self._interval)
        if hints.year is not None and not (hints.time_format or (columns and columns.year)):
            raise ValueError(
                "--year is for a table with no year: columns of month and day, or --time-format."
            )
        stated = facts.get("order") or _order_in_heading(headings)
        order = hints.date_order or stated
        if stated and stated != order:
            note(f"The file has the {stated} first; --{order}-first overrides it.")
        is_count = any(word in name_key(h.name) for h in headings for word in ("unix", "epoch"))
        self.reader = TimeReader(
            order, hints.time_format, hints.year, takes_dates=self._are_dates, is_count=is_count
        )

        # A heading's zone is part of each time under it, as an offset in the cell would be.
        own = None if "zone" in facts else zone_in_heading(headings)
        if own and hints.zone and own != hints.zone and not takes_dates:
            note(
                f"The heading gives the zone {own}, so --timezone {hints.zone} does not apply "
                "to it."
            )
        candidates = _zone_candidates(header, first, free, headings, hints, note, needed=not own)
        column = next(iter(candidates), None)
        self._gaps = hints.gaps(60)
        fallback = _stated_zone(facts, hints, note) or own
        self.zones = Zones(
            column, fallback, self._gaps, passed_over=PassedOver(candidates[1:], note)
        )
        self._clock_zones = Zones(None, own) if own else self.zones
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
        cells = ["" if cell.casefold() in self._gaps else cell for cell in cells]
        with located(block, repr(self._period.name), cells):
            sides = ([cell.partition("/")[side] for cell in cells] for side in (0, 2))
            start, end = (
                to_utc(self.reader.read(side).wall_us, self.zones.fallback) for side in sides
            )
        lengths = np.where((start == NO_TIME) | (end == NO_TIME), NO_TIME, end - start)
        return np.where(lengths == NO_TIME, NO_TIME, start + lengths // 2), lengths

    def lengths(self, block: Block) -> Array:
        if self._interval is None:
            return self._periods(block)[1].view("m8[us]")
        cells = block.columns[self._interval.place]
        lengths_us = values_of(cells, "clock_us").copy()
        with located(block, repr(self._interval.name), cells):
            for row in np.flatnonzero(lengths_us == NO_TIME).tolist():
                if found := read_duration(cells[row]):
                    lengths_us[row] = min(int(found[0]), 2**62)
                elif cells[row].casefold() not in self._gaps:
                    raise CellError(row, "is not a length of time. Pass --interval.")
        return lengths_us.view("m8[us]")

    def instants(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, Array | None]]:
        """Microseconds since 1970 UTC."""
        if self._period:
            return ((block, self._periods(block)[0]) for block in blocks)
        if self._columns is None:
            return ((block, None) for block in blocks)
        return timed_blocks(blocks, self._columns, self.reader, self._clock_zones, self._are_dates)

    def readings(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, CellTimes | None]]:
        """For a command that wants only the local date."""
        if self._period or self._has_own_clock:
            timed = self.instants(blocks)
            return (
                (b, None if utc is None else CellTimes(utc, np.zeros_like(utc))) for b, utc in timed
            )
        if self._columns is None:
            return ((block, None) for block in blocks)
        return (
            (b, found) for b, _, found in read_blocks_of_times(blocks, self._columns, self.reader)
        )
