"""A local date, and the instant of its noon."""

from __future__ import annotations

import datetime as dt

from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.calendars import DAY_NS, SECOND_NS
from pyspa_wasm._inputs.faults import Label
from pyspa_wasm._inputs.instants import HOUR, nanoseconds, read_time
from pyspa_wasm._inputs.numbers import number_in_range

NOON_SECONDS = 43200
# A zone that jumps this far at once has crossed the date line, and left a date out.
SKIPPED_DATE_SECONDS = 23 * 3600

_DATE = Label("date")


def read_noon(date: object, zone: dt.tzinfo) -> int:
    """Nanoseconds since 1970 UTC at 12:00 of a local date. An aware time is moved to the zone.

    It is 12:00 in standard time, so that every date is 24 hours long and has one mean noon.
    """
    reading = read_time(date, _DATE, has_zone=True, takes_dates=True)
    if reading is None:
        raise _DATE.blame(date, ValueError("date is NaT; it must be a date."))
    wall_ns = reading.wall_ns
    if reading.offset is not None:
        wall_ns -= nanoseconds(reading.offset)
        wall_ns += nanoseconds(zones.offset_at(zone, wall_ns // SECOND_NS))
    noon = wall_ns // DAY_NS * zones.DAY_SECONDS + NOON_SECONDS
    wall = zones.stand_in(noon)
    if zones.plain_offset(zone, wall) is not None:
        offset = zones.standard_offset(zone, wall)
    else:
        before, after = zones.offsets_around(zone, noon)
        if (after - before).total_seconds() >= SKIPPED_DATE_SECONDS:
            raise zones.clock_error("skipped date", _DATE, date, zone)
        offset = zones.standard_offset_at(zone, noon - before // zones.SECOND)
    number_in_range("timezone", offset / HOUR)
    return noon * SECOND_NS - nanoseconds(offset)
