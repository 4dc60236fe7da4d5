"""The units that a heading or a flag may give."""

from __future__ import annotations

import re

from pyspa_wasm._files.stops import Stop, in_unit
from pyspa_wasm._inputs import units

UNITS = {
    name: units.units_of(name)
    for name in ("latitude", "longitude", "elevation", "pressure", "temperature")
}
FLAG_UNITS = {
    "elevation": ("m", "ft"),
    "pressure": ("mbar", "hPa", "Pa", "kPa", "inHg", "mmHg"),
    "temperature": ("C", "F", "K"),
}


def unit_key(text: str) -> str:
    """A unit as UNITS spells it. Plain degrees give an empty key."""
    key = units.unit_key(text)
    return "" if key == "deg" else key


def unit_of(name: str, column: str, stated: str, flag: str | None) -> str | None:
    """A key of UNITS, from the flag or else from the column's heading."""
    key = unit_key(flag or stated)
    # A sign alone, such as the ' of feet, leaves no key.
    is_a_sign = not flag and re.fullmatch(r"[^\w°º˚\s?-]+", stated)
    if (is_a_sign or (key and key not in UNITS[name])) and name in FLAG_UNITS:
        raise Stop(
            f"The unit of the column {column!r} is not known. Give it with --{name}-unit, "
            f'or leave the column out with --{name}-column "".',
            *(in_unit(name, unit) for unit in FLAG_UNITS[name]),
        )
    return key if key in UNITS[name] else None
