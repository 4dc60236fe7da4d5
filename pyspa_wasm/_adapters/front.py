"""The public array calls. NumPy and the other libraries are imported only when they are called."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pyspa_wasm._forks import no_fork


def position(
    times: Any,
    latitude: Any,
    longitude: Any,
    *,
    fields: str | Iterable[str] = ("zenith", "azimuth"),
    threads: int | None = None,
    timezone: Any = None,
    elevation: Any = 0.0,
    pressure: Any = 1013.25,
    temperature: Any = 15.0,
    delta_ut1: Any = 0.0,
    delta_t: Any = 67.0,
    slope: Any = 0.0,
    azm_rotation: Any = 0.0,
    atmos_refract: Any = 0.5667,
) -> Any:
    """The sun's position for arrays of times and places, with the same bits as `spa()`.

    Times, coordinates and every numeric option broadcast by NumPy's rules. The options are those
    of `spa()`, and longitude may reach 360. A row with NaN or NaT gives NaN.

    Args:
        fields: Any of zenith, altitude (both refracted), true_zenith, true_altitude, azimuth,
            azimuth_astro, incidence, eot, declination, right_ascension, hour_angle, distance.
        threads: None uses the cores that this process may run on, when the input is large.

    Returns:
        Each field as `result["zenith"]` and as `result.zenith`: in a DataFrame for pandas
        inputs, a Dataset for xarray ones, and otherwise `Fields`. Dask inputs give lazy arrays.
    """
    with no_fork():
        from pyspa_wasm._adapters.calls import Call
        from pyspa_wasm._adapters.dispatch import dispatch
        from pyspa_wasm._calls.positions import read_fields

    inputs = {
        "times": times,
        "timezone": timezone,
        "latitude": latitude,
        "longitude": longitude,
        "elevation": elevation,
        "pressure": pressure,
        "temperature": temperature,
        "delta_ut1": delta_ut1,
        "delta_t": delta_t,
        "slope": slope,
        "azm_rotation": azm_rotation,
        "atmos_refract": atmos_refract,
    }
    return dispatch(Call(read_fields(fields), threads), inputs)


def sun_events_array(
    dates: Any,
    latitude: Any,
    longitude: Any,
    *,
    timezone: Any,
    horizon: Any = None,
    threads: int | None = None,
    elevation: Any = 0.0,
    delta_ut1: Any = 0.0,
    delta_t: Any = 67.0,
    atmos_refract: Any = 0.5667,
) -> Any:
    """`sun_events` for arrays of dates and places, which broadcast by NumPy's rules.

    Returns:
        The fields of `SunEvents`. Times are UTC `datetime64[us]`, with NaT for an absent event;
        `day_length` is `timedelta64[us]`, and `kind` is text, empty for a row with missing data.
        For pandas inputs, a DataFrame with times in `timezone`.
    """
    with no_fork():
        from pyspa_wasm._adapters.calls import Call
        from pyspa_wasm._adapters.dispatch import dispatch

    inputs = {
        "times": dates,
        "timezone": timezone,
        "latitude": latitude,
        "longitude": longitude,
        "horizon": horizon,
        "elevation": elevation,
        "delta_ut1": delta_ut1,
        "delta_t": delta_t,
        "atmos_refract": atmos_refract,
    }
    return dispatch(Call(None, threads), inputs)
