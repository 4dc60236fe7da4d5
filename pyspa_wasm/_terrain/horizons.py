"""Finds the horizons of a tile of cells, with the second module."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._run.workers import interruptible
from pyspa_wasm._runtime import relief_abi as abi
from pyspa_wasm._runtime.relief import new_relief
from pyspa_wasm._terrain.heights import Heights
from pyspa_wasm._terrain.maps import Places
from pyspa_wasm._terrain.windows import Window

_STRIP_ROWS = 64  # a sheet is converted in strips that stay in the processor's cache
_ANY_MODEL_CELLS = 1 << 30


class Rays(NamedTuple):
    directions: int
    reach_m: float
    height_m: float

    @property
    def azimuths(self) -> Array:
        return 360.0 * np.arange(self.directions) / self.directions

    @property
    def tile_shape(self) -> tuple[int, int]:
        cells = min(abi.MOST_TILE_CELLS, abi.MOST_TILE_ALTITUDES // self.directions)
        rows = 1 << (cells.bit_length() - 1) // 2
        return rows, cells // rows // abi.SQUAD_SIDE * abi.SQUAD_SIDE

    def margins(self, places: Places) -> tuple[int, int]:
        """How many rows and columns away the ground may be, and the cell beside it."""

        def cells(east: Array, north: Array) -> int:
            per_metre = float(np.fmax.reduce(np.hypot(east, north), None, initial=1e-12))
            return math.ceil(min(self.reach_m * per_metre, _ANY_MODEL_CELLS)) + 2

        rows = cells(places.rows_east, places.rows_north)
        return rows, cells(places.columns_east, places.columns_north)


class Surveyor:
    """One for each thread. It keeps the last sheet, which often serves the next tile too."""

    def __init__(self, heights: Heights, rays: Rays) -> None:
        self._heights, self._rays, self._relief = heights, rays, new_relief()
        self._sheet: Window | None = None

    def _load(self, sheet: Window) -> None:
        if sheet == self._sheet:
            return
        self._sheet, relief = sheet, self._relief
        relief.write("sheet.shape", sheet.shape)
        for strip in sheet.cut(_STRIP_ROWS, abi.SHEET_SIDE):
            skip = (strip.top - sheet.top + abi.SHEET_RIM) * abi.SHEET_STRIDE + abi.SHEET_RIM
            metres = self._heights.part(strip).in_metres("f4")
            relief.write("sheet.heights", metres, skip=skip, row_length=abi.SHEET_STRIDE)
        relief.run("index_sheet")

    def horizons(self, squads: Window, places: Places, ground_m: Array) -> Array:
        """In degrees, with directions along a last axis. Valid until the next call.

        The window's edges are multiples of SQUAD_SIDE, so a cell has the same squad in any tile.
        """
        rays, relief = self._rays, self._relief
        frames = np.stack(np.broadcast_arrays(*places[2:]), axis=-1)
        is_on_earth = np.isfinite(frames.sum(axis=-1) + places.latitude)
        relief.write("tile.shape", squads.shape)
        relief.write("tile.directions", rays.directions)
        relief.write("tile.reach_m", rays.reach_m)
        relief.write("tile.frames", np.broadcast_to(frames, (*squads.shape, 4)))
        eyes = ground_m.astype("f4") + np.float32(rays.height_m)
        relief.write("tile.eyes", np.where(is_on_earth, eyes, np.nan))
        relief.run("begin_tile")

        def distance(sheet: Window) -> int:
            return -math.prod((sheet & squads).shape)

        # Sheets share a row or column, since ground is found between two cells. The nearest goes
        # first: its horizons let rays leap over most of the others.
        ground = squads.grown(*rays.margins(places)) & self._heights.window
        for sheet in sorted(ground.cut(abi.SHEET_SIDE, abi.SHEET_SIDE, overlap=1), key=distance):
            self._load(sheet)
            relief.write("tile.corner", (squads.top - sheet.top, squads.left - sheet.left))
            for direction in interruptible(range(rays.directions)):
                relief.write("tile.direction", direction)
                relief.run("raise_horizons")
        relief.run("write_altitudes")
        return relief.read("tile.altitudes", (*squads.shape, rays.directions))
