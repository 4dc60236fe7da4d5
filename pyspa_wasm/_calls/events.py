"""Sunrise, sunset and twilight at one place, solved on the sun's true altitude."""

from __future__ import annotations

import datetime as dt
from enum import Enum
from struct import Struct
from typing import Any, NamedTuple

from pyspa_wasm._inputs.calendars import DAY_NS, SECOND_NS
from pyspa_wasm._inputs.clocks import Seconds, curve, is_auto
from pyspa_wasm._inputs.dates import local_day, noon_ns, read_date
from pyspa_wasm._inputs.horizons import limb_horizon, named_horizon
from pyspa_wasm._inputs.instants import MICROSECOND, When, read_instant
from pyspa_wasm._inputs.limits import NAME_OF_CODE, number_in_range, range_error, real_number
from pyspa_wasm._inputs.zones import EPOCH, Zone, read_zone
from pyspa_wasm._runtime import abi, pool

_NAMES = ("latitude", "longitude", "elevation", "delta_ut1", "delta_t", "horizon")
_HALF_SOLAR_DAY_NS = DAY_NS // 2 + 60 * SECOND_NS  # at most


class DayKind(str, Enum):
    NORMAL = "normal"
    POLAR_DAY = "polar_day"
    POLAR_NIGHT = "polar_night"

    def __str__(self) -> str:
        return str(self.value)


class SunEvents(NamedTuple):
    """One solar day. Angles are degrees; an absent event is None, and its azimuth NaN."""

    sunrise: dt.datetime | None
    transit: dt.datetime
    sunset: dt.datetime | None
    kind: DayKind
    day_length: dt.timedelta
    transit_altitude: float
    sunrise_azimuth: float
    sunset_azimuth: float


class Crossing(NamedTuple):
    time: dt.datetime
    rising: bool


DayKind.__module__ = SunEvents.__module__ = Crossing.__module__ = "pyspa_wasm"
_KINDS = tuple(DayKind)


class _Place:
    """Checked options, and the kernel's solar days for them."""

    def __init__(self, zone: dt.tzinfo, atmos_refract: float, *options: Any) -> None:
        *numbers, horizon = options
        default = limb_horizon(number_in_range("atmos_refract", atmos_refract))
        if horizon is None or isinstance(horizon, str):
            horizon = default if horizon is None else named_horizon(horizon)
        self._numbers = [
            value if type(value) is float or is_auto(name, value) else real_number(name, value)
            for name, value in zip(_NAMES, (*numbers, horizon), strict=True)
        ]
        self._zone, self._epoch = zone, EPOCH.replace(tzinfo=zone)

    def solve(self, near_ns: int, outputs: Struct) -> tuple[Any, ...]:
        numbers = self._numbers.copy()
        if numbers[3] == "auto":
            numbers[3] = 0.0  # so that times come back as UT1, for `utc` to settle one by one
        if numbers[4] == "auto":
            numbers[4] = curve("delta_t").at(near_ns // SECOND_NS)
        kernel = pool.borrow()
        abi.DAY_INPUTS.pack_into(kernel.day, 0, *divmod(near_ns, DAY_NS), *numbers)
        status = kernel.export("spa_day")()
        values = outputs.unpack_from(kernel.day, abi.DAY_INPUTS.size)
        pool.idle.append(kernel)
        if status:
            name = NAME_OF_CODE[status]
            raise range_error(name, numbers[_NAMES.index(name)])
        return values

    def utc(self, microseconds: int) -> int:
        """A leap second may fall within the day, so each event gets its own UT1 - UTC."""
        if self._numbers[3] != "auto":
            return microseconds
        return microseconds - round(curve("delta_ut1").at(microseconds // 10**6) * 1e6)

    def local_time(self, microseconds: int) -> dt.datetime:
        try:
            return self._zone.fromutc(self._epoch + MICROSECOND * self.utc(microseconds))
        except OverflowError:
            raise ValueError(
                "A datetime cannot hold a time before the year 1. "
                "Use sun_events_array(), which returns numpy.datetime64."
            ) from None


def sun_events(
    date: dt.date | When,
    latitude: float,
    longitude: float,
    *,
    timezone: Zone,
    horizon: float | str | None = None,
    elevation: float = 0.0,
    delta_ut1: Seconds = 0.0,
    delta_t: Seconds = 67.0,
    atmos_refract: float = 0.5667,
) -> SunEvents:
    """Sunrise, transit and sunset of a local date, as aware datetimes in `timezone`.

    The transit is the one nearest 12:00. Its solar day runs from the lower transit before to the
    one after, so a sunset may fall on the next date. For many dates or sites, see
    `sun_events_array`.

    Args:
        date: A date, or a time whose date in `timezone` is meant.
        horizon: The true altitude of the sun's centre, in degrees; or "civil", "nautical",
            "astronomical" or "golden". The default is -(0.26667 + atmos_refract).
        elevation: The observer's height in metres. It does not lower the horizon: see
            `horizon_dip`.
    """
    zone = read_zone(timezone)
    place = _Place(zone, atmos_refract, latitude, longitude, elevation, delta_ut1, delta_t, horizon)
    reading = read_date(date, "date")
    if reading is None:
        raise ValueError("date is NaT; it must be a date.")
    noon = noon_ns(local_day(reading, zone), zone, date)
    sunrise, transit, sunset, kind, length, *angles = place.solve(noon, abi.DAY_EVENTS)
    return SunEvents(
        None if sunrise == abi.NO_TIME else place.local_time(sunrise),
        place.local_time(transit),
        None if sunset == abi.NO_TIME else place.local_time(sunset),
        _KINDS[kind],
        MICROSECOND * length,
        *angles,
    )


def crossings(
    start: When,
    end: When,
    latitude: float,
    longitude: float,
    *,
    horizon: float | str | None = None,
    timezone: Zone | None = None,
    elevation: float = 0.0,
    delta_ut1: Seconds = 0.0,
    delta_t: Seconds = 67.0,
    atmos_refract: float = 0.5667,
) -> list[Crossing]:
    """Every crossing of the horizon from `start` up to but not including `end`, in order.

    Times are in `timezone`, or else in the zone of `start`. The options are those of `sun_events`.
    """
    zone = None if timezone is None else read_zone(timezone)
    first, last = read_instant(start, "start", zone), read_instant(end, "end", zone)
    if first is None or last is None:
        raise ValueError("start and end must be times, not NaT.")
    if last[0] < first[0]:
        raise ValueError(f"end ({end}) is before start ({start}). Swap them.")
    zone = zone or getattr(start, "tzinfo", None) or dt.timezone(first[1])
    place = _Place(zone, atmos_refract, latitude, longitude, elevation, delta_ut1, delta_t, horizon)

    found = []
    near_ns = first[0] - 60 * SECOND_NS  # safely within the solar day of the start, or the last
    while near_ns - _HALF_SOLAR_DAY_NS < last[0]:
        transit, starts_up, count, *times = place.solve(near_ns, abi.DAY_CROSSINGS)
        for index, time in enumerate(times[:count]):
            if first[0] <= place.utc(time) * 1000 < last[0]:
                found.append(Crossing(place.local_time(time), rising=index % 2 == starts_up))
        near_ns = transit * 1000 + DAY_NS
    return found
