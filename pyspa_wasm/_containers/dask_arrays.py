"""Dask's arrays and Series, which stay lazy."""

from __future__ import annotations

from typing import Any

import dask.array as da

from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.unwrapped import Unwrap, Unwrapped


def _plain_part(part: Any, name: str, inner: Unwrap) -> Any:
    return inner(name, part).values


def unwrap(name: str, value: Any, inner: Unwrap) -> Any:
    if isinstance(value, da.Array):
        return Unwrapped(value)
    if not hasattr(value, "map_partitions"):
        return value
    example = inner(name, value._meta)
    if example.ends is not None:
        raise Argument(name).wrong_type(
            value, "times when it is lazy, with an interval and a label"
        )
    values = value.map_partitions(_plain_part, name, inner, meta=example.values)
    return example._replace(values=values, labels=value)
