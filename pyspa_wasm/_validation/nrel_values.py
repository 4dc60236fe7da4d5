"""How far a result of `spa()` lies from NREL's values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._validation.report import DEGREE_TOLERANCE, SECOND_TOLERANCE, around, separation

TOLERANCES = {
    **dict.fromkeys(("zenith", "azimuth", "azimuth_astro", "incidence"), DEGREE_TOLERANCE),
    **dict.fromkeys(("sunrise", "suntransit", "sunset"), SECOND_TOLERANCE),
    "sun_transit_alt": DEGREE_TOLERANCE,
    "eot": SECOND_TOLERANCE,
}


def _difference(name: str, ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> Any:
    if name.startswith("azimuth"):
        return separation(ours["zenith"], ours[name], theirs["zenith"], theirs[name])
    if name in ("sunrise", "suntransit", "sunset"):
        return around(ours[name] - theirs[name], 24) * 3600
    return np.abs(ours[name] - theirs[name]) * (60 if name == "eot" else 1)


def differences(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> dict[str, Any]:
    """Per field, in degrees or seconds: 0 where both are absent, infinite where only one is.

    An azimuth is judged by the angle between the two directions.
    """
    return {
        name: np.where(
            np.isnan(ours[name]) & np.isnan(theirs[name]),
            0,
            np.nan_to_num(_difference(name, ours, theirs), nan=np.inf),
        )
        for name in TOLERANCES
    }
