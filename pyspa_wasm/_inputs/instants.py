"""One time, in any of the forms that callers give, without NumPy."""

from __future__ import annotations

import datetime as dt
import re
import sys
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.calendars import (
    DAY_NS,
    END_DAY,
    FIRST_DAY,
    SECOND_NS,
    CalendarTime,
    Clock,
    calendar_fields,
    gregorian_day,
    gregorian_fields,
    unix_ns_of,
)
from pyspa_wasm._inputs.limits import number_in_range, year_error
from pyspa_wasm._runtime.abi import JULIAN_THEN_GREGORIAN, PROLEPTIC_GREGORIAN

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
UNITS_PER_NS = {"ps": 10**3, "fs": 10**6, "as": 10**9}

_REAL_CALENDARS = {"standard": JULIAN_THEN_GREGORIAN, "proleptic_gregorian": PROLEPTIC_GREGORIAN}

_ISO_8601 = r"""(?ax)
    (?P<year>[+-]\d{4,6}(?=-)|\d{4}) (?P<dash>-?) (?P<month>\d\d) (?P=dash) (?P<day>\d\d)
    (?: [Tt\ ] (?P<hour>\d\d) (?: :?(?P<minute>\d\d) (?: :?(?P<second>\d\d(?:[.,]\d+)?) )? )?
        \ ? (?: (?P<utc>[Zz]|UTC)
              | (?P<sign>[+-]) (?P<hours>\d\d)
                (?: :?(?P<minutes>[0-5]\d) (?: :?(?P<seconds>[0-5]\d) )? )? )? )?
"""


class Reading(NamedTuple):
    """What a clock showed, in nanoseconds since it showed 1970-01-01."""

    wall_ns: int
    offset: dt.timedelta | None = None  # None for a wall-clock time that needs a zone
    fold: int | None = None  # only a datetime can say which of a repeated hour it means


def nanoseconds(offset: dt.timedelta) -> int:
    return offset // MICROSECOND * 1000


def _read_text(text: str, label: str) -> Reading:
    match = re.fullmatch(_ISO_8601, text.strip())
    if match is None:
        raise ValueError(
            f"{label} is {text!r:.60}, which is not an ISO 8601 time such as "
            '"2025-06-21T12:00:00-04:00".'
        )
    whole = (int(match[name] or 0) for name in ("year", "month", "day", "hour", "minute"))
    second = float((match["second"] or "0").replace(",", ".")[:12])
    wall_ns = unix_ns_of((*whole, second, 0, PROLEPTIC_GREGORIAN))
    if match["sign"]:
        parts = {name: int(match[name] or 0) for name in ("hours", "minutes", "seconds")}
        offset = dt.timedelta(**parts) * (-1 if match["sign"] == "-" else 1)
        number_in_range("timezone", offset / HOUR)
        return Reading(wall_ns, offset)
    return Reading(wall_ns, dt.timedelta(0) if match["utc"] else None)


def _read_datetime(when: dt.datetime, label: str) -> Reading | None:
    if type(when) is not dt.datetime and when != when:  # pandas.NaT
        return None
    if not -2000 <= when.year <= 6000:
        raise year_error(label, when)
    offset = when.utcoffset()
    if offset is not None:
        number_in_range("timezone", offset / HOUR)
    # A pandas.Timestamp has nanoseconds, and years that have no ordinal.
    day = gregorian_day(when.year, when.month, when.day)
    seconds = day * 86400 + when.hour * 3600 + when.minute * 60 + when.second
    fraction = when.microsecond * 1000 + getattr(when, "nanosecond", 0)
    return Reading(seconds * SECOND_NS + fraction, offset, when.fold)


def _read_datetime64(when: Any, label: str, in_utc: bool) -> Reading | None:
    numpy = sys.modules["numpy"]
    if numpy.isnat(when):
        return None
    unit, multiple = numpy.datetime_data(when.dtype)
    count = int(when.astype("int64")) * multiple
    if unit in ("Y", "M"):
        years, month = divmod(count * (12 if unit == "Y" else 1), 12)
        if not -2000 <= 1970 + years <= 6000:
            raise year_error(label, when)
        wall_ns = gregorian_day(1970 + years, month + 1, 1) * DAY_NS
    elif unit in UNITS_PER_NS:
        wall_ns = count // UNITS_PER_NS[unit]
    else:
        wall_ns = count * (7 * DAY_NS if unit == "W" else UNIT_NS[unit])
    if not FIRST_DAY * DAY_NS <= wall_ns < END_DAY * DAY_NS:
        raise year_error(label, when)
    return Reading(wall_ns, dt.timedelta(0) if in_utc else None)


def _read_cftime(when: Any, label: str, in_utc: bool) -> Reading:
    if when.calendar not in _REAL_CALENDARS:
        raise ValueError(
            f"{label} is in the {when.calendar!r} calendar, whose dates are not those of the real "
            'sun. Convert them first, for instance with xarray\'s convert_calendar("standard").'
        )
    year = when.year + (when.year < 0 and not when.has_year_zero)
    clock = (
        year,
        when.month,
        when.day,
        when.hour,
        when.minute,
        when.second + when.microsecond / 1e6,
    )
    wall_ns = unix_ns_of((*clock, 0, _REAL_CALENDARS[when.calendar]))
    return Reading(wall_ns, dt.timedelta(0) if in_utc else None)


def is_datetime64(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, getattr(numpy, "datetime64", ()))


def read_time(when: object, label: str, *, has_zone: bool) -> Reading | None:
    """None for NaT. `has_zone` says whether the caller gave `timezone=`."""
    if isinstance(when, dt.datetime):
        return _read_datetime(when, label)
    if isinstance(when, str):
        return None if when == "NaT" else _read_text(when, label)
    if isinstance(when, CalendarTime):
        return Reading(unix_ns_of((*calendar_fields(when), 0, JULIAN_THEN_GREGORIAN)))
    if is_datetime64(when):
        return _read_datetime64(when, label, in_utc=not has_zone)
    if hasattr(when, "calendar") and hasattr(when, "has_year_zero"):
        return _read_cftime(when, label, in_utc=not has_zone)
    raise TypeError(
        f"{label} must be a datetime, ISO 8601 text, a CalendarTime or a numpy.datetime64, "
        f"not {type(when).__name__}: {when!r:.60}"
    )


def wall_clock_offset(reading: Reading, zone: dt.tzinfo | None, shown: object) -> dt.timedelta:
    """The offset of a wall-clock reading in `zone`. Errors name it as `shown`."""
    if zone is None:
        raise zones.missing_zone_error(str(shown))
    first, second = zones.offsets_around(zone, reading.wall_ns // SECOND_NS)
    if first < second:
        raise zones.skipped_time_error(str(shown), zone)
    if first > second and reading.fold is None:
        raise zones.repeated_time_error(str(shown), zone)
    return second if reading.fold else first


def read_instant(
    when: object, label: str, zone: dt.tzinfo | None
) -> tuple[int, dt.timedelta] | None:
    """Nanoseconds since 1970 UTC, and the offset that local results have. None for NaT."""
    reading = read_time(when, label, has_zone=zone is not None)
    if reading is None:
        return None
    offset = wall_clock_offset(reading, zone, when) if reading.offset is None else reading.offset
    unix_ns = reading.wall_ns - nanoseconds(offset)
    if zone is not None and reading.offset is not None:
        offset = zones.offset_at(zone, unix_ns // SECOND_NS)
    return unix_ns, offset


def read_clock(when: object, timezone: object) -> Clock | None:
    """The local calendar fields and offset that a single kernel call takes. None for NaT."""
    zone = None if timezone is None else zones.read_zone(timezone)
    fixed = None if zone is None else zones.fixed_offset(zone)
    if type(when) is dt.datetime and zone is not None and 1 < when.year < 6000:
        # Short cuts for the commonest forms, with the same result as the general way below.
        if when.utcoffset() is not None:
            when = when.astimezone(zone)
            return datetime_clock(when, when.utcoffset() or dt.timedelta(0))
        offset = zones.plain_offset(zone, when) if fixed is None else fixed
        if offset is not None:
            return datetime_clock(when, offset)
    if fixed is not None and isinstance(when, CalendarTime):
        return (*calendar_fields(when), fixed / HOUR, JULIAN_THEN_GREGORIAN)
    instant = read_instant(when, "when", zone)
    if instant is None:
        return None
    unix_ns, offset = instant
    if isinstance(when, CalendarTime):
        return (*calendar_fields(when), offset / HOUR, JULIAN_THEN_GREGORIAN)
    return (*gregorian_fields(unix_ns + nanoseconds(offset)), offset / HOUR, PROLEPTIC_GREGORIAN)


def datetime_clock(when: dt.datetime, offset: dt.timedelta) -> Clock:
    return (
        when.year,
        when.month,
        when.day,
        when.hour,
        when.minute,
        when.second + when.microsecond / 1e6,
        offset.total_seconds() / 3600,
        PROLEPTIC_GREGORIAN,
    )
