"""The ways in which a caller of sunlight() can state its intervals."""

from __future__ import annotations

from functools import partial

import numpy as np

from pyspa_wasm._calls.array_call import Inputs, Settling
from pyspa_wasm._containers import is_lazy, unwrap
from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.held import Held, as_held
from pyspa_wasm._inputs.intervals import periods
from pyspa_wasm._inputs.intervals.lengths import read_label
from pyspa_wasm._inputs.times.time_arrays import as_time_array


def _settling(name: str, inputs: Inputs) -> Settling:
    return Settling(tuple(inputs), partial(periods.settle, name), periods.SETTLED_TYPES)


def _ends_of_bounds(times: Held, given: object) -> tuple[Held, Held]:
    """The starts and the ends, each with the labels of the times."""
    if hasattr(given, "dims") and hasattr(times.labels, "dims"):
        with no_fork():
            from pyspa_wasm._containers.xarray_datasets import along_dimensions_of
        given = along_dimensions_of(times.labels, given)
    bounds = as_held(unwrap("bounds", given))
    pairs = bounds.values if is_lazy(bounds) else as_time_array("bounds", bounds.values)
    shape = np.shape(times.values)
    if pairs.shape != (*shape, 2):
        message = (
            f"bounds has the shape {pairs.shape}, and times has {shape}. It needs that shape and a "
            f"last axis of two, for each interval's start and end: {(*shape, 2)}."
        )
        raise Argument("bounds").blame(given, ValueError(message))
    held = Held(None, clock=bounds.clock, zone=times.zone or bounds.zone, labels=times.labels)
    starts, ends = held._replace(values=pairs[..., 0]), held._replace(values=pairs[..., 1])
    if is_lazy(times) and not is_lazy(bounds):
        with no_fork():
            from pyspa_wasm._containers.dask_arrays import chunked_like
        starts = starts._replace(values=chunked_like(times.values, starts.values))
    return starts, ends


def read_intervals(
    times: object, timezone: object, interval: object, label: object, bounds: object
) -> tuple[Inputs, Settling | None]:
    """The inputs about time, and the step that they need first, if any."""
    held = as_held(unwrap("times", times))
    if held.ends is None and bounds is None:
        interval = unwrap("interval", interval)
        inputs = {"times": held, "timezone": timezone, "interval": interval}
        inputs["label"] = read_label(label)
        follows_a_calendar = as_held(interval).clock == "wall" or periods.may_be_model_times(held)
        return inputs, _settling("times", inputs) if follows_a_calendar else None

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
    inputs = {"times": starts, "timezone": timezone, "ends": ends}
    return inputs, _settling(name, inputs)
