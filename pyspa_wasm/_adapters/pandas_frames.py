"""pandas in, a DataFrame out."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from pyspa_wasm._adapters.calls import Call, Inputs
from pyspa_wasm._adapters.time_columns import with_numpy_times
from pyspa_wasm._inputs.time_arrays import is_zone_array
from pyspa_wasm._inputs.zones import read_zone


def _same_labels(first: Any, second: Any) -> bool:
    if getattr(first, "tz", None) is not None and getattr(second, "tz", None) is not None:
        second = second.tz_convert(first.tz)
    return bool(first.equals(second))


def has_index(inputs: Inputs) -> bool:
    is_series = (isinstance(values, pd.Series) for values in inputs.values())
    return isinstance(inputs["times"], pd.Index) or any(is_series)


def _shared_index(inputs: Inputs) -> Any:
    indexes = {name: v.index for name, v in inputs.items() if isinstance(v, pd.Series)}
    if isinstance(inputs["times"], pd.Index):
        indexes = {"times": inputs["times"], **indexes}
    (owner, index), *others = indexes.items()
    for name, other in others:
        if not _same_labels(index, other):
            raise ValueError(
                f"{name} is a Series whose index differs from that of {owner}. Align it with "
                ".reindex(), or pass .to_numpy() to match rows by position."
            )
    return index


def _plain_numbers(values: Any) -> Any:
    if not isinstance(values, pd.Series | pd.Index):
        return values
    if isinstance(values.dtype, np.dtype) and values.dtype.kind != "O":
        return values.to_numpy()
    return values.to_numpy(dtype=float if values.dtype.kind in "fiu" else object, na_value=np.nan)


def _in_zone(utc_times: Any, zone: Any) -> Any:
    return pd.DatetimeIndex(utc_times).tz_localize("UTC").tz_convert(zone).array


def compute_frame(call: Call, inputs: Inputs) -> Any:
    index, timezone = _shared_index(inputs), inputs["timezone"]
    plain = with_numpy_times(call, inputs)
    plain = {name: v if name == "times" else _plain_numbers(v) for name, v in plain.items()}
    for name, values in plain.items():
        if np.shape(values) not in ((), (1,), (len(index),)):
            raise ValueError(
                f"{name} has shape {np.shape(values)}, and the index has {len(index)} rows. A "
                "DataFrame has one row for each: for many sites at once, use NumPy or xarray."
            )
    columns: dict[str, Any] = call.compute(plain)
    if call.is_events:
        zone = "UTC" if is_zone_array(timezone) else read_zone(timezone)
        columns |= {n: _in_zone(v, zone) for n, v in columns.items() if v.dtype.kind == "M"}
    return pd.DataFrame(columns, index=index, copy=False)
