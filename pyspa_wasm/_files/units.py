"""The units in which files give their numbers."""

from __future__ import annotations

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
