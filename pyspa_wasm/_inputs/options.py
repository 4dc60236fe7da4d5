"""Coordinates and numeric options, as columns."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from pyspa_wasm._inputs.clocks import curve, is_auto
from pyspa_wasm._inputs.columns import Array, Column, derived_column, number_column
from pyspa_wasm._inputs.time_arrays import Times
from pyspa_wasm._runtime.abi import NO_TIME


def clock_values(name: str, unix_seconds: Array) -> Array:
    values: Array = curve(name).over(np.where(unix_seconds == NO_TIME, np.nan, unix_seconds))
    return values


def option_columns(times: Times, numbers: Mapping[str, object]) -> dict[str, Column]:
    def column(name: str, values: object) -> Column:
        if not is_auto(name, values):
            return number_column(name, values)
        curve(name)  # a missing extra is reported now, and on this thread
        return derived_column(lambda seconds: clock_values(name, seconds), times.unix_seconds())

    return {name: column(name, values) for name, values in numbers.items()}
