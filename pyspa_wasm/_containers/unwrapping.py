"""The unwrap step. Each library has a module, imported when its first value is met.

Containers nest, as Dask does within xarray. So each module is handed `unwrap` for what it holds.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.numeric.numbers import PLAIN_NUMBERS
from pyspa_wasm._inputs.unwrapped import Unwrap, Unwrapped

_LIBRARIES = ("pandas", "xarray", "dask", "dask_expr", "pyarrow", "polars", "pint", "astropy")
# Any of these may mean more than a number or a time. Looking for them needs no NumPy.
_SIGNS_OF_A_CONTAINER = (
    "__array__",
    "__len__",
    "__arrow_c_array__",
    "__arrow_c_stream__",
    "units",
    "unit",
)


@lru_cache(maxsize=256)
def _library_of(kind: Any) -> str | None:
    roots = [base.__module__.partition(".")[0] for base in kind.__mro__]
    if roots[0] in ("builtins", "numpy", "pyspa_wasm") or {"datetime", "cftime"} & set(roots):
        return ""
    return next((root for root in roots if root in _LIBRARIES), None)


# The library whose container a type is. "" for a plain value, and None for a stranger.
library_of: Callable[[type], str | None] = _library_of


@cache
def _unwrapper(library: str | None) -> Callable[[str, Any, Unwrap], Any]:
    with no_fork():
        if library == "pandas":
            from pyspa_wasm._containers.pandas_frames import unwrap
        elif library == "xarray":
            from pyspa_wasm._containers.xarray_datasets import unwrap
        elif library in ("dask", "dask_expr"):
            from pyspa_wasm._containers.dask_arrays import unwrap
        elif library in ("pyarrow", "polars"):
            from pyspa_wasm._containers.arrow_columns import unwrap
        elif library in ("pint", "astropy"):
            from pyspa_wasm._containers.quantities import unwrap
        else:
            from pyspa_wasm._containers.unknown_libraries import unwrap
    return unwrap


def _is_plain_item(kind: type) -> bool:
    return library_of(kind) == "" and kind not in (list, tuple) and not hasattr(kind, "mask")


def _unwrap_items(name: str, items: Any) -> Any:
    """NumPy would strip the unit, zone or mask from each item of a list."""
    if all(map(_is_plain_item, set(map(type, items)) - PLAIN_NUMBERS)):
        return items
    parts = [unwrap(name, item) for item in items]
    if not any(isinstance(part, Unwrapped) or hasattr(part, "mask") for part in parts):
        return items if all(map(operator.is_, parts, items)) else parts
    with no_fork():
        from pyspa_wasm._containers.stacking import stack
    return stack(name, parts, axis=0)


def unwrap(name: str, value: Any) -> Any:
    """A plain value as it is, and any other as `Unwrapped`."""
    library = library_of(type(value))
    if library:
        return _unwrapper(library)(name, value, unwrap)
    if isinstance(value, list | tuple) and not isinstance(value, Unwrapped):
        return _unwrap_items(name, value)
    if library == "" or isinstance(value, str):
        return value
    is_container = any(hasattr(value, sign) for sign in _SIGNS_OF_A_CONTAINER)
    return _unwrapper(None)(name, value, unwrap) if is_container else value
