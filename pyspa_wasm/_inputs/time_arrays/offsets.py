"""A zone's offsets from UTC, for arrays of microseconds."""

from __future__ import annotations

import datetime as dt

import numpy as np

from pyspa_wasm._inputs.columns import Array, Column, array_column
from pyspa_wasm._inputs.time_arrays.digits import SECOND_US
from pyspa_wasm._inputs.time_arrays.wall_clocks import find_changes
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.instants import MICROSECOND
from pyspa_wasm._runtime.abi import NO_TIME


def whole_seconds(microseconds: Array) -> Column:
    return array_column(np.where(microseconds == NO_TIME, NO_TIME, microseconds // SECOND_US))


def offsets_us(zone: dt.tzinfo, utc_us: Array) -> Array:
    if (fixed := zones.fixed_offset(zone)) is not None:
        return np.full(len(utc_us), fixed // MICROSECOND, np.int64)
    offsets: Array = find_changes(zone, whole_seconds(utc_us)).offsets_at(utc_us // SECOND_US)
    return offsets.astype(np.int64) * SECOND_US


def lenient_utc(zone: dt.tzinfo, wall_us: Array) -> Array:
    """For times that nobody wrote: a skipped one moves ahead, and a repeated one is the first."""
    changes = find_changes(zone, whole_seconds(wall_us))
    spans = changes.wall_edges.searchsorted(wall_us // SECOND_US, "right")
    utc_us: Array = wall_us - changes.offsets[spans >> 1].astype(np.int64) * SECOND_US
    return utc_us
