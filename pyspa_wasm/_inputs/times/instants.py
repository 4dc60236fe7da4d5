"""One time, in any of the forms that callers give, without NumPy."""

from __future__ import annotations

import datetime as dt
import sys
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.numbers import number_in_range
from pyspa_wasm._inputs.options import time_error, year_error
from pyspa_wasm._inputs.times import iso, zones
from pyspa_wasm._inputs.times.calendars import (
    DAY_NS,
    END_DAY,
    EPOCH_ORDINAL,
    FIRST_DAY,
    SECOND_NS,
    Clock,
    calendar_fields,
    gregorian_day,
    gregorian_fields,
    unix_ns_of,
)
from pyspa_wasm._inputs.times.model_calendars import (
    astronomical_year,
    model_calendar,
    model_time_us,
    real_time_us,
)
from pyspa_wasm._inputs.unwrapped import Unwrapped
from pyspa_wasm._runtime.abi import JULIAN_THEN_GREGORIAN, PROLEPTIC_GREGORIAN
from pyspa_wasm.values import CalendarTime

if TYPE_CHECKING:
    import numpy as np

When: TypeAlias = "dt.datetime | str | CalendarTime | np.datetime64"

HOUR = dt.timedelta(hours=1)
MICROSECOND = dt.timedelta(microseconds=1)
UNIT_NS = {
    "D": DAY_NS,
    "h": 3600 * SECOND_NS,
    "m": 60 * SECOND_NS,
    "s": SECOND_NS,
    "ms": 10**6,
    "us": 10**3,
    "ns": 1,
}
UNIT_OR_WEEK_NS = UNIT_NS | {"W": 7 * DAY_NS}  # a week is too long for a tick of the kernel
UNITS_PER_NS = {"ps": 10**3, "fs": 10**6, "as": 10**9}

DATE_UNITS = ("Y", "M", "W", "D")
BARE_DATE = 2  # as a fold: the day's first moment, even where midnight is skipped or repeated

_REAL_CALENDARS = ("standard", "proleptic_gregorian", "julian")
_JULIAN_DAY_OF_1970 = 2440588
_WHEN = Argument("when")


class Reading(NamedTuple):
    """What a clock showed, in nanoseconds since it showed 1970-01-01."""

    wall_ns: int
    offset: dt.timedelta | None = None  # None for a wall-clock time that needs a zone
    fold: int | None = None  # only a datetime can say which of a repeated hour it means


def nanoseconds(offset: dt.timedelta) -> int:
    return offset // MICROSECOND * 1000


@lru_cache(maxsize=256)  # a zone has few offsets, and the division takes longer than the look-up
def _hours(offset: dt.timedelta) -> float:
    return offset / HOUR


def _checked_offset(
    offset: dt.timedelta | None, argument: Argument, when: object
) -> dt.timedelta | None:
    if offset and argument.place and abs(offset) > 18 * HOUR:
        raise time_error(argument, when, "timezone", offset / HOUR)
    if offset:
        number_in_range("timezone", offset / HOUR)
    return offset


def _read_text(text: str, argument: Argument) -> Reading:
    parts = iso.read_parts(text)
    if parts is None:
        example = '"2025-06-21T12:00:00-04:00"'
        message = f"{argument} is {text!r:.60}, which is not an ISO 8601 time such as {example}."
        raise argument.blame(text, ValueError(message))
    (*whole, minute, second), east, is_date = parts
    # A leap second is read as the next one. Zones put it at the end of any quarter of an hour.
    leap = 60 <= second < 61 and minute % 15 == 14
    clock = (*whole, minute, second - leap, 0, PROLEPTIC_GREGORIAN)
    offset = None if east is None else _checked_offset(zones.SECOND * east, argument, text)
    wall_ns = unix_ns_of(clock, argument, text) + leap * SECOND_NS
    return Reading(wall_ns, offset, BARE_DATE if is_date else None)


def _read_datetime(when: dt.datetime, argument: Argument) -> Reading | None:
    if type(when) is not dt.datetime and when != when:  # pandas.NaT
        return None
    if not -2000 <= when.year <= 6000:
        raise year_error(argument, when)
    offset = _checked_offset(when.utcoffset(), argument, when)
    # A pandas.Timestamp has nanoseconds, and years that have no ordinal.
    day = gregorian_day(when.year, when.month, when.day)
    seconds = day * 86400 + when.hour * 3600 + when.minute * 60 + when.second
    fraction = when.microsecond * 1000 + getattr(when, "nanosecond", 0)
    return Reading(seconds * SECOND_NS + fraction, offset, when.fold)


def _read_datetime64(when: Any, argument: Argument, in_utc: bool) -> Reading | None:
    numpy = sys.modules["numpy"]
    if numpy.isnat(when):
        return None
    unit, multiple = numpy.datetime_data(when.dtype)
    count = int(when.astype("int64")) * multiple
    if unit in ("Y", "M"):
        years, month = divmod(count * (12 if unit == "Y" else 1), 12)
        if not -2000 <= 1970 + years <= 6000:
            raise year_error(argument, when)
        wall_ns = gregorian_day(1970 + years, month + 1, 1) * DAY_NS
    elif unit in UNITS_PER_NS:
        wall_ns = count // UNITS_PER_NS[unit]
    else:
        wall_ns = count * UNIT_OR_WEEK_NS[unit]
    if not FIRST_DAY * DAY_NS <= wall_ns < END_DAY * DAY_NS:
        raise year_error(argument, when)
    fold = BARE_DATE if unit in DATE_UNITS else None
    return Reading(wall_ns, dt.timedelta(0) if in_utc else None, fold)


def _read_cftime(when: Any, argument: Argument, in_utc: bool, takes_models: bool) -> Reading:
    if not -2000 <= astronomical_year(when) <= 6000:
        raise year_error(argument, when)
    offset = dt.timedelta(0) if in_utc else None
    if when.calendar in _REAL_CALENDARS:
        day = when.toordinal() - _JULIAN_DAY_OF_1970
        seconds = day * 86400 + when.hour * 3600 + when.minute * 60 + when.second
        return Reading(seconds * SECOND_NS + when.microsecond * 1000, offset)
    if model_calendar(when) and takes_models:
        return Reading(real_time_us(model_time_us(when), when.calendar) * 1000, offset)
    way = (
        "Use position(), sunlight() or sun_events_array(), which take a model's calendar."
        if model_calendar(when)
        else f"Use one of {', '.join(_REAL_CALENDARS)}, noleap, all_leap or 360_day."
    )
    message = f"{argument} is in the {when.calendar!r} calendar, which is not the real one. {way}"
    raise argument.blame(when, ValueError(message))


def read_time(
    when: Any,
    argument: Argument,
    *,
    has_zone: bool,
    takes_dates: bool = False,
    takes_models: bool = False,
) -> Reading | None:
    """None for NaT. `has_zone` says whether the caller gave `timezone=`."""
    if isinstance(when, Unwrapped):
        has_zone, when = has_zone if when.clock is None else when.clock == "wall", when.values
    if getattr(when, "shape", None) == () and hasattr(when, "__len__"):
        when = when[()]
    if isinstance(when, dt.datetime):
        return _read_datetime(when, argument)
    if takes_dates and isinstance(when, dt.date):
        if when.year > 6000:
            raise year_error(argument, when)
        return Reading((when.toordinal() - EPOCH_ORDINAL) * DAY_NS, None, BARE_DATE)
    if isinstance(when, str):
        return None if when == "NaT" else _read_text(when, argument)
    if isinstance(when, CalendarTime):
        return Reading(
            unix_ns_of((*calendar_fields(when), 0, JULIAN_THEN_GREGORIAN), argument, when)
        )
    if isinstance(when, getattr(sys.modules.get("numpy"), "datetime64", ())):
        return _read_datetime64(when, argument, in_utc=not has_zone)
    if hasattr(when, "calendar") and hasattr(when, "has_year_zero"):
        return _read_cftime(when, argument, not has_zone, takes_models)
    kinds = "a datetime, ISO 8601 text, a CalendarTime or a numpy.datetime64"
    raise argument.wrong_type(when, f"a date, {kinds}" if takes_dates else kinds)


def _wall_clock_offset(
    reading: Reading, zone: dt.tzinfo | None, argument: Argument, when: object
) -> dt.timedelta:
    if zone is None:
        raise zones.clock_error("no zone", argument, when)
    first, second = zones.offsets_around(zone, reading.wall_ns // SECOND_NS)
    if first < second and reading.fold != BARE_DATE:
        raise zones.clock_error("skipped", argument, when, zone)
    if first > second and reading.fold is None:
        raise zones.clock_error("repeated", argument, when, zone)
    return second if reading.fold == 1 else first


def read_instant(
    when: object, argument: Argument, zone: dt.tzinfo | None, *, takes_dates: bool = False
) -> tuple[int, dt.timedelta] | None:
    """Nanoseconds since 1970 UTC, and the offset that local results have. None for NaT."""
    reading = read_time(when, argument, has_zone=zone is not None, takes_dates=takes_dates)
    if reading is None:
        return None
    offset = reading.offset
    if offset is None:
        offset = _wall_clock_offset(reading, zone, argument, when)
    unix_ns = reading.wall_ns - nanoseconds(offset)
    if zone is not None and reading.offset is not None:
        offset = zones.offset_at(zone, unix_ns // SECOND_NS)
    return unix_ns, offset


def read_clock(when: Any, zone: dt.tzinfo | None) -> Clock | None:
    """The local calendar fields and offset that a single kernel call takes. None for NaT."""
    # Where the time is already written as the kernel takes it, the kernel's own checks are enough.
    if isinstance(when, dt.datetime) and 1 < (year := when.year) < 6000:
        own_zone = when.tzinfo
        if own_zone is None:
            offset = None if zone is None else zones.plain_offset(zone, when)
        elif zone is None:
            offset = own_zone.utcoffset(when)  # five times as fast as when.utcoffset()
        else:
            when = when.astimezone(zone)
            year, offset = when.year, when.utcoffset()
        if offset is not None:
            second = when.second + when.microsecond / 1e6
            if type(when) is not dt.datetime:
                second += getattr(when, "nanosecond", 0) / 1e9
            east = _hours(offset)
            return (year, when.month, when.day, when.hour, when.minute, second, east,
                    PROLEPTIC_GREGORIAN)  # fmt: skip
    elif zone is None and type(when) is str and (parts := iso.read_parts(when)):
        written, east_seconds, _ = parts
        if east_seconds is not None and written[3] < 24 and written[5] < 60:
            return (*written, east_seconds / 3600, PROLEPTIC_GREGORIAN)
    elif (
        zone and isinstance(when, CalendarTime) and (fixed := zones.fixed_offset(zone)) is not None
    ):
        return (*calendar_fields(when), fixed / HOUR, JULIAN_THEN_GREGORIAN)

    instant = read_instant(when, _WHEN, zone)
    if instant is None:
        return None
    unix_ns, offset = instant
    if isinstance(when, CalendarTime):
        return (*calendar_fields(when), offset / HOUR, JULIAN_THEN_GREGORIAN)
    return (*gregorian_fields(unix_ns + nanoseconds(offset)), offset / HOUR, PROLEPTIC_GREGORIAN)
