"""Which columns of a table make up its times."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from pyspa_wasm._files.delimited import Block
from pyspa_wasm._files.headers import CALENDAR_PARTS, Header, Heading, only_heading
from pyspa_wasm._files.numbers import MISSING
from pyspa_wasm._files.time_layouts import TO_SHAPE, find_layout

_CLOCK_ALONE = re.compile(r"\d{1,2}(:\d\d|\.\d\d(?!\.\d{4})|h\d\d|\s?[ap]\.?m)|\d{1,6}$", re.I)
_SEPARATORS = ("", "-", "-", " ", ":", ":")


class TimeSource(NamedTuple):
    """One column; or a date and a time of day; or year, month, day, hour and finer parts."""

    headings: list[Heading]

    @property
    def label(self) -> str:
        return " + ".join(repr(heading.name) for heading in self.headings)

    def cells(self, block: Block) -> list[str]:
        """A time that lacks a part is empty."""
        columns = [block.columns[heading.place] for heading in self.headings]
        if len(columns) == 1:
            return columns[0]
        join = _date_and_clock if len(columns) == 2 else _calendar_parts
        return [
            join(*parts) if MISSING.isdisjoint(map(str.casefold, parts)) else ""
            for parts in zip(*columns, strict=True)
        ]


def _date_and_clock(date: str, clock: str) -> str:
    # A spreadsheet may write a date with midnight after it.
    return f"{date.removesuffix(' 00:00:00').removesuffix(' 00:00')} {clock}"


def _calendar_parts(*parts: str) -> str:
    return "".join(mark + part.zfill(2) for mark, part in zip(_SEPARATORS, parts, strict=False))


def _first_cell(block: Block, heading: Heading) -> str:
    return next(
        (cell for cell in block.columns[heading.place] if cell.casefold() not in MISSING), ""
    )


def _lacks_clock(block: Block, heading: Heading) -> bool:
    shapes = {cell.translate(TO_SHAPE) for cell in block.columns[heading.place]}
    layouts = list(filter(None, map(find_layout, shapes)))
    return bool(layouts) and not any("hour" in layout.spans for layout in layouts)


def choose_time_source(header: Header, block: Block, named: Mapping[str, str]) -> TimeSource | None:
    """Judged on the first block, since a column called "time" may or may not hold the date."""
    times, dates = header.roles.get("time", []), header.roles.get("date", [])
    stamps = [time for time in times if not _CLOCK_ALONE.match(_first_cell(block, time))]
    if named.get("date"):
        stamps = []
    elif dates and not named.get("time"):
        stamps = [stamp for stamp in stamps if _first_cell(block, stamp)]
    if stamps:
        return TimeSource([only_heading(stamps, "time")])
    if times:
        return TimeSource(
            [*([only_heading(dates, "date")] if dates else []), only_heading(times, "time")]
        )
    if dates and not _lacks_clock(block, dates[0]):
        return TimeSource([only_heading(dates, "date")])
    parts = []
    for part in CALENDAR_PARTS:
        if len(header.roles.get(part, [])) != 1:
            break
        parts += header.roles[part]
    if len(parts) >= 4:
        return TimeSource(parts)
    if dates:
        raise ValueError(
            f"The column {dates[0].name!r} has no time of day. Name the column that has it with "
            f"--time-column, or for midnight pass --time-column {dates[0].name!r}."
        )
    return None
