"""The four steps of every array call: unwrap, read, run and label."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from pyspa_wasm._extras import late
from pyspa_wasm._holders import holder, library_of, unwrap
from pyspa_wasm._inputs.fields import Field
from pyspa_wasm._inputs.held import Held
from pyspa_wasm.values import Fields

Inputs = dict[str, Any]


class Call(NamedTuple):
    """Plain data, so that it can travel to a Dask worker."""

    # Reads and runs unwrapped inputs, of which the first is the times.
    compute: Callable[[Mapping[str, Field], int | None, Inputs], dict[str, Any]]
    fields: Mapping[str, Field]
    threads: int | None


def perform(call: Call, given: Inputs) -> Any:
    inputs = {n: v if v is None or type(v) is float else unwrap(n, v) for n, v in given.items()}
    held = {name: value for name, value in inputs.items() if type(value) is Held}
    labels = {name: h.labels for name, h in held.items() if h.labels is not None}
    is_lazy = any(library_of(type(h.values)) == "dask" for h in held.values())
    label: Callable[[dict[str, Any]], Any] = Fields

    if any(hasattr(found, "dims") for found in labels.values()):
        inputs, label = holder("xarray").arrange(inputs, call.fields)
    elif indexes := {name: found for name, found in labels.items() if not hasattr(found, "dask")}:
        frames = holder("pandas")
        index = frames.shared_index(indexes)
        if not is_lazy:
            frames.check_rows(inputs, index)
            zone = late("_inputs.zone_arrays").single_zone(inputs["timezone"])
            zone = zone or getattr(next(iter(inputs.values())), "zone", None)
            label = partial(frames.frame, index=index, zone=zone)

    if is_lazy:
        compute = partial(call.compute, call.fields, 1)
        return label(holder("dask").compute_lazily(compute, inputs, call.fields))
    arrays = call.compute(call.fields, call.threads, inputs)
    # A result without axes becomes a scalar, as in NumPy's own functions.
    return label({name: values if values.ndim else values[()] for name, values in arrays.items()})
