"""Points of a skyline that do not go once around: loose points, or several outlines in a row.

Sorting by azimuth is right for loose points, and for outlines that stand apart. It would weave
outlines that overlap into a shape that is neither.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import Argument, warn

_ADVICE = "Make a Skyline of each outline, and join them: first | second."


def _is_solid(steps: Array, altitudes: Array) -> Array:
    """For each step between two points: whether it is part of an outline, or only leads to one."""
    rises = np.diff(altitudes)
    goes_up, goes_down = (steps == 0) & (rises > 0), (steps == 0) & (rises < 0)
    after_up, after_down = (np.append(False, edge[:-1]) for edge in (goes_up, goes_down))
    before_up, before_down = (np.append(edge[1:], False) for edge in (goes_up, goes_down))
    is_low = altitudes == altitudes.min()
    is_on_the_ground = after_down | before_up | (is_low[:-1] & is_low[1:])
    return np.asarray((steps != 0) & (after_up | before_down | ~is_on_the_ground))


def _are_shapes(steps: Array, altitudes: Array, is_solid: Array) -> bool:
    """Whether the points come as whole shapes, with edges or from the ground back to it."""
    if ((steps == 0) & (np.diff(altitudes) != 0)).any():
        return True
    turns_back = is_solid[:-1] & is_solid[1:] & (steps[:-1] * steps[1:] < 0)
    ends_low = altitudes[0] == altitudes[-1] == altitudes.min()
    return bool(ends_low and not turns_back.any() and is_solid[0] and is_solid[-1])


def _first_overlap(azimuths: Array, steps: Array, is_solid: Array) -> int | None:
    """A point that lies within a solid step between two others."""
    for step in np.flatnonzero(is_solid):
        along = (azimuths - azimuths[step]) * np.sign(steps[step]) % 360
        is_within = (along > 1e-9) & (along < abs(steps[step]) - 1e-9)
        if is_within.any():
            return int(is_within.argmax())
    spans = np.sort(np.stack([azimuths[:-1], azimuths[1:]], axis=1)[is_solid] % 360, axis=1)
    _, firsts, counts = np.unique(spans, axis=0, return_index=True, return_counts=True)
    return int(np.flatnonzero(is_solid)[firsts[counts.argmax()]]) if (counts > 1).any() else None


def _doubt_a_file(origin: str, are_shapes: bool) -> None:
    if are_shapes:
        raise ValueError(
            f"outlines overlap from {origin} on. Keep only the higher one where they do, with the "
            "azimuths in order."
        )
    warn(
        f"The skyline's azimuths turn back at {origin}, so its points are sorted by azimuth. If "
        "that is not meant, put them in order."
    )


def sides_of_outlines(azimuths: Array, altitudes: Array, origins: Sequence[str] = ()) -> Array:
    """What orders the points of one azimuth: -1 where an outline ends, and 1 where one starts.

    For points from a file, `origins` says where each stands in it.
    """
    steps = np.diff(azimuths)
    steps = np.where(steps < -180, steps + 360, steps)  # through north
    is_solid = _is_solid(steps, altitudes)
    overlap = _first_overlap(azimuths, steps, is_solid)
    if overlap is None:
        directions = np.sign(steps) * is_solid
        return np.asarray(np.append(directions, 0) - np.append(0, directions))
    if origins:
        turns_back = np.sign(steps) == (1 if np.median(steps) < 0 else -1)
        turns_back &= np.abs(steps) < 180
        first = int(turns_back.argmax()) + 1 if turns_back.any() else overlap
        _doubt_a_file(origins[first], _are_shapes(steps, altitudes, is_solid))
        return np.zeros(len(azimuths))
    fault = f"Outlines overlap at azimuths[{overlap}], which is {azimuths[overlap]:g}."
    if _are_shapes(steps, altitudes, is_solid):
        error = ValueError(f"{fault} {_ADVICE}")
        raise Argument("azimuths", (overlap,)).blame(azimuths[overlap], error)
    runs = np.diff(np.flatnonzero(np.concatenate([[True], np.diff(azimuths) < 0, [True]])))
    if runs.min() > 2:
        warn(f"{fault} Their points are sorted into one line. If that is not meant: {_ADVICE}")
    return np.zeros(len(azimuths))
