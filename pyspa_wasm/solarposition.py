"""A stand-in for the SPA functions of `pvlib.solarposition`, which needs only pandas.

Arguments, defaults and columns are those of pvlib 0.16, and differ from the rest of this package:
pressure is in Pa, `altitude` is the site's height, `zenith` is unrefracted, and naive times are
UTC. `delta_t=None` uses this package's table of delta T, not pvlib's polynomial.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.solar_days import compute_almanac
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.horizons import SUN_RADIUS_DEG

if TYPE_CHECKING:
    import pandas as pd
else:
    pd = require("pandas", "pandas")

__all__ = ["get_solarposition", "nrel_earthsun_distance", "spa_python", "sun_rise_set_transit_spa"]

_FIELD_OF_COLUMN = {
    "apparent_zenith": "zenith",
    "zenith": "true_zenith",
    "apparent_elevation": "altitude",
    "elevation": "true_altitude",
    "azimuth": "azimuth",
    "equation_of_time": "eot",
}
_HOW_OF_METHOD = {"nrel_numpy": "numpy", "nrel_numba": "numba"}
_SUNRISE_DEPRESSION_DEG = 0.8333  # pvlib's horizon, which is not quite NREL's 0.83337
_DAY_NS = 86400e9


def _as_index(time: Any) -> Any:
    if isinstance(time, pd.DatetimeIndex):
        return time
    return pd.DatetimeIndex(time if np.ndim(time) else [time])


def _threads(how: str, numthreads: int) -> int | None:
    """As in pvlib, `numthreads` counts only with "numba". The same kernel runs either way."""
    if how not in _HOW_OF_METHOD.values():
        raise ValueError(f"how is {how!r}; it must be 'numpy' or 'numba'.")
    return numthreads if how == "numba" else None


def _frame(time: Any, delta_t: Any, **options: Any) -> Any:
    index = _as_index(time)
    # Other Series are held to the labels of a Series of times.
    times = pd.Series(index, index=time.index) if isinstance(time, pd.Series) else index
    frame = position(times, timezone=0, delta_t="auto" if delta_t is None else delta_t, **options)
    frame.index = index
    return frame


def _numbers(values: Any) -> Any:
    return np.asarray(values) if isinstance(values, list | tuple) else values


def _without_gaps(values: Any) -> tuple[Any, Any]:
    """The values with zero for what is missing, and where that is."""
    gaps = np.asarray(pd.isna(values))
    if not gaps.any():
        return values, False
    return values.fillna(0) if isinstance(values, pd.Series) else np.where(gaps, 0, values), gaps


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
    """A DataFrame of apparent_zenith, zenith, apparent_elevation, elevation, azimuth (degrees)
    and equation_of_time (minutes).

    `altitude` is metres above sea level, `pressure` Pa and `temperature` Celsius.
    """
    # In pvlib, missing weather blanks only the two columns that depend on it.
    mbar, no_pressure = _without_gaps(_numbers(pressure) / 100)
    celsius, no_temperature = _without_gaps(temperature)
    frame = _frame(
        time,
        delta_t,
        latitude=latitude,
        longitude=longitude,
        elevation=altitude,
        pressure=mbar,
        temperature=celsius,
        atmos_refract=atmos_refract or 0.5667,  # pvlib takes 0 for "not given" too
        fields=_FIELD_OF_COLUMN.values(),
        threads=_threads(how, numthreads),
    )
    frame.columns = list(_FIELD_OF_COLUMN)
    if np.any(no_pressure | no_temperature):
        gaps = np.broadcast_to(no_pressure | no_temperature, len(frame))
        frame.loc[gaps, ["apparent_zenith", "apparent_elevation"]] = np.nan
    return frame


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
    """`spa_python`, with either of `altitude` and `pressure` derived from the other."""
    if method.lower() not in _HOW_OF_METHOD:
        raise ValueError(
            f"method {method!r} is not offered: this module has only the SPA, as 'nrel_numpy' or "
            "'nrel_numba'. For the others, call pvlib.solarposition."
        )
    # The standard atmosphere, with the constants that pvlib uses.
    if altitude is None and pressure is None:
        altitude, pressure = 0.0, 101325.0
    elif altitude is None:
        altitude = 44331.5 - 4946.62 * np.abs(_numbers(pressure)) ** 0.190263
    elif pressure is None:
        below_top = np.maximum(44331.514 - _numbers(altitude), 0)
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

    These are the report's appendix A.2, as in pvlib. `sun_events_array` gives exact ones.
    """
    index = _as_index(times)
    if index.tz is None:
        raise ValueError("times must be localized: call .tz_localize() with the site's zone.")
    dates = index.tz_localize(None).to_numpy().astype("M8[D]")
    numbers = {
        "latitude": latitude,
        "longitude": longitude,
        "delta_t": "auto" if delta_t is None else delta_t,
        "atmos_refract": _SUNRISE_DEPRESSION_DEG - SUN_RADIUS_DEG,
    }
    days = compute_almanac(dates, numbers, _threads(how, numthreads))
    fits_ns = not ((dates < np.datetime64("1678")) | (dates >= np.datetime64("2262"))).any()
    unit = "ns" if fits_ns else "us"

    def column(name: str) -> Any:
        utc = dates.astype(f"M8[{unit}]") + (days[name] * _DAY_NS).astype("m8[ns]").astype(
            f"m8[{unit}]"
        )
        return pd.DatetimeIndex(utc, tz="UTC").tz_convert(index.tz).array

    return pd.DataFrame({name: column(name) for name in ("sunrise", "sunset", "transit")}, index)


def nrel_earthsun_distance(
    time: Any, how: str = "numpy", delta_t: Any = 67.0, numthreads: int = 4
) -> Any:
    """A Series of the distance from the earth to the sun, in AU."""
    threads = _threads(how, numthreads)
    frame = _frame(time, delta_t, latitude=0, longitude=0, fields="distance", threads=threads)
    return frame["distance"].rename(None)
