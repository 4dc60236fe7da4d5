"""The arguments of pvlib's functions: its conventions, over the unwrapping that all calls share."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._inputs.columns import filled
from pyspa_wasm._inputs.faults import Argument, warn
from pyspa_wasm._inputs.numeric.number_arrays import number_column
from pyspa_wasm._inputs.numeric.unit_warnings import sample
from pyspa_wasm._inputs.options import OPTIONS
from pyspa_wasm._inputs.units import unit_key, units_of
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped, is_lazy

# Values that can only be in pvlib's own unit, and the key of that unit.
_SURELY_PVLIBS = {"pressure": (20_000, 120_000, "pa"), "temperature": (-100, 100, "c")}


def _at_once(name: str, given: Any) -> Unwrapped:
    """A DataFrame cannot be lazy, and NumPy would drop the masks of Dask's blocks."""
    held = as_unwrapped(unwrap(name, given))
    return held._replace(values=held.values.compute()) if is_lazy(held) else held


def as_index(time: Any) -> Any:
    if isinstance(time, pd.DatetimeIndex):
        return time
    held = _at_once("times", time)
    if held.ends is not None:
        message = (
            "times holds intervals. Pass one time for each, as .to_timestamp() gives, and state "
            "them with Location's interval and label; or use sunlight()."
        )
        raise Argument("times").blame(time, TypeError(message))
    if not isinstance(time, pd.Series | pd.Index):
        time = filled(held.values)
        if held.clock == "utc":
            return pd.DatetimeIndex(np.atleast_1d(time), tz="UTC").tz_convert(held.zone or "UTC")
    try:
        return pd.DatetimeIndex(time)
    except (TypeError, ValueError) as error:
        if np.ndim(time):
            raise Argument("times").blame(
                time, type(error)(f"times is not read: {error}")
            ) from None
        return pd.DatetimeIndex([time[()] if isinstance(time, np.ndarray) else time])


def _has_outdated_unit(name: str, values: Any) -> bool:
    """pandas and xarray keep `units` through the very arithmetic that pvlib asks of its users."""
    text = getattr(values, "attrs", {}).get("units")
    if text is None or name not in _SURELY_PVLIBS:
        return False
    low, high, own_key = _SURELY_PVLIBS[name]
    units, key, numbers = units_of(name), unit_key(str(text)), sample(np.asarray(values))
    is_other = key in units and units[key] != units[own_key] and key[0] != "f"
    return is_other and bool(numbers) and low < min(numbers) <= max(numbers) < high


def by_position(name: str, values: Any) -> Any:
    """In our units. pvlib matches rows by position, whatever their labels."""
    if values is None:
        return None
    has_unit = False
    if not isinstance(values, float | int):
        if _has_outdated_unit(name, values):
            warn(f"{name} looks as if it is in pvlib's unit, so its `units` attribute is ignored.")
            values = np.asarray(values)
        held = _at_once(name, values)
        values, has_unit = number_column(name, held).whole(), held.unit is not None
    return values / 100 if name == "pressure" and not has_unit else values


def read_delta_t(given: Any) -> Any:
    return "auto" if given is None else by_position("delta_t", given)


def read_refraction(given: Any) -> Any:
    degrees = by_position("atmos_refract", given)
    is_none = getattr(degrees, "ndim", 0) == 0 and not degrees  # as pvlib has it, 0 is none too
    return OPTIONS["atmos_refract"].default if is_none else degrees
