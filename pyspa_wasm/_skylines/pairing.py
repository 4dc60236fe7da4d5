"""Checks that the labels of altitudes pair them with their azimuths as their positions do."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._containers.unwrapping import library_of
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import Argument, warn

_SAME_DEGREES = 1e-3


def _labels_along_axes(value: Any) -> Mapping[Any, Any]:
    """An index or None for each axis, by its name in xarray and by its number in pandas."""
    if library_of(type(value)) == "pandas":
        return dict(enumerate(getattr(value, "axes", ())))
    indexes = getattr(value, "indexes", {})
    return {dim: indexes.get(dim) for dim in getattr(value, "dims", ()) if isinstance(dim, str)}


def _in_one_turn(labels: Any, azimuths: Array) -> list[Array]:
    """The labels as directions: if they are degrees, and if they are radians."""
    if labels is None or len(labels) != len(azimuths) or labels.dtype.kind not in "fiu":
        return []
    values = np.asarray(labels, float)
    return [np.round(degrees % 360, 3) % 360 for degrees in (values, np.degrees(values))]


def _holds(labels: Any, azimuths: Array, *, in_any_order: bool = False) -> bool:
    arranged = np.sort if in_any_order else np.asarray
    wanted = arranged(np.round(azimuths % 360, 3) % 360)
    turns = _in_one_turn(labels, azimuths)
    return any(np.allclose(arranged(t), wanted, rtol=0, atol=2 * _SAME_DEGREES) for t in turns)


def check_pairing(azimuths: Any, altitudes: Any, axis: int = 0) -> None:
    """Labels that have nothing in common, such as the rows' numbers, say nothing of the order."""
    own, theirs = (list(_labels_along_axes(value).items()) for value in (azimuths, altitudes))
    if not own or not theirs:
        return
    (name, labels), (other_name, others) = own[0], theirs[axis]
    if labels is None or others is None or labels.equals(others):
        return
    is_one_dimension = isinstance(name, str) and name == other_name
    if is_one_dimension or (labels.isin(others).all() and others.isin(labels).all()):
        message = (
            "altitudes has labels that differ from those of azimuths, or stand in another order. "
            "Align it with .reindex(), or pass .to_numpy() to match them by position."
        )
        raise Argument("altitudes").blame(others, ValueError(message))


def check_axis(azimuths: Any, degrees: Array, altitudes: Any, axis: int, is_named: bool) -> None:
    """For a grid, in which the lengths of two axes may both fit."""
    check_pairing(azimuths, altitudes, axis)
    axes = list(_labels_along_axes(altitudes).items())
    if not axes or hasattr(azimuths, "dims") or _holds(axes[axis][1], degrees):
        return

    def is_of_azimuths(place: int) -> bool:
        name, labels = axes[place]
        is_called_so = re.search("(?i)azi|direction", str(name)) is not None
        fits = altitudes.shape[place] == len(degrees)
        return fits and (is_called_so or _holds(labels, degrees, in_any_order=True))

    fitting = list(filter(is_of_azimuths, range(len(axes))))
    if fitting and axis not in fitting and not is_named:
        found, taken = axes[fitting[0]][0], axes[axis][0]
        message = (
            f"The azimuths lie along axis {found!r}, not along {taken!r}. Pass axis={found!r}."
        )
        raise Argument("axis").blame(taken, ValueError(message))
    if _holds(axes[axis][1], degrees, in_any_order=True):
        warn(
            "altitudes is labelled with these azimuths in another order, and is matched to them by "
            "position. If that is not meant, pass its own labels as the azimuths."
        )
