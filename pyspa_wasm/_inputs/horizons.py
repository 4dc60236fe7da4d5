"""The altitude at which the sun counts as rising or setting."""

from __future__ import annotations

import math
from typing import Any

from pyspa_wasm._errors import SpaRangeError
from pyspa_wasm._inputs.limits import LIMITS, real_number

SUN_RADIUS_DEG = 0.26667
NAMED_HORIZONS = {"civil": -6.0, "nautical": -12.0, "astronomical": -18.0, "golden": 6.0}


def limb_horizon(atmos_refract: Any) -> Any:
    """The true altitude of the sun's centre when its upper limb is seen on a level horizon."""
    return -(SUN_RADIUS_DEG + atmos_refract)


def named_horizon(name: str) -> float:
    if name not in NAMED_HORIZONS:
        raise ValueError(
            f"horizon is {name!r:.60}; it must be degrees, or one of {', '.join(NAMED_HORIZONS)}."
        )
    return NAMED_HORIZONS[name]


def horizon_dip(elevation: float) -> float:
    """How many degrees a sea horizon lies below the level, from `elevation` metres above the sea.

    It is the navigators' 1.76 arcminutes times the root of the height, which allows for standard
    refraction. For sunrise over the sea, pass `horizon=-0.83337 - horizon_dip(elevation)`.
    """
    metres = real_number("elevation", elevation)
    if not 0 <= metres < math.inf:
        message = f"elevation is {metres}; for a dip it must be finite and at least 0 metres."
        raise SpaRangeError(message, LIMITS["elevation"].code)
    return 1.76 / 60 * math.sqrt(metres)
