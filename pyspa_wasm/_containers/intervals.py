"""The unwrap step for the ways in which a caller of sunlight() can state its intervals."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.intervals.lengths import checked_label
from pyspa_wasm._inputs.time_arrays.ticks import as_time_array
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped, is_lazy


def _ends_of_bounds(times: Unwrapped, given: object) -> tuple[Unwrapped, Unwrapped]:
    """The starts and the ends, each with the labels of the times."""
    if hasattr(given, "dims") and hasattr(times.labels, "dims"):
        with no_fork():
            from pyspa_wasm._containers.xarray_datasets import along_dimensions_of
        given = along_dimensions_of(times.labels, given)
    bounds = as_unwrapped(unwrap("bounds", given))
    pairs = bounds.values if is_lazy(bounds) else as_time_array("bounds", bounds.values)
    shape = np.shape(times.values)
    if pairs.shape != (*shape, 2):
        message = (
            f"bounds has the shape {pairs.shape}, and times has {shape}. It needs that shape and a "
            f"last axis of two, for each interval's start and end: {(*shape, 2)}."
        )
        raise Argument("bounds").blame(given, ValueError(message))
    held = Unwrapped(None, clock=bounds.clock, zone=times.zone or bounds.zone, labels=times.labels)
    starts, ends = held._replace(values=pairs[..., 0]), held._replace(values=pairs[..., 1])
    if is_lazy(times) and not is_lazy(bounds):
        with no_fork():
            from pyspa_wasm._containers.dask_graphs import chunked_like
        starts = starts._replace(values=chunked_like(times.values, starts.values))
    return starts, ends


def unwrap_intervals(
    times: object, timezone: object, interval: object, label: object, bounds: object
) -> dict[str, Any]:
    """The `times`, with their `interval` and `label`, or else with their `ends`.

    Periods and bounds come out alike. `stated_by` names the argument that errors should blame.
    """
    held = as_unwrapped(unwrap("times", times))
    if held.ends is None and bounds is None:
        return {
            "times": held,
            "timezone": timezone,
            "interval": interval,
            "label": checked_label(label),
        }

    source = "bounds state the" if held.ends is None else "These times state their own"
    others = {"interval": interval, "label": label, "bounds": None if held.ends is None else bounds}
    for name, value in others.items():
        if value is not None:
            message = f"{source} intervals. Leave out interval and label"
            message += "." if name != "bounds" else ", and bounds."
            raise Argument(name).blame(value, ValueError(message))
    if held.ends is None:
        name, (starts, ends) = "bounds", _ends_of_bounds(held, bounds)
    elif held.values.dtype.kind == "M":
        name, starts = "times", held._replace(ends=None)
        ends = starts._replace(values=held.ends)
    else:
        raise Argument("times").wrong_type(held.values, "intervals of times")
    return {"times": starts, "timezone": timezone, "ends": ends, "stated_by": name}
