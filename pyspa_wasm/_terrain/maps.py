"""Where a model's cells lie on the earth, and the true metres of a step from one to the next."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._extras import require
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._terrain.windows import Window

_EQUATOR_RADIUS_M, _ECCENTRICITY_SQUARED = 6378137.0, 0.00669437999014  # WGS 84


class Lattice(NamedTuple):
    """The map coordinates of the first cell's centre, and of a step along a row and a column."""

    x: float
    y: float
    x_by_column: float
    y_by_row: float
    x_by_row: float = 0.0  # these two are zero unless the map is turned
    y_by_column: float = 0.0

    def points(self, window: Window) -> tuple[Array, Array]:
        """They broadcast to the window's shape."""
        rows = np.arange(window.top, window.bottom, dtype=float)[:, None]
        columns = np.arange(window.left, window.right, dtype=float)[None, :]
        x, y = self.x + columns * self.x_by_column, self.y + rows * self.y_by_row
        if self.is_turned:
            return x + rows * self.x_by_row, y + columns * self.y_by_column
        return x, y

    @property
    def is_turned(self) -> bool:
        return bool(self.x_by_row or self.y_by_column)

    def row_and_column(self, x: float, y: float) -> tuple[float, float]:
        x, y = x - self.x, y - self.y
        area = self.x_by_column * self.y_by_row - self.x_by_row * self.y_by_column
        row = (y * self.x_by_column - x * self.y_by_column) / area
        return row, (x * self.y_by_row - y * self.x_by_row) / area


class Places(NamedTuple):
    """Each broadcasts to the shape of a window, and is NaN off the earth."""

    latitude: Array
    longitude: Array
    # How far a metre eastward and a metre northward lead: the Frame of wasm/relief/relief.h.
    columns_east: Array
    columns_north: Array
    rows_east: Array
    rows_north: Array


def _in_space(latitude: Array, longitude: Array) -> tuple[Array, Array]:
    """The cells' places from the earth's centre in metres, and their axes east and north."""
    up, around = np.radians(latitude), np.radians(longitude)
    sin_up, cos_up, sin_around, cos_around = np.sin(up), np.cos(up), np.sin(around), np.cos(around)
    radius = _EQUATOR_RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin_up * sin_up)
    polar = radius * (1 - _ECCENTRICITY_SQUARED) * sin_up
    point = np.broadcast_arrays(radius * cos_up * cos_around, radius * cos_up * sin_around, polar)
    return np.stack(point), np.stack(np.broadcast_arrays(sin_up, cos_up, sin_around, cos_around))


def _frames(latitude: Array, longitude: Array) -> list[Array]:
    """From the places of a window and of one more cell all around it."""
    point, angles = _in_space(latitude, longitude)
    sin_up, cos_up, sin_around, cos_around = angles[:, 1:-1, 1:-1]

    def east_and_north(step: Array) -> tuple[Array, Array]:
        outward = cos_around * step[0] + sin_around * step[1]
        return cos_around * step[1] - sin_around * step[0], cos_up * step[2] - sin_up * outward

    column_east, column_north = east_and_north((point[:, 1:-1, 2:] - point[:, 1:-1, :-2]) / 2)
    row_east, row_north = east_and_north((point[:, 2:, 1:-1] - point[:, :-2, 1:-1]) / 2)
    area = column_east * row_north - row_east * column_north
    return [row_north / area, -row_east / area, -column_north / area, column_east / area]


def _in_range(latitude: Array, longitude: Array) -> tuple[Array, Array]:
    is_beyond = (longitude < -180) | (longitude > 360)
    longitude = np.where(is_beyond, (longitude + 180) % 360 - 180, longitude)
    return np.where(np.abs(latitude) <= 90 + 1e-9, latitude.clip(-90, 90), np.nan), longitude


@dataclass(frozen=True)
class ProjectedMap:
    """Any map with a CRS, even one in degrees."""

    lattice: Lattice
    to_degrees: Any  # a pyproj.Transformer; None where x and y are the longitude and latitude

    @classmethod
    def of(cls, lattice: Lattice, crs: Any) -> ProjectedMap:
        """The places are on the model's own datum, which needs no grid of shifts."""
        pyproj = require("pyproj", "terrain")
        base = crs.to_2d()
        while base.source_crs is not None:
            base = base.source_crs
        is_usual = base.axis_info[0].unit_name.lower().startswith("degree")
        is_usual &= base.prime_meridian.longitude == 0
        if is_usual and base == crs.to_2d():
            return cls(lattice, None)
        target = base if is_usual else pyproj.CRS.from_epsg(4326)
        return cls(lattice, pyproj.Transformer.from_crs(crs.to_2d(), target, always_xy=True))

    def places(self, window: Window) -> Places:
        x, y = self.lattice.points(window.grown(1, 1))
        with np.errstate(all="ignore"):
            if self.to_degrees is None and not self.lattice.is_turned:  # all columns are alike
                frames = _frames(y, np.array([[-1, 0, 1]]) * self.lattice.x_by_column)
                return Places(*_in_range(y[1:-1], x[:, 1:-1]), *frames)
            x, y = np.broadcast_arrays(x, y)
            if self.to_degrees is not None:
                x, y = (
                    np.where(np.isfinite(v), v, np.nan) for v in self.to_degrees.transform(x, y)
                )
            return Places(*_in_range(y[1:-1, 1:-1], x[1:-1, 1:-1]), *_frames(y, x))

    def row_and_column(
        self, latitude: float, longitude: float, middle: Window
    ) -> tuple[float, float]:
        if self.to_degrees is not None:
            point = self.to_degrees.transform(longitude, latitude, direction="INVERSE")
            return self.lattice.row_and_column(*point)
        laps = round((self.lattice.points(middle)[0].item() - longitude) / 360)
        return self.lattice.row_and_column(longitude + 360 * laps, latitude)


def _metres_in_a_degree(latitude: float) -> tuple[float, float]:
    """Eastward and northward."""
    squashing = 1 - _ECCENTRICITY_SQUARED * math.sin(math.radians(latitude)) ** 2
    across = math.radians(_EQUATOR_RADIUS_M) / math.sqrt(squashing)
    along = across * (1 - _ECCENTRICITY_SQUARED) / squashing
    return across * math.cos(math.radians(latitude)), along


@dataclass(frozen=True)
class LocalMap:
    """Square cells around a known centre, with true north along the columns."""

    lattice: Lattice  # in its owner's coordinates, which only `within` uses
    metres: Lattice  # east and north of the centre
    latitude: float
    longitude: float

    def places(self, window: Window) -> Places:
        east, north = self.metres.points(window)
        latitude = self.latitude + north / _metres_in_a_degree(self.latitude)[1]
        across: Callable[[Array], Array] = np.vectorize(lambda at: _metres_in_a_degree(at)[0])
        frame = 1 / self.metres.x_by_column, 0.0, 0.0, 1 / self.metres.y_by_row
        place = _in_range(latitude, self.longitude + east / across(latitude))
        return Places(*place, *(np.full((1, 1), value) for value in frame))

    def row_and_column(
        self, latitude: float, longitude: float, middle: Window
    ) -> tuple[float, float]:
        east = ((longitude - self.longitude + 180) % 360 - 180) * _metres_in_a_degree(latitude)[0]
        north = (latitude - self.latitude) * _metres_in_a_degree(self.latitude)[1]
        return self.metres.row_and_column(east, north)


Map = ProjectedMap | LocalMap
