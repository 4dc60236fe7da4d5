"""The inputs of a SkylineGrid: their checks, and their reading a tile at a time."""

from __future__ import annotations

import math
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._containers.stored_arrays import unwrap_in_place
from pyspa_wasm._containers.unwrapping import library_of, unwrap
from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.columns import Array, Box, Column, extremes
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.number_arrays import check_range, number_column
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped, is_lazy
from pyspa_wasm._runtime.abi import MAX_SKYLINE_POINTS
from pyspa_wasm._skylines.pairing import check_axis
from pyspa_wasm._skylines.points import clockwise, degrees_in, doubt_altitudes

_FEWEST_AZIMUTHS, _WIDEST_GAP = 4, 90
_SAME_DEGREES = 1e-4  # a float32 in radians is good to 3e-5 degrees


class Directions(NamedTuple):
    azimuths: tuple[float, ...]  # clockwise from north
    places: tuple[int, ...]  # of each, along the caller's axis


class Grid(NamedTuple):
    directions: Directions
    altitudes: Unwrapped  # with their azimuths along the last axis
    north: Any
    lowest: float  # of the altitudes; NaN while they are lazy


def _refusal(name: str, value: object, message: str, index: tuple[int, ...] = ()) -> ValueError:
    return Argument(name, index).blame(value, ValueError(message))


def _without_repeated_end(around: Array) -> Array:
    """The places of the others. The end may be a turn later, or the same number again."""
    places = np.arange(len(around))
    if len(around) > 1 and abs(np.ptp(around) - 360) < _SAME_DEGREES:
        return np.delete(places, around.argmax())
    return places[:-1] if len(around) > 1 and around[0] == around[-1] else places


def _check_gaps(azimuths: Array, places: Array, around: Array) -> None:
    gaps = np.diff(azimuths, append=azimuths[0] + 360)
    if gaps.min() < _SAME_DEGREES:
        first, second = sorted(places[[gaps.argmin(), (gaps.argmin() + 1) % len(gaps)]].tolist())
        message = (
            f"azimuths[{first}] and azimuths[{second}] are the same direction, {around[first]:g}. "
            "A grid takes each once. For a vertical edge, set them a little apart."
        )
        raise _refusal("azimuths", around[second], message, (second,))
    if gaps.max() > _WIDEST_GAP + _SAME_DEGREES:
        start = azimuths[gaps.argmax()]
        way = (
            "If they are radians, pass numpy.degrees(azimuths)."
            if np.abs(around).max() <= 2 * math.pi + _SAME_DEGREES
            else "Add directions within it: with altitudes of 0 if the sky is open there."
        )
        message = (
            f"azimuths has a gap of {gaps.max():g} degrees, from {start:g} to "
            f"{(start + gaps.max()) % 360:g}, and the most is {_WIDEST_GAP}. {way}"
        )
        raise _refusal("azimuths", gaps.max(), message)


def _read_directions(around: Array) -> Directions:
    places = _without_repeated_end(around)
    if not _FEWEST_AZIMUTHS <= len(places) <= MAX_SKYLINE_POINTS:
        message = (
            f"There are {len(places):,} distinct azimuths. A grid takes {_FEWEST_AZIMUTHS} to "
            f"{MAX_SKYLINE_POINTS:,}."
        )
        raise _refusal("azimuths", len(places), message)
    order, azimuths = clockwise(around[places])
    _check_gaps(azimuths, places[order], around)
    return Directions(tuple(azimuths.tolist()), tuple(places[order].tolist()))


def _axis_number(axis: Any, dims: tuple[Any, ...], ndim: int) -> int:
    if axis in dims:
        return dims.index(axis)
    if isinstance(axis, Integral) and not isinstance(axis, bool) and -ndim <= int(axis) < ndim:
        return int(axis) % ndim
    names = f", or one of {', '.join(map(repr, dims))}" if dims else ""
    wanted = f"the axis of the azimuths in altitudes: a number from {-ndim} to {ndim - 1}{names}"
    raise Argument("axis").wrong_value(axis, wanted)


def _check_length(shape: tuple[int, ...], dims: tuple[Any, ...], axis: int, count: int) -> None:
    if shape[axis] == count:
        return
    fitting = [dims[a] if dims else a for a, size in enumerate(shape) if size == count]
    way = f"Pass axis={fitting[0]!r}." if fitting else "Give an altitude for each azimuth."
    message = (
        f"There are {count} azimuths, but altitudes has the shape {shape}, with {shape[axis]} "
        f"along axis {dims[axis] if dims else axis!r}. {way}"
    )
    raise _refusal("altitudes", shape, message)


def _labels_of_cells(altitudes: Any, held: Unwrapped, axis: int, azimuths: Any) -> Any:
    if library_of(type(altitudes)) == "pandas":
        return altitudes.axes[1 - axis] if altitudes.ndim == 2 else None
    if not hasattr(held.labels, "dims"):
        return None
    dims, stated = held.labels.dims, getattr(azimuths, "dims", (None,))[0]
    if stated in dims and stated != dims[axis]:
        message = f"azimuths lie along {stated!r}, not along {dims[axis]!r}. Pass axis={stated!r}."
        raise _refusal("axis", dims[axis], message)
    return held.labels.isel({dims[axis]: 0}, drop=True)


def _check_altitudes(held: Unwrapped) -> float:
    """Gives the lowest, or 0."""
    column = number_column("altitudes", held)
    lowest, highest = extremes(column)
    if max(-lowest, highest) > 90:
        check_range("altitudes", column)
    if held.unit is None:
        doubt_altitudes(max(-lowest, highest))
    return lowest


def _check_chunk(block: Array) -> None:
    _check_altitudes(Unwrapped(block))


def read_grid(azimuths: Any, altitudes: Any, axis: Any, grid_north: Any) -> Grid:
    around = degrees_in("azimuths", azimuths, 720)
    directions = _read_directions(around)
    held = unwrap_in_place("altitudes", altitudes) or as_unwrapped(unwrap("altitudes", altitudes))
    shape = held.values.shape if is_lazy(held) else number_column("altitudes", held).shape
    if not shape:
        raise Argument("altitudes").wrong_value(altitudes, "an array, with an axis of azimuths")
    dims = getattr(held.labels, "dims", ())
    is_named, axis = axis in dims, _axis_number(axis, dims, len(shape))
    labels = _labels_of_cells(altitudes, held, axis, azimuths)
    _check_length(shape, dims, axis, len(around))
    check_axis(azimuths, around, altitudes, axis, is_named)

    values, lowest = held.values, math.nan
    if not is_lazy(held):
        lowest = _check_altitudes(held)
        is_typed = getattr(values, "dtype", np.dtype(object)).kind in "fiu"
        values = values if is_typed else number_column("altitudes", values).whole()
    elif held.unit is None:
        with no_fork():
            from pyspa_wasm._containers.dask_cells import checking_one_chunk
        values = checking_one_chunk(values, _check_chunk)
    north = unwrap("grid_north", grid_north)
    if not is_lazy(north):
        check_range("grid_north", number_column("grid_north", north))
    cells = held._replace(
        values=values.transpose([*(a for a in range(len(shape)) if a != axis), axis]),
        labels=labels,
        own_axes=1,
    )
    return Grid(directions, cells, north, lowest)


def cell_column(altitudes: object, directions: Directions) -> Column:
    """A column over the cells. Each block has one more axis: a cell's altitudes, clockwise."""
    held = as_unwrapped(altitudes)
    if held.values.dtype.names:  # a chunk of Dask's records
        held = held._replace(values=held.values["points"])
    points, places = number_column("altitudes", held), np.array(directions.places)
    is_in_order = points.stored[-1] == 1 or (np.diff(places) == 1).all()
    within = slice(0, points.stored[-1])
    if is_in_order and points.stored[-1] > 1:
        within = slice(places[0], places[-1] + 1)

    def read(box: Box) -> Array:
        block = points.read((*box, within))
        return block if is_in_order else block[..., places]

    return Column(points.shape[:-1], points.stored[:-1], read)
