"""Containers of libraries that we do not know, such as h5py and netCDF4.

NumPy would take their values and drop the rest. So a zone, unit or mask that one shows is read
where its meaning is certain, and refused where it is not.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from pyspa_wasm._containers.attributes import check_meaning, fill_values, text_of
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.units import stated_unit
from pyspa_wasm._inputs.unwrapped import Unwrap, Unwrapped, within_container

_NAMES_OF_A_ZONE = ("tz", "tzinfo", "time_zone", "timezone")


def _member(owner: object, name: str) -> Any:
    """None for a method, such as a table's `mask()`."""
    found = getattr(owner, name, None)
    return None if callable(found) else found


def _refusal(name: str, value: object, what: str, way: str) -> TypeError:
    kind = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}"
    message = f"{name} is a {kind} with {what} that cannot be read from it. Convert it to {way}."
    return Argument(name).blame(value, TypeError(message))


def _shows_zone(value: object) -> bool:
    owners = value, _member(value, "dtype"), _member(value, "type")
    return any(_member(owner, name) for owner in owners for name in _NAMES_OF_A_ZONE)


def _as_arrow(value: Any) -> Any:
    arrow = require("pyarrow", "parquet")
    is_one_array = hasattr(value, "__arrow_c_array__")
    column = arrow.array(value) if is_one_array else arrow.chunked_array(value)
    is_table = arrow.types.is_struct(column.type)
    return arrow.table(value) if is_table else column


def _attributes(value: object) -> Mapping[Any, Any]:
    own = {key: _member(value, key) for key in ("unit", "units", "standard_name", "long_name")}
    attrs = _member(value, "attrs")
    listed = dict(attrs) if isinstance(attrs, Mapping) else {}
    return listed | {key: text for key, text in own.items() if text is not None}


def unwrap(name: str, value: Any, inner: Unwrap) -> Any:
    if hasattr(value, "to_native"):  # narwhals
        return inner(name, value.to_native())
    attributes = _attributes(value)
    unit = text_of(attributes, "units") or text_of(attributes, "unit")
    speaks_arrow = hasattr(value, "__arrow_c_array__") or hasattr(value, "__arrow_c_stream__")
    if speaks_arrow and find_spec("pyarrow"):
        return within_container(name, inner(name, _as_arrow(value)), unit, None)
    if isinstance(value, Sequence) and not hasattr(value, "__array__") and not _shows_zone(value):
        return within_container(name, inner(name, list(value)), unit, None)

    values = np.asanyarray(value)
    if values.dtype.kind == "M" and (speaks_arrow or _shows_zone(value)):
        raise _refusal(name, value, "a time zone", "pandas, Polars or Arrow times")
    if values.dtype.kind == "O" and values.ndim == 0:
        return value  # no array at all: the read step says what is wanted
    is_masked = isinstance(values, np.ma.MaskedArray)
    shows_gaps = np.any(_member(value, "mask")) or _member(value, "null_count")
    if shows_gaps and not is_masked:
        raise _refusal(name, value, "a mask", "a numpy.ma array, or put NaN in its gaps")
    values = values if is_masked else values.view(np.ndarray)
    check_meaning(name, attributes, values.ndim)
    if fills := fill_values(name, attributes, values.dtype):
        values = np.ma.masked_where(np.isin(values, fills), values)
    return Unwrapped(values, stated_unit(name, unit, values))
