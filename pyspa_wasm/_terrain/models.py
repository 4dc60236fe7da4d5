"""The read step for an elevation model: its heights, its map, and its labels."""

from __future__ import annotations

import math
import os
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._containers.attributes import text_of
from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.faults import Argument, warn
from pyspa_wasm._inputs.numeric.numbers import number_in_range, real_number
from pyspa_wasm._inputs.options import ARRAY_OPTIONS
from pyspa_wasm._inputs.units import OURS, Unit, stated_unit, unit_key
from pyspa_wasm._inputs.unwrapped import as_unwrapped
from pyspa_wasm._terrain.heights import Heights
from pyspa_wasm._terrain.maps import Lattice, LocalMap, Map, ProjectedMap
from pyspa_wasm._terrain.raster_files import read_raster
from pyspa_wasm._terrain.windows import Window

_MODEL = Argument("model")
_EASTWARD, _NORTHWARD = ("x", "lon", "longitude", "easting"), ("y", "lat", "latitude", "northing")
_UNEVEN_CELLS = 0.05  # more than coordinates in float32 are off by
_US_SURVEY_FOOT = Unit(1200, 3937)


class Model(NamedTuple):
    heights: Heights
    map: Map
    labels: Any  # a DataArray with rows first, or None


def metres_in(name: str, value: object, *, may_be_zero: bool = False) -> float:
    """A length above zero. It may be infinite, or state its unit."""
    held = as_unwrapped(unwrap("elevation", value))
    metres = real_number(name, held)
    if not (metres > 0 or (may_be_zero and metres == 0)) or (
        metres == math.inf and name != "reach"
    ):
        raise Argument(name).wrong_value(
            value, f"metres, {'0 or more' if may_be_zero else 'above 0'}"
        )
    return metres


def _refusal(message: str, value: object = None) -> ValueError:
    return _MODEL.blame(value, ValueError(message))


def _one_band(model: Any) -> Any:
    """With the rows' dimension first."""
    if not hasattr(model, "dtype"):
        names = ", ".join(map(str, model.data_vars))
        if len(model.data_vars) != 1:
            raise _refusal(f"The model has several variables: {names}. Pass the one of heights.")
        return _one_band(model[next(iter(model.data_vars))])
    named = [
        [d for d in model.dims if str(d).lower() in names] for names in (_NORTHWARD, _EASTWARD)
    ]
    axes = [found[0] for found in named] if all(named) else list(model.dims[-2:])
    others = [dim for dim in model.dims if dim not in axes]
    for dim in (dim for dim in others if model.sizes[dim] != 1):
        raise _refusal(
            f"The model has {model.sizes[dim]} bands, along {dim!r}. Pass that of heights, as in "
            f"rioxarray.open_rasterio(path).isel({dim}=0)."
        )
    return model.squeeze(others, drop=True).transpose(*axes)


def _stated_crs(model: Any) -> Any:
    marks = {"crs_wkt", "spatial_ref", "grid_mapping_name", "crs"}
    if not any(marks & part.attrs.keys() for part in (model, *model.coords.values())):
        return None
    require("rioxarray", "terrain")
    crs = model.rio.crs and require("pyproj", "terrain").CRS(model.rio.crs)
    return crs if crs and crs.geodetic_crs else None


def _start_and_step(model: Any, dim: Any, usual_step: float) -> tuple[float, float]:
    centres = np.asarray(model[dim], float)
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else usual_step
    uneven = np.abs(centres - centres[0] - step * np.arange(len(centres))).max()
    if not uneven <= _UNEVEN_CELLS * abs(step) or step == 0:
        raise _refusal(
            f"The model's coordinate {dim!r} is not evenly spaced. Put it on an even grid, as "
            "rio.reproject does."
        )
    return float(centres[0]), float(step)


def _lattice(model: Any) -> Lattice:
    """Coordinates stay right when a model is cut. A turned map has only its transform."""
    stated = [c.attrs["GeoTransform"] for c in model.coords.values() if "GeoTransform" in c.attrs]
    left, by_column, x_by_row, top, y_by_column, by_row = map(
        float, (stated or ["0 1 0 0 0 -1"])[0].split()
    )
    rows, columns = model.dims
    if not (x_by_row or y_by_column) and rows in model.indexes and columns in model.indexes:
        (y, by_row), (x, by_column) = (
            _start_and_step(model, rows, by_row),
            _start_and_step(model, columns, by_column),
        )
        return Lattice(x, y, by_column, by_row)
    if not stated:
        raise _refusal(f"The model has a CRS, but no coordinates along {rows!r} and {columns!r}.")
    x, y = left + (by_column + x_by_row) / 2, top + (y_by_column + by_row) / 2
    if {"xc", "yc"} <= model.coords.keys():  # rioxarray's, for a turned map
        x, y = float(model["xc"][0, 0]), float(model["yc"][0, 0])
    return Lattice(x, y, by_column, by_row, x_by_row, y_by_column)


def _local_map(shape: tuple[int, ...], labels: Any, given: dict[str, Any]) -> LocalMap:
    if lacking := [name for name, value in given.items() if value is None]:
        message = (
            "The model has no CRS. Give it one, as rio.write_crs() does; or pass spacing in "
            f"metres, and the latitude and longitude of its centre. "
            f"It lacks {' and '.join(lacking)}."
        )
        raise Argument(lacking[0]).blame(None, ValueError(message))
    spacing = metres_in("spacing", given["spacing"])
    latitude, longitude = (
        number_in_range(name, unwrap(name, given[name]), ARRAY_OPTIONS)
        for name in ("latitude", "longitude")
    )
    has_coordinates = labels is not None and all(dim in labels.indexes for dim in labels.dims)
    own = _lattice(labels) if has_coordinates else None
    # Coordinates that only count the cells say nothing of north.
    is_south_up = own is not None and own.y_by_row > 0 and not (own.y_by_row == 1 and own.y <= 0.5)
    by_column = math.copysign(spacing, own.x_by_column) if own else spacing
    by_row = spacing if is_south_up else -spacing
    metres = Lattice(by_column * (1 - shape[1]) / 2, by_row * (1 - shape[0]) / 2, by_column, by_row)
    found = LocalMap(own or metres, metres, latitude, longitude)
    if abs(latitude) == 90 or np.isnan(found.places(Window(0, 0, shape[0], 1)).latitude).any():
        wanted = "further from the pole than the model reaches. Give a polar model its CRS"
        raise Argument("latitude").wrong_value(latitude, wanted)
    return found


def _unit_of_heights(attributes: dict[Any, Any], crs: Any) -> Unit:
    text = text_of(attributes, "units") or text_of(attributes, "unit")
    if text and unit_key(text) in ("ussurveyfoot", "ussurveyfeet", "ftu", "usft", "footu"):
        return _US_SURVEY_FOOT
    if unit := stated_unit("elevation", text):
        return unit
    axes = crs.axis_info if crs else []
    for axis in (axis for axis in axes if axis.direction in ("up", "down")):
        return Unit(axis.unit_conversion_factor * (1 if axis.direction == "up" else -1))
    if axes and crs.is_projected and axes[0].unit_conversion_factor != 1:
        warn(
            f"The model's map is in the unit {axes[0].unit_name}, and its heights state none. They "
            'are read as metres. To say which they are in, set its attribute units to "m" or "ft".'
        )
    return OURS


def _heights(stored: Any, attributes: dict[Any, Any], unit: Unit) -> Heights:
    if getattr(stored, "ndim", 0) != 2 or stored.dtype.kind not in "fiu" or not stored.size:
        found = f"{stored.dtype} of shape {stored.shape}"
        bands = " If it has several bands, pass the one of heights." if stored.ndim == 3 else ""
        raise _refusal(f"The model must be rows and columns of heights, not {found}.{bands}")
    codes = [
        np.ravel(attributes[key])
        for key in ("_FillValue", "missing_value", "nodata")
        if key in attributes
    ]
    fills = [code for some in codes if some.dtype.kind in "fiu" for code in some if code == code]
    fills = [stored.dtype.type(code) if stored.dtype.kind == "f" else code for code in fills]
    scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    to_metres = unit.scale / unit.divisor
    return Heights(
        stored,
        Window(0, 0, *stored.shape),
        tuple(fills),
        float(scale * to_metres),
        float(offset * to_metres),
    )


def read_model(model: Any, place: dict[str, Any]) -> Model:
    """`place` has the spacing, latitude and longitude, each None unless it is given."""
    if isinstance(model, str | os.PathLike):
        model = read_raster(model)
    labels = _one_band(model) if hasattr(model, "coords") else None
    crs = None if labels is None else _stated_crs(labels)
    attributes = {} if labels is None else dict(labels.attrs)
    held = as_unwrapped(unwrap("elevation", model if labels is None else labels.data))
    stored = held.values if hasattr(held.values, "__dask_graph__") else np.asanyarray(held.values)
    heights = _heights(stored, attributes, held.unit or _unit_of_heights(attributes, crs))
    if isinstance(stored, np.ndarray):
        heights.doubt_codes()
    if crs is None:
        return Model(heights, _local_map(stored.shape, labels, place), labels)
    for name in (name for name, value in place.items() if value is not None):
        message = (
            f"The model has a CRS, which gives its cells their size and place. Leave out {name}."
        )
        raise Argument(name).blame(place[name], ValueError(message))
    found, (rows, columns) = ProjectedMap.of(_lattice(labels), crs), stored.shape
    samples = (
        Window(r, c, r + 1, c + 1) for r in (0, rows // 2, rows - 1) for c in (0, columns // 2)
    )
    if all(np.isnan(found.places(cell).latitude).all() for cell in samples):
        raise _refusal(
            f"The model's coordinates lie off the earth in its CRS, {crs.name}. Check both."
        )
    return Model(heights, found, labels)
