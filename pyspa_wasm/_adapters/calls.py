"""The two array calls, described alike so that each adapter is written once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyspa_wasm._calls.event_arrays import EVENT_TYPES, compute_events
from pyspa_wasm._calls.positions import compute_positions
from pyspa_wasm._inputs.columns import Array

# "times", "timezone", the coordinates and the numeric options.
Inputs = dict[str, Any]


@dataclass(frozen=True)
class Call:
    """Plain data, so that it can travel to a Dask worker."""

    fields: tuple[str, ...] | None  # None for the events
    threads: int | None

    @property
    def is_events(self) -> bool:
        return self.fields is None

    @property
    def types(self) -> Mapping[str, str]:
        return EVENT_TYPES if self.fields is None else dict.fromkeys(self.fields, "f8")

    def compute(self, inputs: Inputs) -> dict[str, Array]:
        numbers = dict(inputs)
        times, timezone = numbers.pop("times"), numbers.pop("timezone")
        if self.fields is None:
            return compute_events(times, timezone, numbers, self.threads)
        return compute_positions(times, timezone, numbers, self.fields, self.threads)


def is_from(value: object, library: str) -> bool:
    """Whether a value is an array of that library, which need not be imported to ask."""
    kinds = type(value).__mro__
    is_array = hasattr(value, "__len__") or hasattr(value, "dims")
    return is_array and any(kind.__module__.partition(".")[0] == library for kind in kinds)
