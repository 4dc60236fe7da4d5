"""The zone of each row: from its heading, from a column, from the file, or from the flag."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.columns.headers import Header, Heading, name_key, only_heading
from pyspa_wasm._files.columns.numbers import unit_key
from pyspa_wasm._files.hints import MISSING
from pyspa_wasm._files.sources.blocks import Block, CellError, located
from pyspa_wasm._files.times.heading_clocks import StandardTime, words_of
from pyspa_wasm._files.times.local import offsets_us, written_zone
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import SECOND_US
from pyspa_wasm._inputs.times.zones import fixed_offset, read_zone
from pyspa_wasm._runtime.abi import NO_TIME

# Such as "UTC", "GMT-7" or "UTC +05:30", but not within a word.
_UTC_OFFSET = r"(?<![a-z])(?:UTC|GMT)(?:\s?[+\u2212-]\s?\d\d?(?::?\d\d|\.\d+)?)?(?![a-z\d])"
_OTHER_WORDS_FOR_UTC = re.compile(r"(?<![a-z])(UT|zulu|universal|greenwich)(?![a-z])|^Z$", re.I)
_OFFSET_ALONE = re.compile(r"[+-]\d\d:?\d\d")
_EXIF_QUALIFIERS = {"createdate": "digitized", "modifydate": "last", "offsettime": "last"}
_PER_HOUR = {"min": 60, "minute": 60, "s": 3600, "sec": 3600, "second": 3600}
_WAYS = 'Write it as Europe/Oslo or +02:00, or pass --timezone-column "" and --timezone.'


def _zone_of_a_place(text: str) -> dt.tzinfo | None:
    """As in "Europe/Oslo"."""
    if re.fullmatch(r"[A-Za-z]{4,}/[\w/+-]+", text):
        with suppress(ValueError):
            return read_zone(text)
    return None


def _zone_of(heading: Heading) -> dt.tzinfo | None:
    """As in "time_utc", "Time (UTC+2)", "Time (+02:00)", "Time (Z)" or "Time [Europe/Oslo]"."""
    if _OFFSET_ALONE.fullmatch(heading.remark):
        return written_zone(heading.remark)
    for text in (heading.name, heading.remark):
        if offset := re.search(_UTC_OFFSET, _OTHER_WORDS_FOR_UTC.sub("UTC", text), re.IGNORECASE):
            return written_zone(offset[0].replace(" ", "").replace("\u2212", "-"))
    return _zone_of_a_place(heading.remark)


def zone_in_heading(headings: list[Heading]) -> dt.tzinfo | None:
    """A date and a time of day must be on one clock, or the day may be wrong."""
    zones = {zone for heading in headings if (zone := _zone_of(heading))}
    has_local = any("local" in words_of([h]).split() and not _zone_of(h) for h in headings)
    if len(zones) > 1 or (has_local and dt.timezone.utc in zones):
        names = " and ".join(repr(heading.name) for heading in headings)
        raise ValueError(
            f"The columns {names} are on different clocks. Choose two that belong together with "
            "--date-column and --time-column. If they are on one clock after all, rename them."
        )
    return next(iter(zones), None)


def _holds_zones(heading: Heading, block: Block) -> bool:
    """As in "Europe/Oslo", "+02:00" or "UTC+2". Movebank's zone of the study is not the times'."""
    key, cells = name_key(heading.name), set(block.columns[heading.place]) - {""}
    if not cells or not re.search("zone|offset|^tz|tz$|^utc|^gmt", key) or key.startswith("study"):
        return False
    zone = re.compile(rf"[A-Z][a-z]+/[\w/+-]+|[+-]\d\d:\d\d|(?:{_UTC_OFFSET})")
    return all(map(zone.fullmatch, cells))


def _may_hold_offsets(heading: Heading, block: Block) -> bool:
    cells = set(block.columns[heading.place]) - {""}
    is_named_so = name_key(heading.name).startswith(("offset", "utc", "gmt", "tz"))
    return (
        is_named_so and bool(cells) and all(re.fullmatch(r"[+-]?\d+([.,]\d+)?", c) for c in cells)
    )


def _qualifier(name: str) -> str:
    """What tells one of several times or zones from the others: "start" in "start_timezone"."""
    key = _EXIF_QUALIFIERS.get(name_key(name), name_key(name))
    return re.sub("timezone|timestamp|time|date|zone|offset|subsec|local|utc|gmt|tz", "", key)


def _qualifiers(times: list[Heading]) -> set[str]:
    return {_qualifier(time.name) for time in times} - {""}


def may_be_of_another_time(zone: Heading, times: list[Heading]) -> bool:
    """In Exif, each of a photograph's times has an offset of its own."""
    qualifiers = _qualifiers(times)
    is_exif = name_key(zone.name).startswith("offsettime")
    return is_exif and bool(qualifiers) and _qualifier(zone.name) not in qualifiers


def zone_columns(
    header: Header, free: list[Heading], block: Block, times: list[Heading], needed: bool
) -> list[Heading]:
    """The column to use, and then those that it was preferred to."""
    found = header.roles.get("timezone", []) + [h for h in free if _holds_zones(h, block)]
    for heading in free:
        if needed and not found and _may_hold_offsets(heading, block):
            raise ValueError(
                f"The column {heading.name!r} may hold offsets from UTC. Pass --timezone-column "
                f"{heading.name!r}, or --ignore-column {heading.name!r}."
            )
    qualifiers = _qualifiers(times)
    found = [heading for heading in found if _qualifier(heading.name) in qualifiers] or found
    # An offset is surer than a name: it settles a repeated hour.
    best = [heading for heading in found if "offset" in name_key(heading.name)] or found
    best = [heading for heading in best if "abbr" not in name_key(heading.name)] or best
    are_alike = all(block.columns[h.place] == block.columns[best[0].place] for h in best)
    if len(best) > 1 and not are_alike and needed:
        only_heading(best, "timezone")
    return best[:1] + [heading for heading in found if heading not in best]


class PassedOver:
    """Columns of zones that are not used. The first row that one contradicts gets a note."""

    def __init__(self, columns: list[Heading], note: Callable[[str], None]) -> None:
        self._columns, self._note = columns, note

    def compare(self, block: Block, wall_us: Array, utc_us: Array) -> None:
        for column in self._columns:
            names = np.where(wall_us == NO_TIME, "", np.array(block.columns[column.place], object))
            for name in dict.fromkeys(names):
                if not (zone := _zone_of_a_place(name)):
                    continue
                rows = np.flatnonzero(names == name)
                gaps_us = wall_us[rows] - utc_us[rows] - offsets_us(zone, utc_us[rows])
                differs = np.abs(gaps_us) >= 60 * SECOND_US  # offsets are written to the minute
                if differs.any():
                    self._note(
                        f"The offset on line {block.lines[rows[differs.argmax()]]} is not that of "
                        f"{name} at that time. The offset is used; for the zone's clocks, pass "
                        f"--timezone-column {column.name!r}."
                    )
                    self._columns = []
                    return


class Zones(NamedTuple):
    column: Heading | None
    fallback: dt.tzinfo | None  # where that column is absent or empty
    gaps: frozenset[str] = MISSING
    is_standard: bool = False  # the clock ignores daylight saving
    passed_over: PassedOver | None = None

    def _read(self, cell: str) -> dt.tzinfo | None:
        assert self.column is not None
        if cell.casefold() in self.gaps:
            return self.fallback
        text = cell.replace("\u2212", "-").replace(",", ".").removeprefix("'")
        if per_hour := _PER_HOUR.get(unit_key(self.column.remark)):
            return read_zone(float(text) / per_hour)
        if re.fullmatch(r"[+-]?\d{3}", text):  # minutes, or hours and minutes?
            raise ValueError(text)
        return written_zone(text)

    def _clock(self, zone: dt.tzinfo | None) -> dt.tzinfo | None:
        is_changing = zone is not None and fixed_offset(zone) is None
        return StandardTime(zone) if zone and is_changing and self.is_standard else zone

    def groups(self, block: Block, wanted: Array) -> Iterator[tuple[dt.tzinfo | None, Array]]:
        """Each zone of the wanted rows, and which rows have it."""
        if self.column is None:
            yield self._clock(self.fallback), wanted
            return
        cells = block.columns[self.column.place]
        texts = np.array(cells, object)
        for cell in dict.fromkeys(texts[wanted]):
            rows = wanted & (texts == cell)
            try:
                zone = self._read(cell)
            except ValueError:
                with located(block, repr(self.column.name), cells):
                    raise CellError(rows.argmax(), f"is not a time zone. {_WAYS}") from None
            yield self._clock(zone), rows
