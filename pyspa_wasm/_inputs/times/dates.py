"""A local date, and the instant of its noon."""

from __future__ import annotations

import datetime as dt
from functools import lru_cache

from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.numbers import number_in_range
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.calendars import DAY_NS, END_DAY, EPOCH_ORDINAL, SECOND_NS
from pyspa_wasm._inputs.times.instants import HOUR, nanoseconds, read_time

NOON_SECONDS = 43200
# A zone that jumps this far at once has crossed the date line, and left a date out.
SKIPPED_DATE_SECONDS = 23 * 3600

_DATE = Argument("date")
_FIRST_YEAR_DAYS = 365
_NOON, _FOLDED_NOON, _on = dt.time(12), dt.time(12, fold=1), dt.datetime.combine


def noon_of_day(unix_day: int, zone: dt.tzinfo) -> int | None:
    """Nanoseconds since 1970 UTC at 12:00 of a local date. None if the zone skips that date.

    It is 12:00 in standard time, so that every date is 24 hours long and has one mean noon.
    """
    noon = unix_day * zones.DAY_SECONDS + NOON_SECONDS
    ordinal = unix_day + EPOCH_ORDINAL
    date = dt.date.fromordinal(ordinal) if ordinal > _FIRST_YEAR_DAYS else zones.stand_in(noon)
    wall = _on(date, _NOON)
    offset = zones.offset_of_wall(zone, wall, _on(date, _FOLDED_NOON))
    if offset is None:
        offset, after = zones.offsets_around(zone, noon)
        if (after - offset).total_seconds() >= SKIPPED_DATE_SECONDS:
            return None
        offset = zones.offset_at(zone, noon - offset // zones.SECOND)
    offset = zones.without_saving(zone, offset, (wall - offset).year)
    return noon * SECOND_NS - _offset_ns(offset)


@lru_cache(maxsize=256)
def _offset_ns(offset: dt.timedelta) -> int:
    number_in_range("timezone", offset / HOUR)
    return nanoseconds(offset)


def noons_of_days(unix_days: list[int], zone: dt.tzinfo) -> list[int] | None:
    """None if the zone skips any of them."""
    fixed = zones.fixed_offset(zone)
    if fixed is not None:
        first_noon = NOON_SECONDS * SECOND_NS - _offset_ns(fixed)
        return [day * DAY_NS + first_noon for day in unix_days]
    noons = [noon for day in unix_days if (noon := noon_of_day(day, zone)) is not None]
    return noons if len(noons) == len(unix_days) else None


def _local_day(date: object, zone: dt.tzinfo) -> int:
    if type(date) is dt.date and (day := date.toordinal() - EPOCH_ORDINAL) < END_DAY:
        return day
    reading = read_time(date, _DATE, has_zone=True, takes_dates=True)
    if reading is None:
        raise _DATE.blame(date, ValueError("date is NaT; it must be a date."))
    wall_ns = reading.wall_ns
    if reading.offset is not None:
        wall_ns -= nanoseconds(reading.offset)
        wall_ns += nanoseconds(zones.offset_at(zone, wall_ns // SECOND_NS))
    return wall_ns // DAY_NS


def read_noon(date: object, zone: dt.tzinfo) -> int:
    """That noon for a date in any form. An aware time is first moved to the zone."""
    noon_ns = noon_of_day(_local_day(date, zone), zone)
    if noon_ns is None:
        raise zones.clock_error("skipped date", _DATE, date, zone)
    return noon_ns
