"""DataArrays in, a Dataset out. Inputs broadcast by the names of their dimensions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from pyspa_wasm._adapters.calls import Call, Inputs, is_from
from pyspa_wasm._adapters.time_columns import with_numpy_times

# Long name, units, and the CF standard name where there is one.
_DESCRIPTIONS = {
    "zenith": ("solar zenith angle, refracted", "degree", "solar_zenith_angle"),
    "altitude": ("solar altitude, refracted", "degree", "solar_elevation_angle"),
    "true_zenith": ("solar zenith angle, unrefracted", "degree", "solar_zenith_angle"),
    "true_altitude": ("solar altitude, unrefracted", "degree", "solar_elevation_angle"),
    "azimuth": ("solar azimuth, eastward from north", "degree", "solar_azimuth_angle"),
    "azimuth_astro": ("solar azimuth, westward from south", "degree"),
    "incidence": ("angle of incidence on the surface", "degree", "angle_of_incidence"),
    "eot": ("equation of time", "min"),
    "declination": ("geocentric solar declination", "degree"),
    "right_ascension": ("geocentric solar right ascension", "degree"),
    "hour_angle": ("geocentric solar hour angle, westward", "degree"),
    "distance": ("distance from the earth to the sun", "au", "distance_from_sun"),
    "sunrise": ("sunrise, UTC",),
    "transit": ("solar transit, UTC",),
    "sunset": ("sunset, UTC",),
    "kind": ("normal, polar_day or polar_night",),
    "day_length": ("time above the horizon",),
    "transit_altitude": ("solar altitude at transit, unrefracted", "degree"),
    "sunrise_azimuth": ("azimuth of sunrise, eastward from north", "degree"),
    "sunset_azimuth": ("azimuth of sunset, eastward from north", "degree"),
}

# Units whose values would pass the range checks, and so give a wrong result in silence.
_RADIANS = ("degrees", {"rad", "radian", "radians"})
_WRONG_UNITS = {
    "temperature": ("Celsius", {"k", "kelvin", "degk", "degf", "fahrenheit"}),
    "pressure": ("mbar (hPa)", {"pa", "pascal", "kpa", "bar", "atm"}),
    "elevation": ("metres", {"km", "ft", "feet", "m2 s-2", "m**2 s**-2"}),
    **dict.fromkeys(("latitude", "longitude", "slope", "azm_rotation", "horizon"), _RADIANS),
}


def _check_units(name: str, array: Any) -> None:
    wanted, wrong = _WRONG_UNITS.get(name, ("", set()))
    if str(array.attrs.get("units", "")).lower() in wrong:
        raise ValueError(
            f"{name} has units {array.attrs['units']!r}, and must be in {wanted}. Convert its "
            "values, and change or drop its `units` attribute."
        )


def _with_labelled_times(call: Call, inputs: Inputs) -> Inputs:
    """pandas times become a DataArray, and zone-aware ones plain datetime64."""
    times: Any = inputs["times"]
    if is_from(times, "pandas"):
        index: Any = getattr(times, "index", times)
        dimension = index.name or "time"
        labels = xr.DataArray(np.empty(len(index)), {dimension: index}, [dimension])
    elif isinstance(times, xr.DataArray) and getattr(times.dtype, "tz", None) is not None:
        labels, times = times, times.data
    else:
        return inputs
    plain = with_numpy_times(call, inputs | {"times": times})
    return plain | {"times": xr.DataArray(plain["times"], labels.coords, labels.dims)}


def compute_dataset(call: Call, inputs: Inputs, compute: Callable[[Call, Inputs], Any]) -> Any:
    """`compute` takes the arrays within, whether NumPy's or Dask's."""
    inputs = _with_labelled_times(call, inputs)
    labelled = {name: v for name, v in inputs.items() if isinstance(v, xr.DataArray)}
    for name, values in inputs.items():
        if name in labelled:
            _check_units(name, values)
        elif np.ndim(values):
            raise TypeError(
                f"{name} is an array without dimension names, among DataArrays. "
                f"Wrap it: xarray.DataArray({name}, dims=...)."
            )

    def on_arrays(*arrays: Any) -> Any:
        results = tuple(compute(call, inputs | dict(zip(labelled, arrays, strict=True))).values())
        return results if len(results) > 1 else results[0]

    names = list(call.types)
    results = xr.apply_ufunc(
        on_arrays,
        *labelled.values(),
        output_core_dims=[()] * len(names),
        join="exact",
        dask="allowed",
        keep_attrs="drop_conflicts",  # for the coordinates; the fields get their own below
    )
    fields = dict(zip(names, results if len(names) > 1 else [results], strict=True))
    for name, field in fields.items():
        keys = ("long_name", "units", "standard_name")
        field.attrs = dict(zip(keys, _DESCRIPTIONS[name], strict=False))
    return xr.Dataset(fields)
