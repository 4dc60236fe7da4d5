"""What the heading of a time says about its clock, short of naming a zone."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass
from typing import Any

from pyspa_wasm._files.columns.headers import Heading
from pyspa_wasm._files.sources.blocks import CellError
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import SECOND_US
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.instants import HOUR, MICROSECOND
from pyspa_wasm._runtime.abi import NO_TIME

_STANDARD = re.compile(r"\b(lst|standard|std|winter|normalzeit|winterzeit|(no|without) dst)\b")
_SUMMER = re.compile(r"\b(ldt|daylight time|summer|summertime|sommerzeit)\b")
_SOLAR = re.compile(r"\b(solar|tst|apparent|sidereal|lmt|local mean|mean local|woz|sonnenzeit)\b")
# Such as "JST", "Eastern" or "GPS": clocks that the name alone does not settle.
_UNSETTLED = re.compile(
    r"(?<![A-Za-z])([A-Z]{1,3}[SDE]T|GPS|TAI|(?i:eastern|central|mountain|pacific))(?![A-Za-z])"
)
# As in "s since 2000-01-01" or "elapsed time"; but "since 1970" and "since the epoch" are Unix's.
_OTHER_START = re.compile(r"\b(elapsed|(since|seit)\b(?!.*(1970|epoch|unix)))")
# Programs and time scales that count from another day than Unix does.
_OTHER_EPOCH = re.compile(
    r"\b(gps|gnss|galileo|beidou|ntp|j2000|y2k|matlab|labview|cocoa|garmin|filetime|uptime|boot)"
    r"|\b(tai|tt|tdb|tow|week|m?jd|julian|mac|apple|hfs|fit|sas|stata|ticks|relative|monotonic)\d*\b"
    r"|\b(1601|1900|1904|1958|1960|1980|1993|200[01])\b"
)
_SMALL_UNIT = re.compile(r"ms|s|secs?|seconds?|mins?|minutes?", re.I)
_IN_GERMAN = {"mez": "cet", "mesz": "cest"}


@dataclass(frozen=True)
class StandardTime(dt.tzinfo):
    """A zone without its daylight saving."""

    zone: dt.tzinfo

    def utcoffset(self, time: dt.datetime | None) -> dt.timedelta | None:
        if time is None:
            return None
        wall = time.replace(tzinfo=None)
        offset = self.zone.utcoffset(wall) or dt.timedelta(0)
        return zones.without_saving(self.zone, offset, wall.year)

    def fromutc(self, time: Any) -> dt.datetime:
        seconds = (time.replace(tzinfo=None) - zones.EPOCH) // zones.SECOND
        local: dt.datetime = time + zones.standard_offset_at(self.zone, seconds)
        return local

    def dst(self, time: dt.datetime | None) -> dt.timedelta:
        return dt.timedelta(0)

    def tzname(self, time: dt.datetime | None) -> str:
        return str(self)

    def __str__(self) -> str:
        return f"the standard time of {self.zone}"


def words_of(headings: list[Heading]) -> str:
    """In lower case and apart: "time_LST" and "LocalStandardTime" each give several."""
    text = " ".join(f"{heading.name} {heading.remark}" for heading in headings)
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text))).lower()


def says_standard_time(headings: list[Heading]) -> bool:
    words = words_of(headings)
    if solar := _SOLAR.search(words):
        raise ValueError(
            f"The heading {headings[-1].name!r} says {solar[0]} time, which is no zone. Convert "
            "the times to UTC. If they are on a zone's clock after all, rename the column."
        )
    return bool(_STANDARD.search(words))


def counts_from_its_own_start(heading: Heading, is_time_of_day: bool) -> bool:
    """For a column of bare numbers, which would be read as Unix time, or as hours and minutes."""
    words = words_of([heading])
    if is_time_of_day:
        return bool(_SMALL_UNIT.fullmatch(heading.remark) or _OTHER_START.search(words))
    is_other = _OTHER_EPOCH.search(words) and not re.search(r"\b(unix|posix|1970)", words)
    return bool(is_other or _OTHER_START.search(words))


def unsettled_clock(headings: list[Heading]) -> str | None:
    said = _UNSETTLED.search(" ".join(heading.remark for heading in headings))
    said = said or re.search(r"\b(GPS|TAI)", words_of(headings).upper())
    return said[0] if said and not _STANDARD.search(said[0].lower()) else None


def check_season(words: str, zone: dt.tzinfo, wall_us: Array, utc_us: Array) -> None:
    """A heading such as "Time (EST)" may mean that season's clock all year, or just the zone."""
    is_there = wall_us != NO_TIME
    if not is_there.any() or zones.fixed_offset(zone) is not None:
        return
    year = zones.stand_in(int(wall_us[is_there][0]) // SECOND_US).year
    said = {_IN_GERMAN.get(word, word) for word in words.split()}
    seasons = [dt.datetime(year, month, 15, tzinfo=zone) for month in (1, 7)]
    named = [season for season in seasons if (season.tzname() or "").lower() in said]
    if not named and _SUMMER.search(words):
        named = [max(seasons, key=lambda season: season.utcoffset() or dt.timedelta(0))]
    if len(named) != 1 or (offset := named[0].utcoffset()) is None:
        return
    is_other = is_there & (wall_us - utc_us != offset // MICROSECOND)
    if is_other.any():
        raise CellError(
            is_other.argmax(),
            f"is not in {named[0].tzname()}, as its heading says, by the clocks of {zone}. If the "
            f"times are all in {named[0].tzname()}, pass --timezone {offset / HOUR:g}. If they "
            "follow the clocks, take that word out of the heading.",
        )
