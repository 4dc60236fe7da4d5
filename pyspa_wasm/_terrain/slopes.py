"""The slope of the ground and where it faces, by Horn's rule on 3 x 3 cells."""

from __future__ import annotations

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.relief import borrowed_relief
from pyspa_wasm._runtime.relief_abi import MOST_SURFACES
from pyspa_wasm._terrain.maps import Places

_SIDES = (-1, 1)


def _first_known(*choices: Array) -> Array:
    known = choices[0]
    for choice in choices[1:]:
        known = np.where(np.isnan(known), choice, known)
    return known


def _neighbours(heights: Array) -> dict[tuple[int, int], Array]:
    """By their step in rows and columns. At an edge or a hole, the ground goes on as a plane."""
    rows, columns = heights.shape
    steps = [(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1)]
    near = {(r, c): heights[1 + r : rows - 1 + r, 1 + c : columns - 1 + c] for r, c in steps}
    if not np.isnan(heights).any():
        return near
    centre, whole = near[0, 0], {}
    for r, c in [(-1, 0), (1, 0), (0, -1), (0, 1)]:
        whole[r, c] = _first_known(near[r, c], 2 * centre - near[-r, -c], centre)
    for r, c in ((r, c) for r in _SIDES for c in _SIDES):
        in_line = 2 * near[0, c] - near[-r, c], 2 * near[r, 0] - near[r, -c]
        whole[r, c] = _first_known(near[r, c], *in_line, whole[r, 0] + whole[0, c] - centre)
    return {step: np.where(np.isnan(centre), np.nan, values) for step, values in whole.items()}


def slopes_and_azimuths(heights: Array, places: Places) -> tuple[Array, Array]:
    """`heights` has one more cell all around."""
    z = _neighbours(heights)
    by_column = (z[-1, 1] - z[-1, -1] + 2 * (z[0, 1] - z[0, -1]) + (z[1, 1] - z[1, -1])) / 8
    by_row = (z[1, -1] - z[-1, -1] + 2 * (z[1, 0] - z[-1, 0]) + (z[1, 1] - z[-1, 1])) / 8
    east = (by_column * places.columns_east + by_row * places.rows_east).ravel()
    north = (by_column * places.columns_north + by_row * places.rows_north).ravel()
    with borrowed_relief() as relief:  # NumPy's arctangent has other bits on other machines
        for first in range(0, east.size, MOST_SURFACES):
            parts = {
                "slope": east[first:][:MOST_SURFACES],
                "azimuth": north[first:][:MOST_SURFACES],
            }
            relief.write("surfaces.count", len(parts["slope"]))
            relief.write("surfaces.points", 0)
            for name, rises in parts.items():
                relief.write(f"surfaces.{name}", rises)
            relief.run("find_slopes")
            for name, angles in parts.items():
                angles[:] = relief.read(f"surfaces.{name}", angles.shape)
    return east.reshape(by_row.shape), north.reshape(by_row.shape)
