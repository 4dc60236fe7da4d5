"""When the sun stands in a given direction."""

from __future__ import annotations

import datetime as dt

from pyspa_wasm._calls.crossings import read_span
from pyspa_wasm._calls.place import Place
from pyspa_wasm._inputs.times.earth_rotation import Seconds
from pyspa_wasm._inputs.times.instants import When
from pyspa_wasm._inputs.times.zones import Zone
from pyspa_wasm.values import AzimuthCrossing


def azimuth_crossings(
    start: dt.date | When,
    end: dt.date | When,
    latitude: float,
    longitude: float,
    azimuth: float,
    *,
    timezone: Zone | None = None,
    elevation: float = 0.0,
    pressure: float = 1013.25,
    temperature: float = 15.0,
    delta_ut1: Seconds = 0.0,
    delta_t: Seconds = 67.0,
    atmos_refract: float = 0.5667,
) -> list[AzimuthCrossing]:
    """Every pass of an azimuth from `start` up to but not including `end`, at night too.

    Args:
        start: A time. A bare date is that day's first moment.
        end: Likewise.
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        azimuth: Degrees, eastward from north.
        timezone: For wall-clock times, and for the results. The default is the zone of `start`.
        elevation: The observer's height in metres.
        pressure: Millibars, for the refracted altitude of each result.
        temperature: Degrees Celsius, likewise.
        delta_ut1: UT1 - UTC in seconds, or "auto".
        delta_t: TT - UT1 in seconds, or "auto".
        atmos_refract: Refraction at the horizon, in degrees.

    Raises:
        SpaRangeError: An input is out of range, or NaN.
        ValueError: A time lacks its zone, or `end` is before `start`.
        TypeError: A value is of the wrong kind.

    Example:
        >>> (north,) = azimuth_crossings("2025-06-21", "2025-06-22", -33.87, 151.21, 0, timezone=10)
        >>> f"{north.time:%H:%M}, {north.altitude:.1f} degrees up"
        '11:56, 32.7 degrees up'
    """
    first, last, zone = read_span(start, end, timezone)
    given = {
        "latitude": latitude,
        "longitude": longitude,
        "elevation": elevation,
        "azimuth": azimuth,
    }
    given |= {"pressure": pressure, "temperature": temperature, "atmos_refract": atmos_refract}
    place = Place(zone, None, {"delta_ut1": delta_ut1, "delta_t": delta_t, **given})
    return [AzimuthCrossing(*found) for found in place.search("spa_search_azimuth", first, last)]
