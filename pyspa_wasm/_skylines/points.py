"""The points of a Skyline: their checks, their order, and the line between them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import Argument, warn
from pyspa_wasm._inputs.numeric.number_arrays import number_column
from pyspa_wasm._inputs.units import OURS
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped
from pyspa_wasm._runtime.abi import MAX_SKYLINE_POINTS
from pyspa_wasm._skylines.outlines import sides_of_outlines
from pyspa_wasm._skylines.pairing import check_pairing
from pyspa_wasm.errors import SpaRangeError

_BAD_SKYLINE = 22
_RIGHT_ANGLE_IN_RADIANS = 1.6  # rounded up
_TURN_IN_RADIANS = 6.3
Points = tuple[float, ...]


def degrees_in(name: str, values: object, limit: float) -> Array:
    column = number_column(name, unwrap("azimuth", values))
    if len(column.shape) != 1:
        raise Argument(name).wrong_value(values, "a list of degrees")
    if found := column.first_where(lambda block: ~(np.abs(block.astype(float)) <= limit)):
        argument = Argument(name, found[0])
        message = f"{argument} is {found[1]}; it must be between -{limit} and {limit} degrees."
        raise argument.blame(found[1], SpaRangeError(message + column.origin, _BAD_SKYLINE))
    return column.whole().astype(float)


def known_as_degrees(*parts: object) -> list[Unwrapped]:
    return [Unwrapped(part, OURS) for part in parts]


def doubt_altitudes(extreme: float) -> None:
    """For plain numbers, of which this is the largest in size. Zero is the same in any unit."""
    if 0 < extreme <= _RIGHT_ANGLE_IN_RADIANS:
        warn(
            f"altitudes are read as degrees, but all lie within {_RIGHT_ANGLE_IN_RADIANS} of zero. "
            "If they are radians, pass numpy.degrees(altitudes); if they are cosines from the "
            "zenith, numpy.degrees(numpy.arcsin(altitudes))."
        )


def clockwise(
    azimuths: Array, altitudes: Array | None = None, origins: Sequence[str] = ()
) -> tuple[Array, Array]:
    """The points' order, and their azimuths in it. An edge keeps its sides as they were met.

    Without `altitudes`, the azimuths are taken to be distinct.
    """
    if (np.diff(azimuths, prepend=0, append=360) >= 0).all():
        return np.arange(len(azimuths)), azimuths
    turns = np.mod(azimuths, 360)
    for order in (np.arange(len(turns)), np.arange(len(turns))[::-1]):
        laps = np.cumsum(np.diff(turns[order], prepend=turns[order[0]]) < 0)
        if laps[-1] == 0 or (laps[-1] == 1 and turns[order[-1]] <= turns[order[0]]):
            # Once around. What lies past north comes first, but north itself may be the end.
            ends = (laps == 1) & (turns[order] == 0) & (turns[order[0]] == 0)
            is_past = (laps == 1) & ~ends
            order = np.concatenate([order[is_past], order[~is_past]])
            return order, turns[order] + 360 * ends[np.argsort(~is_past, kind="stable")]
    turns[azimuths == 360] = 360
    sides = turns if altitudes is None else sides_of_outlines(azimuths, altitudes, origins)
    order = np.lexsort((sides, turns))
    return order, turns[order]


def read_points(azimuths: object, altitudes: object) -> tuple[Points, Points]:
    around, heights = degrees_in("azimuths", azimuths, 720), degrees_in("altitudes", altitudes, 90)
    if len(around) != len(heights) or not 1 <= len(around) <= MAX_SKYLINE_POINTS:
        message = (
            f"There are {len(around)} azimuths and {len(heights)} altitudes. A skyline takes one "
            f"of each for 1 to {MAX_SKYLINE_POINTS:,} points."
        )
        raise Argument("azimuths").blame(len(around), ValueError(message))
    check_pairing(azimuths, altitudes)
    is_plain = [not as_unwrapped(unwrap("azimuth", v)).unit for v in (azimuths, altitudes)]
    if is_plain[0] and len(set(around)) > 2 and abs(around).max() <= _TURN_IN_RADIANS:
        warn(
            f"azimuths are read as degrees, but all lie within {_TURN_IN_RADIANS} of zero. If they "
            "and the altitudes are radians, pass numpy.degrees() of each."
        )
    elif is_plain[1] and len(set(heights)) > 1:
        doubt_altitudes(abs(heights).max())
    order, turns = clockwise(around, heights)
    return tuple(turns.tolist()), tuple(heights[order].tolist())


def altitude_at(azimuths: Points, altitudes: Points, azimuth: object) -> Any:
    held = as_unwrapped(unwrap("azimuth", azimuth))
    around = np.mod(number_column("azimuth", held).whole(), 360, dtype=float)
    closed = [azimuths[-1] - 360, *azimuths, azimuths[0] + 360]
    return np.interp(around, closed, [altitudes[-1], *altitudes, altitudes[0]])
