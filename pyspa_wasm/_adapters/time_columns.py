"""Timestamp columns of pandas, Polars and Arrow, which know whether they have a zone."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from pyspa_wasm._adapters.calls import Call, Inputs, is_from
from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.date_arrays import local_dates
from pyspa_wasm._inputs.time_arrays import fixed_shifts


def _arrow(column: Any) -> tuple[Any, bool]:
    if sys.modules["pyarrow"].types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    return np.asarray(column), getattr(column.type, "tz", None) is not None


def _pandas(column: Any) -> tuple[Any, bool]:
    pandas = sys.modules["pandas"]
    if isinstance(column.dtype, pandas.ArrowDtype):
        return _arrow(sys.modules["pyarrow"].array(pandas.Series(column).array))
    if isinstance(column.dtype, pandas.DatetimeTZDtype):
        return pandas.DatetimeIndex(column).tz_convert(None).to_numpy(), True
    if column.dtype.kind == "O":
        return pandas.Series(column).to_numpy(dtype=object, na_value=None), False
    return np.asarray(column), False


def _values(times: Any) -> tuple[Any, bool] | None:
    """The values for NumPy, and whether they are UTC."""
    if is_from(times, "pandas") and hasattr(times, "dtype"):
        return _pandas(times)
    if is_from(times, "pyarrow") and hasattr(times, "type"):
        return _arrow(times)
    if is_from(times, "polars") and hasattr(times, "dtype"):
        return times.to_numpy(), getattr(times.dtype, "time_zone", None) is not None
    return None


def with_numpy_times(call: Call, inputs: Inputs) -> Inputs:
    """The same request, with a timestamp column replaced by a datetime64 array."""
    found, timezone = _values(inputs["times"]), inputs["timezone"]
    if found is None:
        return inputs
    times, in_utc = found
    if in_utc and call.is_events:
        times = local_dates(times, timezone)
    elif in_utc and timezone is not None:
        fixed_shifts(timezone)  # it has no effect on an instant, but a wrong one is still an error
        timezone = None
    elif times.dtype.kind == "M" and not in_utc and timezone is None and not call.is_events:
        raise zones.missing_zone_error("The column of times")
    return inputs | {"times": times, "timezone": timezone}
