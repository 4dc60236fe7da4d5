"""Time zones: what `timezone=` may be, and the offsets that a zone gives."""

from __future__ import annotations

import datetime as dt
import re
import sys
from contextlib import suppress
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.numbers import number_in_range

Zone = float | str | dt.tzinfo

EPOCH = dt.datetime(1970, 1, 1)
SECOND = dt.timedelta(seconds=1)
DAY_SECONDS = 86400
_MOST_SAVING = dt.timedelta(hours=2)
CYCLE_DAYS = 146097  # the Gregorian calendar repeats after 400 years
_CYCLE_SECONDS = CYCLE_DAYS * DAY_SECONDS
_EARLIEST_SECONDS = (dt.datetime(2, 1, 1) - EPOCH) // SECOND


@lru_cache(maxsize=256)
def _fixed_zone(hours: float) -> dt.tzinfo:
    return dt.timezone(dt.timedelta(hours=number_in_range("timezone", hours)))


@lru_cache(maxsize=1)
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _named_zone(text: str) -> ZoneInfo | None:
    # Where file names ignore case, this would keep a wrong spelling; and on Windows, open "CON".
    if sys.platform not in ("win32", "darwin"):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(text)
    name = _zone_names().get(text.lower())
    return None if name is None else ZoneInfo(name)


@lru_cache(maxsize=1024)
def _written_zone(text: str) -> dt.tzinfo | None:
    if text.upper() in ("Z", "UTC", "GMT"):  # these need no zone database
        return dt.timezone.utc
    # Such as "+05:30", "UTC-7" or "+5.75".
    if offset := re.fullmatch(r"(?ai)(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d)|(\.\d+))?", text):
        sign, hours, minutes, fraction = offset.groups("0")
        if fraction in (".3", ".30", ".45", ".15"):  # minutes, or parts of an hour?
            return None
        east = int(hours) + int(minutes) / 60 + float(fraction)
        return _fixed_zone(-east if sign == "-" else east)
    if text.lower() == "localtime":  # a file of the database that stands for the host's own zone
        return None
    with no_fork():  # on a system with no zone database, ZoneInfo imports from tzdata
        return _named_zone(text)


def is_solar(timezone: object) -> bool:
    return isinstance(timezone, str) and timezone.lower() == "solar"


def solar_seconds(longitude: Any) -> Any:
    """From UTC to mean solar time, to the second, for one longitude or an array."""
    return ((longitude - 360 * (longitude > 180)) * 240 + 0.5) // 1


def read_zone(timezone: object, index: tuple[int, ...] = ()) -> dt.tzinfo:
    if isinstance(timezone, dt.tzinfo):
        return timezone
    if type(timezone) is int or type(timezone) is float:
        return _fixed_zone(timezone)
    if isinstance(timezone, str) and (zone := _written_zone(timezone.strip())):
        return zone
    argument = Argument("timezone", index)
    if is_solar(timezone):
        raise argument.wrong_value(timezone, 'a zone. Only sun_events and its array take "solar"')
    if isinstance(timezone, str):
        message = (
            f"{argument} {timezone!r:.60} is not known. Pass an IANA name such as "
            '"America/New_York", an offset such as "+05:30", or hours east of UTC as a number. If '
            "this machine has no zone database, `pip install tzdata`."
        )
        raise argument.blame(timezone, ValueError(message))
    try:
        return _fixed_zone(number_in_range("timezone", timezone))
    except TypeError:
        raise argument.wrong_type(timezone, "hours east of UTC, an IANA name or a tzinfo") from None


def fixed_offset(zone: dt.tzinfo) -> dt.timedelta | None:
    """The offset of a zone that never changes it. Other classes may answer None with a guess."""
    return zone.utcoffset(None) if type(zone) in (dt.timezone, ZoneInfo) else None


@lru_cache(maxsize=1024)
def steady_offset(zone: dt.tzinfo, year: int, month: int, day: int) -> dt.timedelta | None:
    """The offset of a date, if it is quick to see that the clocks do not change on it."""
    if type(zone) is ZoneInfo:
        first = zone.utcoffset(dt.datetime(year, month, day))
        last = zone.utcoffset(dt.datetime(year, month, day, 23, 59, 59, 0, None, fold=1))
    else:
        midnight = (dt.datetime(year, month, day) - EPOCH) // SECOND
        first, last = (offset_at(zone, midnight + days * DAY_SECONDS) for days in (-1, 2))
    return first if first == last else None


def plain_offset(zone: dt.tzinfo, wall: dt.datetime) -> dt.timedelta | None:
    """The offset, if it is quick to see that the zone neither skips nor repeats this time."""
    if type(zone) is not ZoneInfo:
        return fixed_offset(zone)
    return steady_offset(zone, wall.year, wall.month, wall.day)


def offset_of_wall(zone: dt.tzinfo, wall: dt.datetime, folded: dt.datetime) -> dt.timedelta | None:
    """As `plain_offset`, for a date that is met once. `folded` is the same time with `fold` 1."""
    if type(zone) is not ZoneInfo:
        return fixed_offset(zone)
    offset = zone.utcoffset(wall)
    return offset if offset == zone.utcoffset(folded) else None


def stand_in(unix_seconds: int) -> dt.datetime:
    """A datetime with the same zone rules: years before 2 take those of an early cycle."""
    if unix_seconds < _EARLIEST_SECONDS:
        unix_seconds = _EARLIEST_SECONDS + (unix_seconds - _EARLIEST_SECONDS) % _CYCLE_SECONDS
    return EPOCH + SECOND * unix_seconds


def _local(zone: dt.tzinfo, unix_seconds: int) -> dt.datetime:
    utc = stand_in(unix_seconds).replace(tzinfo=zone)
    try:
        return zone.fromutc(utc)
    except (ValueError, NotImplementedError):  # it knows nothing of daylight saving
        return utc


def offset_at(zone: dt.tzinfo, unix_seconds: int) -> dt.timedelta:
    """The offset in force at an instant."""
    return _local(zone, unix_seconds).utcoffset() or dt.timedelta(0)


@lru_cache(maxsize=1024)
def _winter_offset(zone: dt.tzinfo, year: int) -> dt.timedelta:
    middles = (dt.datetime(year, month, 15) - EPOCH for month in (1, 7))
    return min(offset_at(zone, middle // SECOND) for middle in middles)


def without_saving(zone: dt.tzinfo, offset: dt.timedelta, year: int) -> dt.timedelta:
    """Standard time is the earlier of the clocks of 15 January and 15 July of that year.

    It rests on offsets alone, since a browser knows no more, and spa.mjs must find the same. A lead
    of over two hours is no daylight saving, but a move to another zone.
    """
    try:
        winter = _winter_offset(zone, year)
    except TypeError:  # a zone that cannot be hashed
        winter = _winter_offset.__wrapped__(zone, year)
    return winter if winter < offset <= winter + _MOST_SAVING else offset


def standard_offset_at(zone: dt.tzinfo, unix_seconds: int) -> dt.timedelta:
    return without_saving(zone, offset_at(zone, unix_seconds), stand_in(unix_seconds).year)


def offsets_around(zone: dt.tzinfo, wall_seconds: int) -> tuple[dt.timedelta, dt.timedelta]:
    """A wall-clock time's offset by the rules before and after a change, as `fold` 0 and 1 give.

    They are equal for most times. The first is larger for a time that the zone repeats, and
    smaller for one that it skips.
    """
    fixed = fixed_offset(zone)
    if fixed is not None:
        return fixed, fixed
    # Asked through UTC, because pytz and dateutil do not follow PEP 495 for wall-clock times.
    before = offset_at(zone, wall_seconds - DAY_SECONDS)
    after = offset_at(zone, wall_seconds + DAY_SECONDS)
    if before == after:
        return before, after
    fitting = [o for o in (before, after) if offset_at(zone, wall_seconds - o // SECOND) == o]
    return (fitting[0], fitting[-1]) if fitting else (before, after)


_CLOCK_FAULTS = {
    "no zone": 'has no time zone. Pass timezone="America/New_York" (or hours east of UTC), or an '
    "aware datetime.",
    "skipped": "does not exist in {}: the clocks skip it. If your clock ignores daylight saving "
    "time, give the timezone as hours east of UTC.",
    "repeated": "is ambiguous in {}: the clocks repeat it, and no order of rows tells which one is "
    "meant. If the rows are of several sites, sort them by site and keep each site's rows in the "
    "order in which they were recorded. Or give it a UTC offset, or use a datetime with fold=0 or "
    "fold=1.",
    "skipped date": "does not exist in {}: the zone skips that date. Leave it out.",
}


def clock_error(cause: str, argument: Argument, time: object, zone: object = None) -> ValueError:
    message = f"{argument.showing(time)} {_CLOCK_FAULTS[cause].format(zone)}"
    return argument.blame(time, ValueError(message))
