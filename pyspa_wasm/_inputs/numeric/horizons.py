"""The altitude at which the sun counts as rising or setting."""

from __future__ import annotations

from typing import Any

from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.options import OPTIONS

SUN_RADIUS_DEG = 0.26667
NAMED_HORIZONS = {"civil": -6.0, "nautical": -12.0, "astronomical": -18.0, "golden": 6.0}


def limb_horizon(atmos_refract: Any) -> Any:
    """The true altitude of the sun's centre when its upper limb is seen on a level horizon."""
    return -(SUN_RADIUS_DEG + atmos_refract)


def named_horizon(name: str) -> float:
    if name not in NAMED_HORIZONS:
        raise Argument("horizon").wrong_value(
            name, f"degrees, or one of {', '.join(NAMED_HORIZONS)}"
        )
    return NAMED_HORIZONS[name]


def plain_horizon(horizon: object, atmos_refract: object) -> object:
    """For the shortcut: the horizon as a number where that takes no reading, or else as it is."""
    option = OPTIONS["atmos_refract"]
    if type(atmos_refract) is not float or not option.low <= atmos_refract <= option.high:
        return None
    if horizon is None:
        return limb_horizon(atmos_refract)
    return NAMED_HORIZONS.get(horizon, horizon) if type(horizon) is str else horizon
