"""The altitude at which the sun counts as rising or setting."""

from __future__ import annotations

from typing import Any

from pyspa_wasm._inputs.faults import Argument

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
