"""The four steps of every array call: unwrap, read, run and label."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from pyspa_wasm._containers import is_lazy, unwrap
from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.fields import Field
from pyspa_wasm._inputs.held import Held
from pyspa_wasm._inputs.numeric.doubts import doubt_air
from pyspa_wasm._inputs.time_zones.zone_arrays import single_zone
from pyspa_wasm.values import Fields

Inputs = dict[str, Any]
Labeller = Callable[[dict[str, Any]], Any]


class Settling(NamedTuple):
    """A first step, which turns the inputs about time into others that need no zone."""

    takes: tuple[str, ...]
    compute: Callable[[Inputs], dict[str, Any]]
    gives: Mapping[str, str]  # the type of each


class Call(NamedTuple):
    """Plain data, so that it can travel to a Dask worker."""

    # Reads and runs unwrapped inputs, of which the first is the times.
    compute: Callable[[Mapping[str, Field], int | None, Inputs], dict[str, Any]]
    fields: Mapping[str, Field]
    threads: int | None
    settling: Settling | None = None


def allows_one(threads: object) -> bool:
    """Whether a small call may run on the caller's thread alone."""
    return threads is None or (type(threads) is int and threads == 1)


def perform(call: Call, given: Inputs) -> Any:
    inputs, held = dict(given), {}
    for name, value in given.items():
        if value is not None and type(value) is not float:
            inputs[name] = value = unwrap(name, value)
            if type(value) is Held:
                held[name] = value
    if "temperature" in inputs:
        doubt_air(inputs["pressure"], inputs["temperature"], inputs["elevation"])
    if not held and not call.settling:
        return _computed(call, inputs, Fields)
    has_lazy = any(map(is_lazy, held.values()))
    inputs, label = _arranged(inputs, held, call.fields, has_lazy)
    if call.settling:
        inputs = _settled(call.settling, inputs)
    if not has_lazy:
        return _computed(call, inputs, label)
    with no_fork():
        from pyspa_wasm._containers.dask_arrays import compute_lazily
    return label(compute_lazily(partial(call.compute, call.fields, 1), inputs, call.fields))


def _arranged(
    inputs: Inputs, held: Mapping[str, Held], fields: Mapping[str, Field], has_lazy: bool
) -> tuple[Inputs, Labeller]:
    """The inputs, once their labels are seen to agree, and the function that labels the results."""
    labels = {name: h.labels for name, h in held.items() if h.labels is not None}
    if any(hasattr(found, "dims") for found in labels.values()):
        with no_fork():
            from pyspa_wasm._containers.xarray_datasets import arrange
        return arrange(inputs, fields)

    indexes = {name: found for name, found in labels.items() if not hasattr(found, "dask")}
    if not indexes:
        return inputs, Fields
    with no_fork():
        from pyspa_wasm._containers import pandas_frames
    index = pandas_frames.shared_index(indexes)
    if has_lazy:
        return inputs, Fields
    pandas_frames.check_rows(inputs, index)
    times = next(iter(inputs.values()))
    zone = single_zone(inputs["timezone"]) or getattr(times, "zone", None)
    return inputs, partial(pandas_frames.frame, index=index, zone=zone)


def _computed(call: Call, inputs: Inputs, label: Labeller) -> Any:
    arrays = call.compute(call.fields, call.threads, inputs)
    # A result without axes becomes a scalar, as in NumPy's own functions.
    return label({name: values if values.ndim else values[()] for name, values in arrays.items()})


def _settled(step: Settling, inputs: Inputs) -> Inputs:
    taken = {name: inputs[name] for name in step.takes}
    if any(map(is_lazy, taken.values())):
        with no_fork():
            from pyspa_wasm._containers.dask_arrays import settle_lazily
        settled = settle_lazily(step.compute, taken, step.gives)
    else:
        settled = step.compute(taken)
    others = {name: value for name, value in inputs.items() if name not in taken}
    return (
        {n: Held(values, clock="utc") for n, values in settled.items()}
        | {"timezone": None}
        | others
    )
