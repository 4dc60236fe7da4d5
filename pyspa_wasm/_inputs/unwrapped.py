"""What the unwrap step hands to the read step."""

from __future__ import annotations

import datetime as dt
import sys
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from pyspa_wasm._inputs.units import Unit, stated_unit

Unwrap = Callable[[str, Any], Any]  # takes an argument's name and value


class Unwrapped(NamedTuple):
    """Plain values, and what their container knew about them."""

    values: Any
    unit: Unit | None = None
    # Bare datetime64 is UTC unless a zone is given. A column of timestamps knows which it is.
    # An interval is on the wall clock if it counts calendar days.
    clock: Literal["utc", "wall"] | None = None
    zone: dt.tzinfo | None = None  # in which its owner shows those instants
    labels: Any = None  # a pandas index, or a DataArray
    ends: Any = None  # where the values are the starts of intervals
    own_axes: int = 0  # so many last axes lie within a row, as a skyline's points do


def as_unwrapped(value: object) -> Unwrapped:
    return value if isinstance(value, Unwrapped) else Unwrapped(value)


def is_lazy(value: object) -> bool:
    """Whether it holds a Dask array."""
    return type(value) is Unwrapped and hasattr(value.values, "__dask_graph__")


def is_expression(values: object) -> bool:
    return "polars" in sys.modules and isinstance(values, sys.modules["polars"].Expr)


def within_container(name: str, inner: object, unit: object, labels: Any) -> Unwrapped:
    """The unwrapped content of a container. If that had a unit of its own, it has the say."""
    held = as_unwrapped(inner)
    if held.unit is None:
        held = held._replace(unit=stated_unit(name, unit, held.values))
    return held._replace(labels=labels)


def utc_values(times: object) -> Any:
    """The values of times that come with no `timezone`, unless they are on a wall clock."""
    if not isinstance(times, Unwrapped):
        return times
    return times.values if times.clock != "wall" and times.ends is None else None
