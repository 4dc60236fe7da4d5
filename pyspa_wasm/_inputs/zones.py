"""Time zones: what `timezone=` may be, and the offsets that a zone gives."""

from __future__ import annotations

import datetime as dt
from functools import lru_cache
from zoneinfo import ZoneInfo

from pyspa_wasm._inputs.limits import number_in_range

Zone = float | str | dt.tzinfo

EPOCH = dt.datetime(1970, 1, 1)
SECOND = dt.timedelta(seconds=1)
DAY_SECONDS = 86400
CYCLE_DAYS = 146097  # the Gregorian calendar repeats after 400 years
_CYCLE_SECONDS = CYCLE_DAYS * DAY_SECONDS
_EARLIEST_SECONDS = (dt.datetime(2, 1, 1) - EPOCH) // SECOND


@lru_cache(maxsize=256)
def _fixed_zone(hours: float) -> dt.tzinfo:
    return dt.timezone(dt.timedelta(hours=number_in_range("timezone", hours)))


@lru_cache(maxsize=256)
def _named_zone(name: str) -> dt.tzinfo:
    if name == "UTC":  # needs no zone database
        return dt.timezone.utc
    if name != "localtime":  # a file of the database that stands for the host's own zone
        try:
            return ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            pass
    raise ValueError(
        f'timezone {name!r:.60} is not known. Pass an IANA name such as "America/New_York", or '
        "hours east of UTC as a number. If this machine has no zone database, `pip install tzdata`."
    )


def read_zone(timezone: object) -> dt.tzinfo:
    if type(timezone) is int or type(timezone) is float:
        return _fixed_zone(timezone)
    if isinstance(timezone, str):
        return _named_zone(timezone)
    if isinstance(timezone, dt.tzinfo):
        return timezone
    try:
        return _fixed_zone(number_in_range("timezone", timezone))
    except TypeError:
        raise TypeError(
            "timezone must be hours east of UTC, an IANA name or a tzinfo, "
            f"not {type(timezone).__name__}: {timezone!r:.60}"
        ) from None


def fixed_offset(zone: dt.tzinfo) -> dt.timedelta | None:
    """The offset of a zone that never changes it."""
    try:
        return zone.utcoffset(None)
    except (AttributeError, TypeError):  # a tzinfo that does not expect None
        return None


def plain_offset(zone: dt.tzinfo, wall: dt.datetime) -> dt.timedelta | None:
    """The offset, if it is quick to see that the zone neither skips nor repeats this time."""
    if type(zone) is not ZoneInfo:
        return None
    offset = zone.utcoffset(wall)
    return offset if offset == zone.utcoffset(wall.replace(fold=1 - wall.fold)) else None


def stand_in(unix_seconds: int) -> dt.datetime:
    """A datetime with the same zone rules: years before 2 take those of an early cycle."""
    if unix_seconds < _EARLIEST_SECONDS:
        unix_seconds = _EARLIEST_SECONDS + (unix_seconds - _EARLIEST_SECONDS) % _CYCLE_SECONDS
    return EPOCH + SECOND * unix_seconds


def offset_at(zone: dt.tzinfo, unix_seconds: int) -> dt.timedelta:
    """The offset in force at an instant."""
    local = zone.fromutc(stand_in(unix_seconds).replace(tzinfo=zone))
    return local.utcoffset() or dt.timedelta(0)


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


def missing_zone_error(label: str) -> ValueError:
    return ValueError(
        f'{label} has no time zone. Pass timezone="America/New_York" (or hours east of UTC), '
        "or an aware datetime."
    )


def skipped_time_error(label: str, zone: dt.tzinfo) -> ValueError:
    return ValueError(
        f"{label} does not exist in {zone}: the clocks skip it. If your clock ignores daylight "
        "saving time, give the timezone as hours east of UTC."
    )


def repeated_time_error(label: str, zone: dt.tzinfo) -> ValueError:
    return ValueError(
        f"{label} is ambiguous in {zone}: the clocks repeat it, and no order of rows tells which "
        "one is meant. Give it a UTC offset, or use a datetime with fold=0 or fold=1."
    )
