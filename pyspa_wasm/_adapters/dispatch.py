"""Picks the adapter by the types of the inputs."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyspa_wasm._adapters.calls import Call, Inputs, is_from
from pyspa_wasm._adapters.time_columns import with_numpy_times
from pyspa_wasm._calls.fields import Fields
from pyspa_wasm._forks import no_fork

_PLAIN = {float, int, str, type(None), np.ndarray}


def _any_from(inputs: Inputs, library: str) -> bool:
    return any(type(v) not in _PLAIN and is_from(v, library) for v in inputs.values())


def _compute_arrays(call: Call, inputs: Inputs) -> dict[str, Any]:
    if _any_from(inputs, "dask"):
        with no_fork():
            from pyspa_wasm._adapters.dask_arrays import compute_lazily

        return compute_lazily(call, inputs)
    # A result without axes becomes a scalar, as in NumPy's own functions.
    return {name: v if v.ndim else v[()] for name, v in call.compute(inputs).items()}


def dispatch(call: Call, inputs: Inputs) -> Any:
    if _any_from(inputs, "xarray"):
        with no_fork():
            from pyspa_wasm._adapters.xarray_datasets import compute_dataset

        return compute_dataset(call, inputs, _compute_arrays)
    if _any_from(inputs, "pandas") and not _any_from(inputs, "dask"):
        with no_fork():
            from pyspa_wasm._adapters.pandas_frames import compute_frame, has_index

        if has_index(inputs):
            return compute_frame(call, inputs)
    return Fields(_compute_arrays(call, with_numpy_times(call, inputs)))
