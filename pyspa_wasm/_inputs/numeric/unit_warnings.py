"""Warnings for plain numbers that are in range, but look as if they had another unit."""

from __future__ import annotations

import math
from typing import Any

from pyspa_wasm._inputs.faults import warn
from pyspa_wasm._inputs.numeric.numbers import PLAIN_NUMBERS
from pyspa_wasm._inputs.unwrapped import Unwrapped

# No air on earth is this hot in Celsius, and none is colder in kelvin.
HOTTEST_CELSIUS = 150
# Air this thin lies over 15 km up. In kPa, bar, psi or inHg, any pressure on the ground is less.
THINNEST_MBAR = 120
_ABOVE_THE_GROUND_METRES = 9000
_SAMPLES = 16


def sample(value: Any) -> list[Any]:
    """A few of the numbers, spread over the input. None from one that is lazy or has a unit."""
    if type(value) is Unwrapped:
        value = None if value.unit else value.values
    if isinstance(value, list | tuple):
        return [number for part in value[:: len(value) // _SAMPLES + 1] for number in sample(part)]
    if isinstance(value, float | int):
        return [value] if value == value else []
    if not hasattr(value, "flat") or value.dtype.kind not in "fiu":
        return []
    some = value.flat[:: value.size // _SAMPLES + 1].tolist()
    return [number for number in some if number is not None and number == number]


def doubt_air(pressure: Any, temperature: Any, elevation: Any) -> None:
    are_single = type(pressure) in PLAIN_NUMBERS and type(temperature) in PLAIN_NUMBERS
    if are_single and temperature < HOTTEST_CELSIUS and pressure > THINNEST_MBAR:
        return
    if min(sample(temperature), default=0) > HOTTEST_CELSIUS:
        warn("temperature is read as Celsius, but looks like kelvin. If so, subtract 273.15.")
    is_thin = 0 < max(sample(pressure), default=0) < THINNEST_MBAR
    if is_thin and max(sample(elevation), default=math.inf) < _ABOVE_THE_GROUND_METRES:
        warn(
            "pressure is far too low for that elevation. Is it in another unit? It must be in "
            "mbar, or in Pa for the functions that stand in for pvlib's."
        )
