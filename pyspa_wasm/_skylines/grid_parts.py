"""A grid's altitudes as its owner sees them, and the higher of a grid and a skyline."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from pyspa_wasm._containers.stored_arrays import Stored
from pyspa_wasm._inputs.columns import Array, Box, Column
from pyspa_wasm._inputs.numeric.number_arrays import number_column
from pyspa_wasm._inputs.units import OURS, Unit
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped, is_lazy
from pyspa_wasm._runtime.abi import MAX_SKYLINE_POINTS
from pyspa_wasm._skylines.grids import Directions, Grid, cell_column
from pyspa_wasm._skylines.joins import heights_beside

# Two outlines cross at another azimuth in each cell. With points this close, such a corner is
# rounded by under a tenth of a degree where they differ in slope by less than 0.8.
_JOINED_STEP_DEG = 0.5
_EDGE_DEG = 5e-4  # a grid takes each azimuth once, so an upright edge is this wide


def _clockwise_degrees(block: Any, unit: Unit | None, directions: Directions) -> Array:
    column = cell_column(Unwrapped(block, unit), directions)
    points = column.read(tuple(slice(0, size) for size in column.stored))
    return np.broadcast_to(points, (*column.shape, len(directions.azimuths)))


def _in_degrees(grid: Grid) -> Any:
    values, unit = grid.altitudes.values, grid.altitudes.unit
    if not is_lazy(grid.altitudes):
        return _clockwise_degrees(values, unit, grid.directions)
    dtype = _clockwise_degrees(
        np.zeros(values.shape[-1], values.dtype), unit, grid.directions
    ).dtype
    chunks = (*values.chunks[:-1], (len(grid.directions.azimuths),))
    convert = partial(_clockwise_degrees, unit=unit, directions=grid.directions)
    return values.rechunk({-1: -1}).map_blocks(
        convert, chunks=chunks, meta=np.empty((0,) * values.ndim, dtype)
    )


def shown_altitudes(grid: Grid) -> Any:
    cells = grid.altitudes.labels
    if not hasattr(cells, "dims"):
        return _in_degrees(grid)
    coords = {
        **cells.coords,
        "azimuth": ("azimuth", list(grid.directions.azimuths), {"units": "degree"}),
    }
    shown = type(cells)(
        _in_degrees(grid), coords, (*cells.dims, "azimuth"), attrs={"units": "degree"}
    )
    shown.encoding.update({k: v for k, v in cells.encoding.items() if k == "grid_mapping"})
    return shown


def shown_north(grid: Grid) -> Any:
    held = as_unwrapped(grid.north)
    degrees = held.unit.convert(held.values) if held.unit not in (None, OURS) else held.values
    if not hasattr(held.labels, "dims"):
        return degrees
    return held.labels.copy(data=degrees).assign_attrs(units="degree")


def _joined_azimuths(grid: Grid, corners: Array, north: Array | None) -> Array:
    """True ones. The cells' own corners are among them if all share their north."""
    own = np.empty(0) if north is None else np.array(grid.directions.azimuths) + north
    edges = corners[:-1][np.diff(corners) == 0]
    edges = np.append(edges, 0) if np.ptp(corners) == 360 else edges
    needed = np.concatenate([own, corners, edges - _EDGE_DEG]) % 360
    for step in (_JOINED_STEP_DEG, 360):
        every = np.unique(np.append(needed, np.arange(0, 360, step)).round(5) % 360)
        every = every[np.diff(every, append=every[0] + 360) > _EDGE_DEG / 2]
        if len(every) <= MAX_SKYLINE_POINTS:
            return every
    raise ValueError(
        f"Joined, these skylines have {len(every):,} points, and the most is "
        f"{MAX_SKYLINE_POINTS:,}. Give one of them fewer."
    )


def _higher(cells: Array, north: Array, own: Array, azimuths: Array, floor: Array) -> Array:
    """`north` has a last axis of one."""
    closed = np.concatenate([own[-1:] - 360, own, own[:1] + 360])
    at = (azimuths - north) % 360
    after = closed.searchsorted(at, "right").clip(1, len(closed) - 1)
    share = (at - closed[after - 1]) / (closed[after] - closed[after - 1])
    after = after.reshape((1,) * (cells.ndim - after.ndim) + after.shape)
    start, end = (np.take_along_axis(cells, (after - n) % len(own), -1) for n in (2, 1))
    return np.asarray(np.maximum(start * (1 - share) + end * share, floor))


class _Joined:
    """Works out the joined altitudes of a box of cells when they are asked for."""

    dtype = np.dtype(float)

    def __init__(self, grid: Grid, north: Any, higher: partial[Array]) -> None:
        self._grid, self._north, self._higher = grid, north, higher
        cells, turns = self._columns()
        self.shape = (*np.broadcast_shapes(cells.shape, turns.shape), len(higher.keywords["floor"]))

    def _columns(self) -> tuple[Column, Column]:
        cells = cell_column(self._grid.altitudes, self._grid.directions)
        return cells, number_column("grid_north", self._north)

    def __getitem__(self, box: Box) -> Array:
        cells, turns = (column.block(box[:-1]) for column in self._columns())
        sides = [len(range(size)[part]) for size, part in zip(self.shape, box, strict=True)]
        cells = np.broadcast_to(cells, (*sides[:-1], len(self._grid.directions.azimuths)))
        return self._higher(cells, turns[..., None])[..., box[-1]]


def joined_grid(grid: Grid, corners: tuple[float, ...], heights: tuple[float, ...]) -> Grid:
    """Its azimuths are true ones."""
    north, labels = shown_north(grid), grid.altitudes.labels
    if hasattr(north, "dims") and hasattr(labels, "dims"):
        north = north.broadcast_like(labels).transpose(*labels.dims)
    north = north.data if hasattr(north, "dims") else north
    azimuths = _joined_azimuths(
        grid, np.array(corners), None if np.ndim(north) else np.array(north)
    )
    floor = heights_beside((corners, heights), azimuths)[1]
    higher = partial(
        _higher, own=np.array(grid.directions.azimuths), azimuths=azimuths, floor=floor
    )
    if is_lazy(grid.altitudes):
        cells = _in_degrees(grid)
        turns = (
            np.zeros_like(cells[..., :1], dtype=float) + np.asanyarray(north, like=cells)[..., None]
        )
        chunks = (*cells.chunks[:-1], (len(azimuths),))
        values = cells.map_blocks(
            higher,
            turns.rechunk((*cells.chunks[:-1], 1)),
            chunks=chunks,
            meta=np.empty((0,) * cells.ndim),
        )
    else:
        source = _Joined(grid, np.asarray(north), higher)
        values = Stored(source, (), range(len(source.shape)))
    directions = Directions(tuple(azimuths.tolist()), tuple(range(len(azimuths))))
    lowest = float(np.maximum(grid.lowest, min(heights)))
    return Grid(directions, Unwrapped(values, OURS, labels=labels, own_axes=1), 0, lowest)
