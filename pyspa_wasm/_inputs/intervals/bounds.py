"""What the times of a call say about its bounds. All are in microseconds, on one scale."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import warn
from pyspa_wasm._runtime.abi import NO_TIME

ABOUT_BOUNDS = ("stamps", "runs_backwards", "may_be_columns")
_ROUNDING_US = 10**6  # of times that a file has stored as floats


def _lie_outside(stamps_us: Array, starts_us: Array, ends_us: Array) -> Array:
    is_there = (stamps_us != NO_TIME) & (starts_us != NO_TIME) & (ends_us != NO_TIME)
    stamps_us = np.where(is_there, stamps_us, 0)
    is_early, is_late = stamps_us + _ROUNDING_US < starts_us, stamps_us - _ROUNDING_US > ends_us
    return np.asarray(is_there & (is_early | is_late))


def _doubt(stamps_us: Array, starts_us: Array, ends_us: Array, may_be_columns: bool) -> None:
    if may_be_columns and starts_us.shape == (2,) and ends_us[0] != starts_us[1]:
        first, second = np.stack([starts_us, ends_us], axis=-1)
        if (first < second).all() and not _lie_outside(stamps_us, first, second).any():
            warn(
                "bounds is read as two rows of (start, end), but the times also fit it as (starts, "
                "ends). For that, pass numpy.stack([starts, ends], axis=-1)."
            )
            return
    if _lie_outside(stamps_us, starts_us, ends_us).any():
        warn(
            "Some times lie outside their bounds. The bounds are used: check that they belong to "
            "these times, row by row, and are in the same zone."
        )


def checked_by_times(
    starts_us: Array, lengths: Array, stamps_us: Array | None, inputs: Mapping[str, Any]
) -> tuple[Array, Array]:
    """The starts and lengths. A row whose time is missing has no start."""
    starts = np.asarray(starts_us).view("M8[us]")
    if inputs.get("runs_backwards"):  # then each end stands first, by section 7.1 of CF
        starts, lengths = starts + np.minimum(lengths, np.timedelta64(0, "us")), np.abs(lengths)
    starts_us, ends_us = (np.asarray(times).view(np.int64) for times in (starts, starts + lengths))
    if stamps_us is not None and not (lengths <= np.timedelta64(0, "us")).any():
        _doubt(stamps_us, starts_us, ends_us, inputs["may_be_columns"])
        starts_us = np.where(stamps_us == NO_TIME, NO_TIME, starts_us)
    return starts_us, np.asarray(lengths)
