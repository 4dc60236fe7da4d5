"""Values of pint and astropy, converted by their own library."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pyspa_wasm._inputs.held import Held
from pyspa_wasm._inputs.options import OPTIONS
from pyspa_wasm._inputs.units import wrong_dimension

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


def unwrap(name: str, value: Any) -> Any:
    if hasattr(value, "jd1") and hasattr(value, "utc"):  # astropy's Time
        return Held(value.utc.datetime64, clock="utc")
    is_pint = hasattr(value, "magnitude")
    unit = value.units if is_pint else getattr(value, "unit", None)
    if name == "interval" and unit is not None:
        seconds = _convert("delta_t", value, is_pint)
        return Held(np.rint(np.asarray(seconds, float) * 1e6).astype("m8[us]"))
    if name not in OPTIONS or unit is None:
        return value
    if hasattr(value, "quantity"):  # a column of an astropy table
        value = (value.astype(float).filled(math.nan) if hasattr(value, "mask") else value).quantity
    if str(unit) in ("", "dimensionless"):
        return Held(value.magnitude if is_pint else value.value)
    try:
        return Held(_convert(name, value, is_pint))
    except (TypeError, ValueError):
        raise wrong_dimension(name, unit) from None
