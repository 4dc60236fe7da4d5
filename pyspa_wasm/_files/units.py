"""The units in which files give their numbers."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple


class Unit(NamedTuple):
    scale: float = 1.0
    divisor: float = 1.0  # apart from the scale, so that 101325 Pa is exactly 1013.25 mbar
    zero: float = 0.0

    def convert(self, values: Any) -> Any:
        """To the library's degrees, metres, mbar or Celsius."""
        return (values - self.zero) * self.scale / self.divisor


def _named(names: str, *conversion: float) -> dict[str, Unit]:
    return dict.fromkeys(names.split(), Unit(*conversion))


_ANGLES = _named("dd dms decimal wgs84") | _named("rad radians", 180, math.pi)
UNITS = {
    "latitude": _ANGLES | _named("n north") | _named("s south", -1),
    "longitude": _ANGLES | _named("e east") | _named("w west", -1),
    "elevation": _named("m metres meters masl") | _named("ft feet", 0.3048) | _named("km", 1000),
    "pressure": _named("mbar mb hpa millibar")
    | _named("pa", 1, 100)
    | _named("kpa", 10)
    | _named("bar", 1000)
    | _named("inhg", 33.86389)
    | _named("mmhg", 1.333224),
    "temperature": _named("c celsius")
    | _named("f fahrenheit", 5, 9, 32)
    | _named("k kelvin", 1, 1, 273.15),
}
FLAG_UNITS = {
    "elevation": ("m", "ft"),
    "pressure": ("mbar", "hPa", "Pa", "kPa", "inHg", "mmHg"),
    "temperature": ("C", "F", "K"),
}


def unit_key(text: str) -> str:
    """A unit as UNITS spells it. Plain degrees give an empty key."""
    return re.sub(r"deg(rees?)?|[\W_º]", "", text.casefold())
