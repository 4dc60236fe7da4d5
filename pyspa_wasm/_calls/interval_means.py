"""Reads and runs the inputs of sunlight()."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._calls import position
from pyspa_wasm._calls.array_call import Inputs
from pyspa_wasm._holders import unwrap
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import Label
from pyspa_wasm._inputs.fields import INTERVAL_FIELDS, Field
from pyspa_wasm._inputs.held import Held, as_held
from pyspa_wasm._inputs.intervals import own_intervals, read_label, read_lengths
from pyspa_wasm._inputs.number_arrays import read_horizons
from pyspa_wasm._inputs.time_arrays import read_times
from pyspa_wasm._run.batch import Export, run_batch
from pyspa_wasm._runtime import abi

_HOUR_US = 3600e6
_TILE_HOURS = 1 << 18  # so that Ctrl-C is answered soon, however long the intervals


def with_intervals(times: object, timezone: object, interval: object, label: object) -> Inputs:
    held = as_held(unwrap("times", times))
    if held.ends is not None:
        if interval is not None or label is not None:
            message = "These times state their own intervals. Leave out interval and label."
            raise Label("interval" if label is None else "label").blame(label, ValueError(message))
        held, lengths = own_intervals(held, unwrap("timezone", timezone))
        interval, label = Held(lengths, labels=held.labels), "start"
    return {"times": held, "timezone": timezone, "interval": interval, "label": read_label(label)}


def compute(
    skyline: bytes, fields: Mapping[str, Field], threads: int | None, inputs: Inputs
) -> dict[str, Array]:
    given = dict(inputs)
    times = read_times("times", given.pop("times"), given.pop("timezone"), takes_dates=True)
    lengths, horizon = read_lengths(given.pop("interval")), given.pop("horizon")
    numbers = times.numbers(given)
    numbers["horizon"] = read_horizons(horizon, numbers["atmos_refract"])
    numbers["interval"] = lengths

    outputs = {name: field for name, field in fields.items() if name in INTERVAL_FIELDS}
    at_sunlit_time = {name: field for name, field in fields.items() if name not in outputs}
    if at_sunlit_time:
        outputs["sunlit_time"] = INTERVAL_FIELDS["sunlit_time"]
    longest = max(
        (np.fmax.reduce(block, None, initial=1) for _, block in lengths.scan()), default=1
    )
    hours = math.ceil(longest / _HOUR_US) * (8 if skyline else 1)
    tile_rows = max(min(_TILE_HOURS // hours, abi.MAX_ROWS), 32)
    export = Export("spa_rows_sunlight", tile_rows, max(50_000 // hours, 1), skyline)
    results = run_batch(export, times, numbers, outputs, threads)
    if at_sunlit_time:
        instants: dict[str, Any] = {
            "times": Held(results["sunlit_time"], clock="utc"),
            "timezone": None,
        }
        results |= position.compute(at_sunlit_time, threads, inputs | instants)
    return {name: results[name] for name in fields}
