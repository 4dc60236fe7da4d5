"""The clocks that a heading may speak of: standard time, or that of one season."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.headings.time_words import said_by, time_words
from pyspa_wasm._files.sources.blocks import CellError
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import SECOND_US
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.instants import HOUR, MICROSECOND
from pyspa_wasm._runtime.abi import NO_TIME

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


def says_standard_time(headings: list[Heading]) -> bool:
    if solar := said_by(headings, "solar"):
        raise ValueError(
            f"The heading {headings[-1].name!r} says {solar.lower()} time, which is no zone. "
            "Convert the times to UTC. If they are on a zone's clock after all, rename the column."
        )
    return bool(said_by(headings, "standard"))


def unsettled_clock(headings: list[Heading]) -> str | None:
    """Such as "JST", "Eastern" or "GPS": what may be a clock, which the name does not settle."""
    remarks = " ".join(time_words(heading).left_in_remark for heading in headings).strip()
    return None if said_by(headings, "unix") else remarks or said_by(headings, "atomic")


def check_season(headings: list[Heading], zone: dt.tzinfo, wall_us: Array, utc_us: Array) -> None:
    """A heading such as "Time (EST)" may mean that season's clock all year, or just the zone."""
    is_there = wall_us != NO_TIME
    if not is_there.any() or zones.fixed_offset(zone) is not None:
        return
    year = zones.stand_in(int(wall_us[is_there][0]) // SECOND_US).year
    said = {_IN_GERMAN.get(word, word) for h in headings for word in time_words(h).words}
    seasons = [dt.datetime(year, month, 15, tzinfo=zone) for month in (1, 7)]
    named = [season for season in seasons if (season.tzname() or "").lower() in said]
    if not named and said_by(headings, "summer"):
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
