"""Reads and runs the inputs of sunlight()."""

from __future__ import annotations

import math
from collections.abc import Mapping
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from pyspa_wasm._calls import position
from pyspa_wasm._calls.array_call import Inputs, allows_one
from pyspa_wasm._inputs.columns import Array, Column, array_column
from pyspa_wasm._inputs.fields import SUNLIGHT_FIELDS, Field, read_fields
from pyspa_wasm._inputs.intervals.lengths import plain_length
from pyspa_wasm._inputs.intervals.reading import ABOUT_TIME, Intervals, read_intervals
from pyspa_wasm._inputs.numeric.horizons import plain_horizon
from pyspa_wasm._inputs.numeric.number_arrays import read_horizons
from pyspa_wasm._inputs.options import LABELS
from pyspa_wasm._inputs.unwrapped import utc_values
from pyspa_wasm._run import direct
from pyspa_wasm._run.batch import point_count, run_batch
from pyspa_wasm._run.exports import SUNLIGHT
from pyspa_wasm._skylines.grids import Directions, cell_column

_HOUR_US = 3600e6
_MICROSECOND = np.timedelta64(1, "us")
# Tiles are sized by their work, so that Ctrl-C is answered soon. These costs are the kernel's worst
# on one core of 2024: near a pole, or with the sun passing behind every point of a skyline.
_TILE_SECONDS = 0.1
_THREAD_SECONDS = 0.01  # less does not repay a thread's start
_HOUR_SECONDS = 2e-7
_SKYLINE_HOUR_SECONDS = 5e-7
_POINT_HOUR_SECONDS = 2e-8
_numbers_of = itemgetter(*SUNLIGHT.numbers)


class Outline(NamedTuple):
    block: bytes  # of SpaSkyline; empty with no skyline
    directions: Directions | None = None  # for a grid


def _row_seconds(length_us: float, skyline: bytes = b"") -> float:
    hour_seconds = _HOUR_SECONDS
    if skyline:
        hour_seconds += _SKYLINE_HOUR_SECONDS + point_count(skyline) * _POINT_HOUR_SECONDS
    return math.ceil(length_us / _HOUR_US) * hour_seconds


def _split(fields: Mapping[str, Field]) -> tuple[dict[str, Field], dict[str, Field]]:
    """What the kernel's intervals must give, and the fields of `position` at sunlit_time."""
    outputs = {name: field for name, field in fields.items() if name in SUNLIGHT.fields}
    at_sunlit_time = {name: field for name, field in fields.items() if name not in outputs}
    if at_sunlit_time:
        outputs["sunlit_time"] = SUNLIGHT.fields["sunlit_time"]
    return outputs, at_sunlit_time


def _outputs(names: tuple[str, ...], dtype: object) -> dict[str, Field]:
    return _split(read_fields(names, SUNLIGHT_FIELDS, dtype))[0]


def _at_sunlit_time(names: tuple[str, ...], dtype: object) -> dict[str, Field]:
    return _split(read_fields(names, SUNLIGHT_FIELDS, dtype))[1]


def by_shortcut(
    names: tuple[str, ...], dtype: object, times: object, inputs: Inputs
) -> dict[str, Array] | None:
    """For a few UTC times and no skyline. None if the inputs must go the long way."""
    label = inputs.get("label")
    if type(times) is not np.ndarray or type(label) is not str or label not in LABELS:
        return None
    length_us = plain_length(inputs["interval"])
    if length_us is None or times.size * _row_seconds(length_us) > _THREAD_SECONDS:
        return None
    horizon, choice = plain_horizon(inputs["horizon"], inputs["atmos_refract"]), (names, dtype)
    numbers = _numbers_of(
        inputs | {"horizon": horizon, "interval": length_us, "label": LABELS[label]}
    )
    results = direct.run(direct.SUNLIGHT, times, numbers, choice, _outputs)
    if results is None:
        return None
    if not all(map(results.__contains__, names)):
        place = position.numbers_of(inputs)
        sun = direct.run(direct.POSITION, results["sunlit_time"], place, choice, _at_sunlit_time)
        if sun is None:
            return None
        results |= sun
    return {name: results[name] for name in names}


def _in_tiles(
    outline: Outline,
    fields: Mapping[str, Field],
    threads: int | None,
    intervals: Intervals,
    inputs: Inputs,
) -> dict[str, Array]:
    times, lengths = intervals.times, intervals.lengths_us
    given = {name: value for name, value in inputs.items() if name not in ABOUT_TIME}
    horizon, altitudes = given.pop("horizon"), given.pop("altitudes", None)
    numbers = {"label": intervals.label, **times.numbers(given)}
    numbers["horizon"] = read_horizons(horizon, numbers["atmos_refract"])
    numbers["interval"] = lengths
    if outline.directions:
        numbers["altitudes"] = cell_column(altitudes, outline.directions)

    longest_us = max((np.fmax.reduce(b, None, initial=1) for _, b in lengths.scan()), default=1)
    row_seconds = _row_seconds(longest_us, outline.block)
    export = SUNLIGHT._replace(
        tile_rows=min(math.ceil(_TILE_SECONDS / row_seconds), SUNLIGHT.tile_rows),
        rows_per_thread=math.ceil(_THREAD_SECONDS / row_seconds),
    )
    return run_batch(export, times, numbers, fields, threads, outline.block)


def _stretch_durations(results: Mapping[str, Array], factors: Column) -> None:
    """To the length that their intervals have in a model's calendar."""
    if factors.first_where(lambda block: (block > 1) | (block < 1)) is None:
        return
    for durations in (values for values in results.values() if values.dtype.kind == "m"):
        for box, block in array_column(durations).scan():
            microseconds = np.rint(block / _MICROSECOND * factors.block(box))
            durations[box] = microseconds * _MICROSECOND


def compute(
    outline: Outline, fields: Mapping[str, Field], threads: int | None, inputs: Inputs
) -> dict[str, Array]:
    if not outline.block and inputs["timezone"] is None and allows_one(threads):
        is_narrow = any(field.dtype == "f4" for field in fields.values())
        dtype, times = "float32" if is_narrow else "float64", utc_values(inputs["times"])
        if results := by_shortcut(tuple(fields), dtype, times, inputs):
            return results
    outputs, at_sunlit_time = _split(fields)
    intervals = read_intervals(inputs)
    results = _in_tiles(outline, outputs, threads, intervals, inputs)
    if intervals.stretch:
        _stretch_durations(results, intervals.stretch)
    if at_sunlit_time:
        instants = {"times": results["sunlit_time"], "timezone": None}
        results |= position.compute(at_sunlit_time, threads, inputs | instants)
    return {name: results[name] for name in fields}
