"""Which columns of a table make up its times. No part is left unread, and none is made up."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.delimited import Block, CellError, located
from pyspa_wasm._files.tables.headers import Header, Heading, name_key, only_heading
from pyspa_wasm._files.tables.numbers import MISSING
from pyspa_wasm._files.times.layouts import TO_SHAPE, Layout, find_layout

_CLOCK_ALONE = re.compile(r"\d{1,2}(:\d\d|\.\d\d(?!\.\d{4})|h\d\d|\s?[ap]\.?m)|\d{1,6}$", re.I)
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$")
_HALF_NAMES = ("ampm", "meridiem", "meridian")
_INDEX_NAMES = ("", "unnamed0", "index", "indexlevel0")


@dataclass(frozen=True)
class TimeColumns:
    """A whole time, a date or its parts; then a time of day or its parts, and AM or PM."""

    date: list[Heading]
    clock: list[Heading]
    half: Heading | None = None
    year: str = ""  # from --year
    has_ordinal: bool = False
    digits: tuple[int, ...] = ()  # the lengths that a time of day in digits alone may have
    rows_an_hour: int = 0  # EPW: the hour is the one that ends the row's own

    @property
    def headings(self) -> list[Heading]:
        return [*self.date, *self.clock, *filter(None, [self.half])]

    @property
    def label(self) -> str:
        return " + ".join(repr(heading.name) for heading in self.headings)

    def _dates(self, columns: list[list[str]]) -> Iterator[str]:
        if len(columns) == 1 and not self.has_ordinal:
            # A spreadsheet may write a date with midnight after it.
            return (_MIDNIGHT.sub("", date) if self.clock else date for date in columns[0])
        parts = [[self.year] * len(columns[0]), *columns] if self.year else columns
        width = 3 if self.has_ordinal else 2
        return (
            "-".join([_full_year(_whole(year)), *(_whole(part).zfill(width) for part in rest)])
            for year, *rest in zip(*parts, strict=True)
        )

    def _clock(self, *parts: str) -> str:
        if self.rows_an_hour and all(map(str.isdigit, parts)):
            minute = (int(parts[1]) or 60) if self.rows_an_hour > 1 else 60
            return f"{int(parts[0]) - 1 + minute // 60:02}:{minute % 60:02}"
        return parts[0] if len(parts) == 1 else ":".join(map(_two_digits, parts))

    def cells(self, block: Block) -> list[str]:
        """A time that lacks a part is empty."""
        columns = [block.columns[heading.place] for heading in self.headings]
        if len(columns) == 1 and not self.has_ordinal:
            return columns[0]
        parts = [self._dates(columns[: len(self.date)])]
        if clock := columns[len(self.date) :][: len(self.clock)]:
            hours = [_whole(cell) for cell in clock[0]]
            with located(block, repr(self.clock[0].name), hours):
                for row, cell in enumerate(hours if self.digits else ()):
                    if cell.isdigit() and len(cell) not in self.digits:
                        raise _two_readings(row)
            parts.append(map(self._clock, hours, *clock[1:]))
        texts = map(
            " ".join, zip(*parts, *columns[len(self.date) + len(self.clock) :], strict=True)
        )
        return [
            text if MISSING.isdisjoint(map(str.casefold, row)) else ""
            for text, row in zip(texts, zip(*columns, strict=True), strict=True)
        ]


def _whole(cell: str) -> str:
    return cell.removesuffix(".0")  # as pandas writes a column with a gap


def _two_digits(cell: str) -> str:
    whole, point, fraction = _whole(cell).partition(".")
    return whole.zfill(2) + point + fraction


def _full_year(cell: str) -> str:
    return (
        ("20" if int(cell) < 69 else "19") + cell.zfill(2)
        if re.fullmatch(r"[0-9]{1,2}", cell)
        else cell
    )


def _two_readings(row: int) -> CellError:
    return CellError(
        row,
        "may be hours, or hours and minutes. Describe the date and the time with --time-format, as "
        "in '%Y-%m-%d %H%M' or '%Y-%m-%d %H'.",
    )


class _Sample:
    """The first block, from which the columns are judged."""

    def __init__(self, header: Header, block: Block) -> None:
        self._roles, self._block = header.roles, block

    def values(self, heading: Heading) -> list[str]:
        return [
            cell for cell in self._block.columns[heading.place] if cell.casefold() not in MISSING
        ]

    def fits(self, heading: Heading, pattern: str) -> bool:
        values = self.values(heading)
        return bool(values) and all(map(re.compile(pattern).fullmatch, map(_whole, values)))

    def layouts(self, heading: Heading) -> list[Layout]:
        shapes = set("\0".join(self.values(heading)).translate(TO_SHAPE).split("\0"))
        return list(filter(None, map(find_layout, shapes)))

    def has(self, heading: Heading, part: str) -> bool:
        return any(part in layout.spans for layout in self.layouts(heading))

    def is_clock(self, heading: Heading) -> bool:
        return any(map(_CLOCK_ALONE.match, self.values(heading)[:1]))

    def is_date(self, heading: Heading, *, or_midnight: bool) -> bool:
        if or_midnight and all(map(_MIDNIGHT.search, self.values(heading) or [""])):
            return True
        return bool(self.layouts(heading)) and not self.has(heading, "hour")

    def parts(self, *roles: str) -> list[Heading]:
        """As many of these as there are, from the first on."""
        found = []
        for role in roles:
            if role not in self._roles:
                break
            exact = [heading for heading in self._roles[role] if name_key(heading.name) == role]
            found.append(only_heading(exact[:1] or self._roles[role], role))
        return found


def _doubt(heading: Heading, part: str, time: Heading) -> ValueError:
    return ValueError(
        f"The column {heading.name!r} may hold {part}s that {time.name!r} lacks. Join the two, "
        f"or pass --ignore-column {heading.name!r}."
    )


def _date_and_clock(header: Header, sample: _Sample, hints: Hints) -> TimeColumns | None:
    times, dates = header.roles.get("time", []), header.roles.get("date", [])
    clocks = [t for t in times if sample.is_clock(t) or (dates and not sample.values(t))]
    if hints.columns.get("date") or (hints.columns.get("time") and dates and clocks):
        clocks = times
    stamps = [time for time in times if time not in clocks]
    if not stamps and not dates and name_key(header.names[0]) in _INDEX_NAMES:
        stamps = [first] if sample.layouts(first := Heading(0, header.names[0], "")) else []
    hours = sample.parts("hour")
    clock = [only_heading(clocks, "time")] if clocks else hours
    if stamps or dates:
        whole = only_heading(stamps, "time") if stamps else only_heading(dates, "date")
        has_no_hour = re.fullmatch(r"(?!.*%[HIcX]).*%.*", hints.time_format or "")
        is_date = has_no_hour or sample.is_date(whole, or_midnight=True)
        return TimeColumns([whole], clock if is_date or (clocks and not stamps) else [])
    year = sample.parts("year")
    if len(days := sample.parts("month", "day")) < 2:
        days = sample.parts("day of year")
    if not days:
        return TimeColumns(clocks, []) if clocks else None
    if not year and hints.year is None:
        raise ValueError(f"The table has the column {days[-1].name!r}, but no year. Pass --year.")
    return TimeColumns(year + days, clock, None, "" if year else f"{hints.year:04}", len(days) == 1)


def _with_finer_parts(found: TimeColumns, header: Header, sample: _Sample) -> TimeColumns:
    last, seconds = found.headings[-1], sample.parts("second")
    finer = sample.parts("minute", "second")
    keys = [*map(name_key, header.names), ""]
    is_minimum = bool(finer) and keys[finer[0].place] == "min" and "max" in keys
    if found.clock and sample.fits(last, r"\d\d?"):
        if is_minimum and finer[0].place != last.place + 1:
            return found
        if is_minimum and keys[finer[0].place + 1] == "max":
            raise _doubt(finer[0], "minute", last)
        return replace(found, clock=found.clock + finer)
    if found.clock and seconds and sample.fits(last, r"\d\d?:\d\d"):
        return replace(found, clock=found.clock + seconds)
    for part, headings, lacking in [
        ("minute", [] if is_minimum else finer, r"(.*[ T])?\d\d?(:00){1,2}(Z| ?[+-].*)?"),
        ("second", seconds, r".*[ T]\d\d?:\d\d(Z| ?[+-].*)?"),
    ]:
        could_be = headings and sample.fits(headings[0], r"[0-5]?\d")
        if could_be and sample.fits(last, lacking) and not sample.fits(headings[0], "0+"):
            raise _doubt(headings[0], part, last)
    return found


def _with_half(found: TimeColumns, free: list[Heading], sample: _Sample) -> TimeColumns:
    """Beside a 24-hour clock, a column of AM and PM adds nothing."""
    if sample.fits(
        (found.clock or found.date)[0], r"(.*[ T])?(0?[1-9]|1[0-2])([:.]?\d\d){0,2}(\.\d+)?"
    ):
        for heading in free:
            halves = {name_key(value) for value in set(sample.values(heading))}
            if halves and (halves <= {"am", "pm"} or name_key(heading.name) in _HALF_NAMES):
                return replace(found, half=heading)
    return found


def choose_time_columns(
    header: Header, block: Block, free: list[Heading], hints: Hints, *, takes_dates: bool
) -> tuple[TimeColumns | None, bool]:
    """The columns, and whether a date alone is then a time. `free` are those without a role."""
    sample = _Sample(header, block)
    found = _date_and_clock(header, sample, hints)
    if found is None:
        return None, takes_dates
    found = _with_half(_with_finer_parts(found, header, sample), free, sample)
    if found.clock and not hints.time_format:
        digits = [value for value in map(_whole, sample.values(found.clock[0])) if value.isdigit()]
        longest = max(map(len, digits), default=0)
        is_hour = (
            found.clock[0] in header.roles.get("hour", []) or len(found.clock) > 1 or found.half
        )
        are_hours = longest <= 2 and (is_hour or any(int(value) % 5 for value in digits))
        found = replace(found, digits=(1, 2) if are_hours else (6,) if longest > 4 else (4,))
    first = found.date[0]
    is_whole = len(found.date) == 1 and not found.has_ordinal
    if found.clock or takes_dates or (is_whole and not sample.is_date(first, or_midnight=False)):
        return found, takes_dates
    if hints.columns.get("time") or hints.time_format:
        return found, True
    midnight = f", or for midnight pass --time-column {first.name!r}" * (len(found.date) == 1)
    raise ValueError(
        f"The column {found.label} has no time of day. Name the column that has it with "
        f"--time-column{midnight}. For whole days, see the commands sunlight and events."
    )
