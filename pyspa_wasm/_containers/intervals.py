"""The unwrap step for the ways in which a caller of sunlight() can state its intervals."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.intervals.lengths import checked_label
from pyspa_wasm._inputs.time_arrays.ticks import as_time_array
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped, is_lazy


def _runs_backwards(times: Unwrapped) -> bool:
    if is_lazy(times) or np.ndim(times.values) != 1:
        return False
    with suppress(TypeError, ValueError):
        values = np.asarray(times.values)
        return bool((values[1:] < values[:-1]).any() and not (values[1:] > values[:-1]).any())
    return False


def _may_be_two_columns(given: Any) -> bool:
    """As in (starts, ends). Rows are mostly written as a list of pairs."""
    is_list_of_arrays = isinstance(given, list) and all(hasattr(part, "dtype") for part in given)
    return isinstance(given, tuple) or is_list_of_arrays


def _ends_of_bounds(times: Unwrapped, given: object) -> tuple[Unwrapped, Unwrapped]:
    """The starts and the ends, each with the labels of the times."""
    if hasattr(given, "dims") and hasattr(times.labels, "dims"):
        with no_fork():
            from pyspa_wasm._containers.xarray_datasets import along_dimensions_of
        given = along_dimensions_of(times.labels, given)
    if hasattr(given, "iloc") and hasattr(times.labels, "is_unique"):
        with no_fork():
            from pyspa_wasm._containers.pandas_frames import check_order
        check_order(times.labels, given)
    bounds = as_unwrapped(unwrap("bounds", given))
    pairs = bounds.values if is_lazy(bounds) else as_time_array("bounds", bounds.values)
    shape = np.shape(times.values)
    if pairs.shape != (*shape, 2):
        message = (
            f"bounds has the shape {pairs.shape}, and times has {shape}. It needs that shape and a "
            f"last axis of two, for each interval's start and end: {(*shape, 2)}."
        )
        if pairs.shape == (2, *shape):
            message += " For starts and ends, pass numpy.stack([starts, ends], axis=-1)."
        raise Argument("bounds").blame(given, ValueError(message))
    held = Unwrapped(None, clock=bounds.clock, zone=times.zone or bounds.zone, labels=times.labels)
    starts, ends = held._replace(values=pairs[..., 0]), held._replace(values=pairs[..., 1])
    if is_lazy(times) and not is_lazy(bounds):
        with no_fork():
            from pyspa_wasm._containers.dask_graphs import chunked_like
        starts = starts._replace(values=chunked_like(times.values, starts.values))
    return starts, ends


def at_once(about_time: dict[str, Any]) -> dict[str, Any]:
    """What `unwrap_intervals` gives, for a caller that reads it now: unwrapped, and not lazy."""
    held = {n: unwrap(n, v) if n in ("timezone", "interval") else v for n, v in about_time.items()}
    return {n: v._replace(values=v.values.compute()) if is_lazy(v) else v for n, v in held.items()}


def unwrap_intervals(
    times: object, timezone: object, interval: object, label: object, bounds: object
) -> dict[str, Any]:
    """The `times`, with their `interval` and `label`, or else with their `ends`.

    Periods and bounds come out alike. `stated_by` names the argument that errors should blame.
    With bounds, `stamps` are the caller's own times.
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
    about_bounds: dict[str, Any] = {}
    if held.ends is None:
        name, (starts, ends) = "bounds", _ends_of_bounds(held, bounds)
        about_bounds = {
            "stamps": held,
            "runs_backwards": _runs_backwards(held),
            "may_be_columns": _may_be_two_columns(bounds),
        }
    elif held.values.dtype.kind == "M":
        name, starts = "times", held._replace(ends=None)
        ends = starts._replace(values=held.ends)
    else:
        raise Argument("times").wrong_type(held.values, "intervals of times")
    return {"times": starts, "timezone": timezone, "ends": ends, "stated_by": name} | about_bounds
