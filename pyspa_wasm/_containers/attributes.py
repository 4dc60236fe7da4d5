"""What the attributes of the CF conventions say about a variable, whoever holds it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._inputs.faults import Argument, warn
from pyspa_wasm._inputs.options import OPTIONS

_COORDINATES = {"latitude", "longitude"}
_OF_A_GRID = {
    "grid_latitude",
    "grid_longitude",
    "projection_x_coordinate",
    "projection_y_coordinate",
}


def text_of(attributes: Mapping[Any, Any], key: str) -> str | None:
    value = attributes.get(key)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return None if value is None else str(value)


def check_meaning(name: str, attributes: Mapping[Any, Any], dimensions: int) -> None:
    """xarray keeps attributes through arithmetic, so they may be out of date."""
    if name not in _COORDINATES:
        return
    meaning = text_of(attributes, "standard_name")
    if (
        meaning not in _COORDINATES
        and "rotated" in (text_of(attributes, "long_name") or "").lower()
    ):
        meaning = f"grid_{name}"
    if meaning in _OF_A_GRID:
        message = (
            f"{name} is marked as {meaning}, a coordinate of a rotated or projected grid. Pass the "
            "true coordinates, which are usually the two-dimensional lat and lon of the same file."
        )
        if dimensions < 2:
            raise Argument(name).blame(meaning, ValueError(message))
        warn(f"{message} If these are the true ones, correct their attributes.")
    elif meaning in _COORDINATES - {name}:
        warn(f"{name} is marked as {meaning}. Are latitude and longitude swapped?")


def fill_values(name: str, attributes: Mapping[Any, Any], dtype: np.dtype[Any]) -> list[Any]:
    """The numbers that stand for missing data in a variable that was not decoded."""
    if name not in OPTIONS or dtype.kind not in "fiu":
        return []
    scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    if np.any(scale != 1) or np.any(offset != 0):
        warn(
            f"{name} has a scale_factor or an add_offset, and is read without it. If it is still "
            "packed, decode it first, as xarray.open_dataset does."
        )
    stated = [attributes[key] for key in ("_FillValue", "missing_value") if key in attributes]
    arrays = [array for array in map(np.ravel, stated) if array.dtype.kind in "fiu"]
    return [value for array in arrays for value in array if value == value]
