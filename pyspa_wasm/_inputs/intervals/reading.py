"""The read step for the inputs of sunlight() that are about time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Column, array_column
from pyspa_wasm._inputs.intervals.bounds import ABOUT_BOUNDS
from pyspa_wasm._inputs.intervals.lengths import read_lengths
from pyspa_wasm._inputs.intervals.periods import are_periods, read_periods
from pyspa_wasm._inputs.options import LABELS
from pyspa_wasm._inputs.time_arrays.ticks import Times, datetime64_times, read_times
from pyspa_wasm._inputs.unwrapped import as_unwrapped

ABOUT_TIME = (
    "times",
    "timezone",
    "interval",
    "label",
    "ends",
    "stated_by",
    "stretch",
    *ABOUT_BOUNDS,
)


class Intervals(NamedTuple):
    times: Times
    lengths_us: Column
    label: Column | float  # the share of each that lies before its time
    stretch: Column | None = None  # from elapsed time to that of a model's calendar


def _of_periods(periods: Mapping[str, Any]) -> Intervals:
    times, label, stretch = (
        np.asarray(as_unwrapped(periods[name]).values) for name in ("times", "label", "stretch")
    )
    lengths_us = read_lengths(periods["interval"])
    return Intervals(
        datetime64_times("times", times), lengths_us, array_column(label), array_column(stretch)
    )


def read_intervals(inputs: Mapping[str, Any]) -> Intervals:
    if "stretch" in inputs:  # a chunk of periods that were read before they were cut
        return _of_periods(inputs)
    if are_periods(inputs):
        return _of_periods(read_periods(inputs))
    times = read_times("times", inputs["times"], inputs["timezone"], takes_dates=True)
    return Intervals(times, read_lengths(inputs["interval"]), LABELS[inputs["label"]])
