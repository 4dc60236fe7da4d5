"""A stand-in for `pvlib.solarposition`. Its SPA functions need only pandas; the rest are pvlib's.

Arguments, defaults and columns are those of pvlib 0.16, and differ from the rest of this package:
pressure is in Pa, `altitude` is the site's height, `zenith` is unrefracted, and naive times are
UTC. `delta_t=None` uses this package's table of delta T, not pvlib's polynomial.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.solar_days import compute_almanac
from pyspa_wasm._calls.sun_events_array import sun_events_array
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.numeric.horizons import SUN_RADIUS_DEG

if TYPE_CHECKING:
    import pandas as pd
else:
    pd = require("pandas", "pandas")

from pyspa_wasm._calls.pvlib_inputs import as_index, by_position, read_delta_t, read_refraction
from pyspa_wasm._containers import pandas_frames as _frames

__all__ = ["get_solarposition", "nrel_earthsun_distance", "spa_python", "sun_rise_set_transit_spa"]

_COLUMNS = "apparent_zenith zenith apparent_elevation elevation azimuth equation_of_time".split()
_FIELDS = ("zenith", "true_zenith", "altitude", "true_altitude", "azimuth", "eot")
_SITE_AND_AIR = ("latitude", "longitude", "elevation", "pressure", "temperature")
_HOW_OF_METHOD = {"nrel_numpy": "numpy", "nrel_numba": "numba"}
_SUNRISE_DEPRESSION_DEG = 0.8333  # pvlib's horizon, which is not quite NREL's 0.83337
_DAY_NS = 86400e9


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(require("pvlib.solarposition", "pvlib"), name)


def _threads(how: str, numthreads: int) -> int | None:
    """As in pvlib, `numthreads` counts only with "numba". The same kernel runs either way."""
    if how not in _HOW_OF_METHOD.values():
        raise ValueError(f"how is {how!r}; it must be 'numpy' or 'numba'.")
    return numthreads if how == "numba" else None


def _without_gaps(values: Any) -> tuple[Any, Any]:
    """The values with zero for what is missing, and where that is."""
    gaps = values != values
    return (
        (values, False) if gaps is False or not np.any(gaps) else (np.where(gaps, 0, values), gaps)
    )


def spa_python(
    time: Any,
    latitude: Any,
    longitude: Any,
    altitude: Any = 0.0,
    pressure: Any = 101325.0,
    temperature: Any = 12.0,
    delta_t: Any = 67.0,
    atmos_refract: Any = None,
    how: str = "numpy",
    numthreads: int = 4,
) -> Any:
    """The sun's position, as `pvlib.solarposition.spa_python` gives it.

    Args:
        time: A DatetimeIndex. Naive times are UTC.
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        altitude: The site's height in metres.
        pressure: Pascals.
        temperature: Degrees Celsius.
        delta_t: TT - UT1 in seconds, or None for the value of that year.
        atmos_refract: Refraction at the horizon, in degrees. None is 0.5667.
        how: "numpy" or "numba". The same kernel runs either way.
        numthreads: How many threads to use, if `how` is "numba".

    Returns:
        A DataFrame of apparent_zenith, zenith, apparent_elevation, elevation and azimuth, all in
        degrees, and equation_of_time in minutes. The azimuth runs eastward from north.
    """
    index = as_index(time)
    given = map(by_position, _SITE_AND_AIR, (latitude, longitude, altitude, pressure, temperature))
    numbers, gaps = zip(*map(_without_gaps, given), strict=True)
    latitude, longitude, altitude, mbar, celsius = numbers
    sun = position(
        _frames.utc_values(index),
        latitude,
        longitude,
        elevation=altitude,
        pressure=mbar,
        temperature=celsius,
        delta_t=read_delta_t(delta_t),
        atmos_refract=read_refraction(atmos_refract),
        fields=_FIELDS,
        threads=_threads(how, numthreads),
    )
    if sun["eot"].shape != (len(index),):
        _frames.check_rows({"The result": sun["eot"]}, index)
    # In pvlib, a gap blanks only the columns that depend on it.
    no_site, no_air = gaps[0] | gaps[1] | gaps[2], gaps[3] | gaps[4]
    for blank, names in ((no_site, _FIELDS[:-1]), (no_air, ("zenith", "altitude"))):
        if blank is not False:
            for name in names:
                np.copyto(sun[name], np.nan, where=blank)
    return _frames.frame(dict(zip(_COLUMNS, sun.values(), strict=True)), index)


def get_solarposition(
    time: Any,
    latitude: Any,
    longitude: Any,
    altitude: Any = None,
    pressure: Any = None,
    method: str = "nrel_numpy",
    temperature: Any = 12.0,
    **kwargs: Any,
) -> Any:
    """`spa_python`, with either of `altitude` and `pressure` derived from the other.

    Args:
        time: A DatetimeIndex. Naive times are UTC.
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        altitude: The site's height in metres.
        pressure: Pascals.
        method: "nrel_numpy" or "nrel_numba". Any other is left to pvlib.
        temperature: Degrees Celsius.
        kwargs: The other arguments of `spa_python`.
    """
    if method.lower() not in _HOW_OF_METHOD:
        site = latitude, longitude, altitude, pressure
        return __getattr__("get_solarposition")(time, *site, method, temperature, **kwargs)
    # The standard atmosphere, with the constants that pvlib uses.
    if altitude is None and pressure is None:
        altitude, pressure = 0.0, 101325.0
    elif altitude is None:
        altitude = 44331.5 - 4946.62 * np.abs(by_position("pressure", pressure) * 100) ** 0.190263
    elif pressure is None:
        below_top = np.maximum(44331.514 - by_position("elevation", altitude), 0)
        pressure = 100 * (below_top / 11880.516) ** (1 / 0.1902632)
    how = _HOW_OF_METHOD[method.lower()]
    return spa_python(time, latitude, longitude, altitude, pressure, temperature, how=how, **kwargs)


def sun_rise_set_transit_spa(
    times: Any,
    latitude: Any,
    longitude: Any,
    how: str = "numpy",
    delta_t: Any = 67.0,
    numthreads: int = 4,
) -> Any:
    """A DataFrame of sunrise, sunset and transit for the local date of each localized time.

    These are NREL's approximate times, as in pvlib. `sun_events_array` gives exact ones.

    Args:
        times: A DatetimeIndex with a zone.
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        how: As in `spa_python`.
        delta_t: TT - UT1 in seconds, or None for the value of that year.
        numthreads: As in `spa_python`.
    """
    index = as_index(times)
    if index.tz is None:
        raise ValueError("times must be localized: call .tz_localize() with the site's zone.")
    dates = index.tz_localize(None).to_numpy().astype("M8[D]")
    site = {"latitude": latitude, "longitude": longitude}
    site = {name: by_position(name, values) for name, values in site.items()}
    site |= {
        "delta_t": read_delta_t(delta_t),
        "atmos_refract": _SUNRISE_DEPRESSION_DEG - SUN_RADIUS_DEG,
    }
    threads = _threads(how, numthreads)
    fits_ns = not ((dates < np.datetime64("1678")) | (dates >= np.datetime64("2262"))).any()
    unit = "ns" if fits_ns else "us"

    def local(utc: Any) -> Any:
        return pd.DatetimeIndex(utc, tz="UTC").tz_convert(index.tz)

    def almanac(ut_dates: Any) -> tuple[dict[str, Any], Any]:
        """The events of these UT dates, and by how many local days their transits are late."""
        utc = {
            name: ut_dates.astype(f"M8[{unit}]")
            + (days * _DAY_NS).astype("m8[ns]").astype(f"m8[{unit}]")
            for name, days in compute_almanac(ut_dates, site, threads).items()
        }
        late_by = local(utc["transit"]).tz_localize(None).to_numpy().astype("M8[D]") - dates
        return utc, np.where(np.isnat(late_by), 0, late_by.astype(int))

    # A.2 works by UT dates, which near the date line are a day from the local ones. A UT date
    # with two transits gives only one, and then the exact solution stands in for the other.
    utc, late_by = almanac(dates)
    if late_by.any():
        utc, late_by = almanac(dates - late_by.astype("m8[D]"))
    if late_by.any():
        exact = sun_events_array(
            np.where(late_by, dates, np.datetime64("NaT", "D")), timezone=index.tz, **site
        )
        utc = {name: np.where(late_by, exact[name], times) for name, times in utc.items()}
    return pd.DataFrame({n: local(utc[n]).array for n in ("sunrise", "sunset", "transit")}, index)


def nrel_earthsun_distance(
    time: Any, how: str = "numpy", delta_t: Any = 67.0, numthreads: int = 4
) -> Any:
    """A Series of the distance from the earth to the sun, in astronomical units.

    Args:
        time: A DatetimeIndex. Naive times are UTC.
        how: As in `spa_python`.
        delta_t: TT - UT1 in seconds, or None for the value of that year.
        numthreads: As in `spa_python`.
    """
    index, threads = as_index(time), _threads(how, numthreads)
    sun = position(
        _frames.utc_values(index),
        0,
        0,
        fields="distance",
        delta_t=read_delta_t(delta_t),
        threads=threads,
    )
    return pd.Series(sun.distance, index)
