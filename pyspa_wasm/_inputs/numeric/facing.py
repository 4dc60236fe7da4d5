"""Where a surface faces: `azm_rotation` from south, or `surface_azimuth` from north."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array, Column, derived_column
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.number_arrays import check_range, read_numbers

# The default of azm_rotation. As an object of its own, it is told from a 0.0 that a caller gives.
SOUTH = float("0")


def check_one_facing(azm_rotation: object, surface_azimuth: object) -> None:
    if azm_rotation is not SOUTH and surface_azimuth is not None:
        message = (
            "Give surface_azimuth (eastward from north) or azm_rotation (westward from south), "
            "not both."
        )
        raise Argument("surface_azimuth").blame(surface_azimuth, ValueError(message))


def _from_south(azimuths: Array) -> Array:
    degrees = azimuths.astype(float)
    return np.asarray(np.where(degrees < -180, degrees + 180, degrees - 180))


def with_rotation(inputs: dict[str, Any]) -> dict[str, Any]:
    """The inputs, with any surface_azimuth read into the kernel's azm_rotation."""
    if "surface_azimuth" not in inputs:
        return inputs
    others = dict(inputs)
    azimuths = read_numbers("surface_azimuth", others.pop("surface_azimuth"))
    check_range("surface_azimuth", azimuths)
    if isinstance(azimuths, Column):
        return others | {"azm_rotation": derived_column(_from_south, azimuths)}
    return others | {"azm_rotation": float(_from_south(np.array(azimuths)))}
