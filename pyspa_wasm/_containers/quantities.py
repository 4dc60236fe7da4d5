"""Values of pint and astropy, converted by their own library."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array, filled
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.options import OPTIONS
from pyspa_wasm._inputs.units import OURS, wrong_dimension
from pyspa_wasm._inputs.unwrapped import Unwrap, Unwrapped

_PINT = {"metres": "m", "Celsius": "degC", "W/m2": "W/m**2"}
_ASTROPY = {"degrees": "deg", "metres": "m", "Celsius": "deg_C", "seconds": "s", "hours": "h"}


def _convert(name: str, value: Any, is_pint: bool) -> Any:
    wanted = OPTIONS[name].unit
    if not is_pint:
        from astropy.units import temperature

        return value.to_value(_ASTROPY.get(wanted, wanted), temperature())
    # To pint an angle has no dimension, so that a percentage would convert to one.
    if wanted == "degrees" and f"{(1 * value.units).to_root_units().units:D}" != "radian":
        raise TypeError("not an angle")
    return value.m_as(_PINT.get(wanted, wanted))


def _instants(time: Any) -> Array:
    """Of astropy's Time, whose own `datetime64` is in nanoseconds, and overflows in silence."""
    mask, utc = np.array(time.mask), time.utc
    parts = utc.ymdhms
    year, month, day, hour, minute, second = (
        np.where(mask, 1, np.asarray(parts[name]))
        for name in ("year", "month", "day", "hour", "minute", "second")
    )
    months = np.asarray((year.astype(np.int64) - 1970) * 12 + month - 1).astype("M8[M]")
    minutes = months + np.asarray(((day - 1) * 24 + hour) * 60 + minute).astype("m8[m]")
    minutes = np.where(mask, np.datetime64("NaT", "m"), minutes)
    nanoseconds = np.asarray(np.rint(second * 1e9)).astype("m8[ns]")
    if ((year > 1677) & (year < 2262) | mask).all():
        return np.asarray(minutes + nanoseconds)
    return np.asarray(minutes + nanoseconds.astype("m8[us]"))


def unwrap(name: str, value: Any, inner: Unwrap) -> Any:
    if hasattr(value, "jd1") and hasattr(value, "ymdhms"):
        return Unwrapped(_instants(value), clock="utc")
    if hasattr(value, "jd1"):  # astropy's TimeDelta
        value = value.to("s")
    is_pint = hasattr(value, "magnitude")
    unit = value.units if is_pint else getattr(value, "unit", None)
    if unit is None or (name not in OPTIONS and name != "interval"):
        return value
    if hasattr(value, "quantity"):  # a column of an astropy table
        value = (value.astype(float).filled(math.nan) if hasattr(value, "mask") else value).quantity
    if str(unit) in ("", "dimensionless"):
        return Unwrapped(value.magnitude if is_pint else value.value)
    try:
        values = _convert("delta_t" if name == "interval" else name, value, is_pint)
    except (TypeError, ValueError):
        if name == "interval":
            raise Argument(name).wrong_value(value, "a length of time") from None
        raise wrong_dimension(name, unit) from None
    if name == "interval":
        microseconds = np.clip(np.rint(filled(values) * 1e6), -1e18, 1e18)
        return Unwrapped(microseconds * np.timedelta64(1, "us"))
    return Unwrapped(values if isinstance(values, np.ma.MaskedArray) else filled(values), OURS)
