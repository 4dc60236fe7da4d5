"""The higher of two skylines."""

from __future__ import annotations

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.abi import MAX_SKYLINE_POINTS

Points = tuple[tuple[float, ...], tuple[float, ...]]  # azimuths and altitudes


def heights_beside(outline: Points, at: Array) -> Array:
    """Two rows: the altitudes just before and just after each azimuth. They differ at an edge."""
    azimuths = np.concatenate([np.array(outline[0]) + lap for lap in (-720, -360, 0, 360)])
    altitudes = np.tile(outline[1], 4)
    ends = np.array([azimuths.searchsorted(at, "left"), azimuths.searchsorted(at, "right")])
    share = (at - azimuths[ends - 1]) / (azimuths[ends] - azimuths[ends - 1])
    along = altitudes[ends - 1] + share * (altitudes[ends] - altitudes[ends - 1])
    return np.asarray(np.where(share == 1, altitudes[ends], along))


def _crossings(corners: Array, lead: Array) -> Array:
    """Between corners both outlines are straight, so they cross once at most."""
    widths = np.diff(corners, append=corners[0] + 360)
    at_start, at_end = lead[1], np.roll(lead[0], -1)
    crosses = at_start * at_end < 0
    share = at_start[crosses] / (at_start - at_end)[crosses]
    return np.asarray((corners[crosses] + share * widths[crosses]) % 360)


def higher_of(first: Points, second: Points) -> tuple[Array, Array]:
    own_corners = [np.mod(outline[0], 360) for outline in (first, second)]
    corners = np.union1d(*own_corners)
    lead = heights_beside(first, corners) - heights_beside(second, corners)
    # A corner matters only if its own outline is on top on one side of it.
    shows = np.isin(corners, own_corners[0]) & (lead >= 0).any(axis=0)
    shows |= np.isin(corners, own_corners[1]) & (lead <= 0).any(axis=0)
    kept = np.union1d(corners[shows], _crossings(corners, lead))

    before, after = np.maximum(heights_beside(first, kept), heights_beside(second, kept))
    is_point = np.stack([before != after, np.ones(len(kept), bool)], axis=1)
    azimuths, altitudes = kept.repeat(is_point.sum(axis=1)), np.stack([before, after], 1)[is_point]
    if len(azimuths) > MAX_SKYLINE_POINTS:
        raise ValueError(
            f"Joined, these skylines have {len(azimuths):,} points, and the most is "
            f"{MAX_SKYLINE_POINTS:,}. Give one of them fewer, as in Skyline(azimuths[::2], "
            "altitudes[::2])."
        )
    return azimuths, altitudes
