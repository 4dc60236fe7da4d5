"""Units as people write them, and their conversion to those of OPTIONS."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple
from unicodedata import normalize

from pyspa_wasm._inputs.faults import Argument, warn
from pyspa_wasm._inputs.options import OPTIONS


class Unit(NamedTuple):
    scale: float = 1.0
    divisor: float = 1.0  # apart from the scale, so that 101325 Pa is exactly 1013.25 mbar
    zero: float = 0.0

    def convert(self, values: Any) -> Any:
        return (values - self.zero) * self.scale / self.divisor


OURS = Unit()  # stated, and in need of no conversion
RADIANS = Unit(180, math.pi)


def _named(names: str, *conversion: float) -> dict[str, Unit]:
    return dict.fromkeys(names.split(), Unit(*conversion))


# Keyed as `unit_key` spells them.
_BY_DIMENSION = {
    "degrees": _named("deg arcdeg angulardeg decimaldeg") | _named("rad radian", *RADIANS),
    "metres": _named("m metre meter masl gpm")
    | _named("ft foot feet", 0.3048)
    | _named("km kilometre kilometer", 1000)
    | _named("cm centimetre centimeter", 1, 100)
    | _named("mm millimetre millimeter", 1, 1000),
    "mbar": _named("mbar mb hpa millibar hectopascal")
    | _named("pa pascal nm2", 1, 100)
    | _named("kpa kilopascal", 10)
    | _named("bar", 1000)
    | _named("atm atmosphere", 1013.25)
    | _named("psi", 68.94757)
    | _named("inhg", 33.86389)
    | _named("mmhg torr", 1.333224),
    "Celsius": _named("c celsius centigrade")
    | _named("f fahrenheit", 5, 9, 32)
    | _named("k kelvin", 1, 1, 273.15),
    "seconds": _named("s sec second") | _named("ms millisecond", 1, 1000) | _named("min", 60),
    "hours": _named("h hr hour") | _named("min minute", 1, 60) | _named("s sec second", 1, 3600),
    "W/m2": _named("wm2") | _named("kwm2", 1000),
    "others": _named("m2s2 jkg ms1 kgm2 percent"),
}
_BY_NAME = {
    "latitude": _named("dd dms decimal wgs84 n north") | _named("s south", -1),
    "longitude": _named("dd dms decimal wgs84 e east") | _named("w west", -1),
}
_LOOKS_CONVERTED = {
    ("Celsius", _BY_DIMENSION["Celsius"]["k"]): (-100, 100),
    ("mbar", _BY_DIMENSION["mbar"]["pa"]): (300, 1100),
}
_KNOWN = {key for units in (*_BY_DIMENSION.values(), *_BY_NAME.values()) for key in units}


def plain_signs(text: str) -> str:
    """With signs such as the one-letter "℉", and "²", taken apart into "°F" and "2"."""
    return text if text.isascii() else normalize("NFKC", re.sub("[º˚]", "°", text))


def unit_key(text: str) -> str:
    """ "degrees_K" and "°K" are "k", and "Pascals" is "pascal"."""
    spelt = re.sub("deg(rees?|s)?|°", "deg", plain_signs(text).casefold())
    key = re.sub(r"[\W_]", "", spelt.replace("%", "percent"))
    key = key.removeprefix("deg") or key
    return key if key in _KNOWN else key.removesuffix("s")


def units_of(name: str) -> dict[str, Unit]:
    return _BY_DIMENSION[OPTIONS[name].unit] | _BY_NAME.get(name, {})


def conversion_remark(name: str, unit: Unit | None) -> str:
    """For a value out of range. pandas and xarray keep `units` through arithmetic."""
    units = units_of(name if name in OPTIONS else "azimuth") if unit not in (None, OURS) else {}
    word = max((key for key in units if units[key] == unit), key=len, default="")
    return word and (
        f" It was converted from its stated unit, {word}. If that is out of date, correct or drop "
        "its `units` attribute."
    )


def wrong_dimension(name: str, unit: object) -> ValueError:
    hint = " For a geopotential, divide by 9.80665." if name == "elevation" else ""
    message = f"{name} is in {unit}, which cannot be converted to {OPTIONS[name].unit}.{hint}"
    return Argument(name).blame(unit, ValueError(f"{message} If that unit is wrong, drop it."))


def _doubt_old_unit(name: str, text: object, unit: Unit, values: Any) -> None:
    """xarray keeps `units` through arithmetic, so t2m - 273.15 still says K."""
    low, high = _LOOKS_CONVERTED.get((OPTIONS[name].unit, unit), (0, 0))
    if low < high and hasattr(values, "flat") and values.dtype.kind in "fiu":
        sample = [v for v in values.flat[:: values.size // 100 + 1].tolist() if v == v]
        if sample and low < min(sample) <= max(sample) < high:
            warn(
                f"{name} has the unit {text!r} and is converted from it, but looks like "
                f"{OPTIONS[name].unit} already. If so, correct or drop its `units` attribute."
            )


def stated_unit(name: str, text: object, values: Any = None) -> Unit | None:
    """The conversion from a unit that a value states. None if it states none."""
    key = unit_key(str(text))
    if text is None or name not in OPTIONS or key in ("", "1"):
        return None
    units = units_of(name)
    if key in units:
        _doubt_old_unit(name, text, units[key], values)
        return units[key]
    # Any angle may be counted towards east or north, but a latitude is no longitude.
    if key in ("east", "north") and OPTIONS[name].unit == "degrees" and name not in _BY_NAME:
        return None
    if key in _KNOWN:
        raise wrong_dimension(name, text)
    warn(f"{name} has the unit {text!r}, which is not known. It is read as {OPTIONS[name].unit}.")
    return None
