"""What the unwrap step hands to the read step."""

from __future__ import annotations

import datetime as dt
from typing import Any, Literal, NamedTuple

from pyspa_wasm._inputs.numeric.units import Unit


class Held(NamedTuple):
    """Plain values, and what their container knew about them."""

    values: Any
    unit: Unit | None = None
    # Bare datetime64 is UTC unless a zone is given. A column of timestamps knows which it is.
    # An interval is on the wall clock if it counts calendar days.
    clock: Literal["utc", "wall"] | None = None
    zone: dt.tzinfo | None = None  # in which its owner shows those instants
    labels: Any = None  # a pandas index, or a DataArray
    ends: Any = None  # where the values are the starts of intervals


def as_held(value: object) -> Held:
    return value if isinstance(value, Held) else Held(value)


def utc_values(times: object) -> Any:
    """The values of times that come with no `timezone`, unless they are on a wall clock."""
    if not isinstance(times, Held):
        return times
    return times.values if times.clock != "wall" and times.ends is None else None
