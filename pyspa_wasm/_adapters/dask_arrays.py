"""Chunked inputs give lazy results. A task holds plain data, and its worker its own kernel."""

from __future__ import annotations

import operator
from dataclasses import replace
from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from pyspa_wasm._adapters.calls import Call, Inputs
from pyspa_wasm._inputs.columns import check_range, number_column
from pyspa_wasm._inputs.time_arrays import as_time_array, fixed_shifts, read_times


def _compute_block(call: Call, constants: Inputs, names: list[str], *blocks: Any) -> Any:
    return call.compute(constants | dict(zip(names, blocks, strict=True)))


def _zone_hours(times: Any, timezone: object) -> Any:
    return read_times("times", times, timezone).shift_ns.whole() / -3600e9


def _settle_wall_clocks(times: Any, timezone: object) -> Any:
    """The order of the whole series settles a repeated hour, so this is not done by chunk."""
    if not isinstance(times, da.Array):
        return _zone_hours(times, timezone)
    whole = times.rechunk(-1).map_blocks(_zone_hours, timezone, meta=np.empty(0))
    return whole.rechunk(times.chunks)


def _check_what_is_known(call: Call, constants: Inputs, arrays: Inputs) -> None:
    """Mistakes show now rather than in a task, and with an index into the whole array."""
    known = {name: values for name, values in arrays.items() if not isinstance(values, da.Array)}
    for name, values in known.items():
        if name != "times":
            check_range(name, number_column(name, values))
        elif not call.is_events and "timezone" in constants:
            read_times(name, values, constants["timezone"])
    call.compute(constants | {name: np.empty(0, values.dtype) for name, values in arrays.items()})


def compute_lazily(call: Call, inputs: Inputs) -> dict[str, Any]:
    call, inputs = replace(call, threads=1), dict(inputs)
    if not isinstance(inputs["times"], da.Array):
        inputs["times"] = as_time_array("times", inputs["times"])
    times, timezone = inputs["times"], inputs["timezone"]
    has_rules = timezone is not None and np.ndim(timezone) == 0 and not fixed_shifts(timezone)
    if has_rules and times.dtype.kind == "M" and not call.is_events:
        inputs["timezone"] = _settle_wall_clocks(times, timezone)

    arrays = {
        name: values if isinstance(values, da.Array) else np.asanyarray(values)
        for name, values in inputs.items()
        if isinstance(values, da.Array) or np.ndim(values)
    }
    constants = {name: value for name, value in inputs.items() if name not in arrays}
    _check_what_is_known(call, constants, arrays)

    axes = tuple(range(max(values.ndim for values in arrays.values())))
    operands: list[Any] = []
    for values in arrays.values():
        lazy = values if isinstance(values, da.Array) else da.from_array(values, chunks=-1)
        operands += [lazy, axes[len(axes) - lazy.ndim :]]
    task = partial(_compute_block, call, constants, list(arrays))
    empty = (0,) * len(axes)
    # Each block of this is a dict of all the fields, so that they share one computation.
    shared = da.blockwise(task, axes, *operands, token="sun", meta=np.empty(empty, object))
    return {
        name: shared.map_blocks(operator.getitem, name, meta=np.empty(empty, dtype))
        for name, dtype in call.types.items()
    }
