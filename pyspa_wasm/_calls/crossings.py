"""When the sun appears and disappears, between two times."""

from __future__ import annotations

import datetime as dt

from pyspa_wasm._calls.place import Place
from pyspa_wasm._calls.skyline_depth import doubt_depth
from pyspa_wasm._calls.skyline_option import skyline_block
from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.times.calendars import DAY_NS, SECOND_NS
from pyspa_wasm._inputs.times.earth_rotation import Seconds
from pyspa_wasm._inputs.times.instants import When, read_instant
from pyspa_wasm._inputs.times.zones import Zone, read_zone
from pyspa_wasm._runtime import abi
from pyspa_wasm.skyline import Skyline
from pyspa_wasm.values import Crossing

_HALF_SOLAR_DAY_NS = DAY_NS // 2 + 60 * SECOND_NS  # at most


def read_span(start: object, end: object, timezone: object) -> tuple[int, int, dt.tzinfo]:
    """Nanoseconds since 1970 UTC of both ends, and the zone for the results."""
    zone = None if timezone is None else read_zone(unwrap("timezone", timezone))
    first = read_instant(unwrap("times", start), Argument("start"), zone, takes_dates=True)
    last = read_instant(unwrap("times", end), Argument("end"), zone, takes_dates=True)
    if first is None or last is None:
        argument, value = (Argument("start"), start) if first is None else (Argument("end"), end)
        raise argument.blame(value, ValueError("start and end must be times, not NaT."))
    if last[0] < first[0]:
        raise Argument("end").blame(
            end, ValueError(f"end ({end}) is before start ({start}). Swap them.")
        )
    return first[0], last[0], zone or getattr(start, "tzinfo", None) or dt.timezone(first[1])


def crossings(
    start: dt.date | When,
    end: dt.date | When,
    latitude: float,
    longitude: float,
    *,
    horizon: float | str | None = None,
    skyline: Skyline | None = None,
    timezone: Zone | None = None,
    elevation: float = 0.0,
    pressure: float = 1013.25,
    temperature: float = 15.0,
    delta_ut1: Seconds = 0.0,
    delta_t: Seconds = 67.0,
    atmos_refract: float = 0.5667,
) -> list[Crossing]:
    """Every crossing of the horizon from `start` up to but not including `end`, in order.

    Args:
        start: A time. A bare date is that day's first moment.
        end: Likewise.
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        horizon: The true altitude of the sun's centre in degrees, or a name, as in `sun_events`.
        skyline: Instead of `horizon`, compared with the refracted altitude of the sun's centre.
        timezone: For wall-clock times, and for the results. The default is the zone of `start`.
        elevation: The observer's height in metres. It does not lower the horizon: see
            `horizon_dip`.
        pressure: Millibars, for the refraction at a skyline.
        temperature: Degrees Celsius, likewise.
        delta_ut1: UT1 - UTC in seconds, or "auto".
        delta_t: TT - UT1 in seconds, or "auto".
        atmos_refract: Refraction at the horizon, in degrees.

    Raises:
        SpaRangeError: An input is out of range, or NaN.
        ValueError: A time lacks its zone, or `end` is before `start`.
        TypeError: A value is of the wrong kind.

    Example:
        >>> found = crossings("2025-09-07", "2025-09-08", -33.45, -70.67, timezone="UTC")
        >>> [(f"{time:%H:%M}", rising) for time, rising in found]
        [('10:52', True), ('22:29', False)]
    """
    first, last, zone = read_span(start, end, timezone)
    given = {"latitude": latitude, "longitude": longitude, "elevation": elevation, "azimuth": 0.0}
    given |= {"pressure": pressure, "temperature": temperature, "atmos_refract": atmos_refract}
    place = Place(zone, horizon, {"delta_ut1": delta_ut1, "delta_t": delta_t, **given})
    if block := skyline_block(skyline, horizon):
        doubt_depth(min(skyline.altitudes) if skyline else 0, place.numbers["elevation"])
        passes = place.search("spa_search_skyline", first, last, block)
        return [Crossing(time, rising=bool(side)) for time, side in passes]

    found = []
    near_ns = first - 60 * SECOND_NS  # safely within the solar day of the start, or the last
    while near_ns - _HALF_SOLAR_DAY_NS < last:
        transit, starts_up, count, *times = place.solve("spa_day", near_ns, abi.DAY_CROSSINGS)
        for index, time in enumerate(times[:count]):
            if first <= place.utc(time) * 1000 < last:
                found.append(Crossing(place.local_time(time), rising=index % 2 == starts_up))
        near_ns = transit * 1000 + DAY_NS
    return found
