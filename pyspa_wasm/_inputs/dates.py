"""A local date, and the instant of its noon."""

from __future__ import annotations

import datetime as dt

from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.calendars import DAY_NS, EPOCH_ORDINAL, SECOND_NS
from pyspa_wasm._inputs.instants import HOUR, Reading, nanoseconds, read_time
from pyspa_wasm._inputs.limits import number_in_range, year_error

NOON_SECONDS = 43200
# A zone that jumps this far at once has crossed the date line, and left a date out.
SKIPPED_DATE_SECONDS = 23 * 3600


def read_date(date: object, label: str) -> Reading | None:
    """As `read_time`, and a plain date too."""
    if isinstance(date, dt.date) and not isinstance(date, dt.datetime):
        if date.year > 6000:
            raise year_error(label, date)
        return Reading((date.toordinal() - EPOCH_ORDINAL) * DAY_NS)
    try:
        return read_time(date, label, has_zone=True)
    except TypeError as error:
        raise TypeError(
            str(error).replace("must be a datetime", "must be a date, a datetime")
        ) from None


def local_day(reading: Reading, zone: dt.tzinfo) -> int:
    """Days since 1970 on the zone's calendar. An aware time is first moved to the zone."""
    if reading.offset is None:
        return reading.wall_ns // DAY_NS
    unix_ns = reading.wall_ns - nanoseconds(reading.offset)
    return (unix_ns + nanoseconds(zones.offset_at(zone, unix_ns // SECOND_NS))) // DAY_NS


def skipped_date_error(label: str, zone: dt.tzinfo) -> ValueError:
    return ValueError(f"{label} does not exist in {zone}: the zone skips that date. Leave it out.")


def noon_ns(day: int, zone: dt.tzinfo, shown: object) -> int:
    """Nanoseconds since 1970 UTC at 12:00 of a local day."""
    seconds = day * zones.DAY_SECONDS + NOON_SECONDS
    offset = zones.plain_offset(zone, zones.stand_in(seconds))
    if offset is None:
        offset, after = zones.offsets_around(zone, seconds)
        number_in_range("timezone", offset / HOUR)
        if (after - offset).total_seconds() >= SKIPPED_DATE_SECONDS:
            raise skipped_date_error(str(shown), zone)
    return seconds * SECOND_NS - nanoseconds(offset)
