"""Lengths of time as text."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache
from typing import Any

_SECOND_US = 10**6
_UNIT_US: dict[str, Any] = {
    name: length
    for names, length in [
        ("ns nanosecond nanoseconds", Fraction(1, 1000)),
        ("us \u00b5s \u03bcs microsecond microseconds", 1),
        ("ms millisecond milliseconds", 1000),
        ("s sec secs second seconds", _SECOND_US),
        ("m min mins minute minutes", 60 * _SECOND_US),
        ("h hr hrs hour hours", 3600 * _SECOND_US),
        ("d day days", 86400 * _SECOND_US),
        ("w week weeks", 7 * 86400 * _SECOND_US),
    ]
    for name in names.split()
}
_BARE_UNITS = ("h", "H", "d", "D", "min", "s", "ms", "us")  # as pandas writes a frequency of one
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_PART = rf"({_NUMBER})\s*([A-Za-z\u00b5\u03bc]+)\s*"  # such as "1.5 h"
_ISO = rf"(?i)P((?:{_NUMBER}[WD])*)(?:T((?:{_NUMBER}[HMS])+))?"  # such as "P1DT2H"


@lru_cache(maxsize=256)
def read_duration(text: str) -> tuple[Fraction, bool] | None:
    """Microseconds in "10min", "1h30min" or "PT15M", and whether it counts in days or weeks."""
    text = text.strip()
    sign, text = -1 if text[:1] == "-" else 1, text[1:] if text[:1] in ("+", "-") else text
    if iso := re.fullmatch(_ISO, text):
        text = "".join(iso.groups("")).lower()
    elif text in _BARE_UNITS:
        text = f"1{text}"
    parts = re.findall(_PART, text) if re.fullmatch(f"(?:{_PART})+", text) else []
    # To pandas, M and MS are months.
    if not parts or any(unit.lower() not in _UNIT_US or unit in ("M", "MS") for _, unit in parts):
        return None
    length = sum(Fraction(number) * _UNIT_US[unit.lower()] for number, unit in parts)
    return sign * Fraction(length), all(unit[0] in "dDwW" for _, unit in parts)


def clock_text(seconds: int) -> str:
    """As in "06:30:00". The hours may pass 24."""
    minutes, second = divmod(abs(seconds), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"


def offset_text(offset_us: int) -> str:
    """As in "+05:30". Seconds are written only if there are any."""
    sign = "-" if offset_us < 0 else "+"
    return sign + clock_text(abs(offset_us) // _SECOND_US).removesuffix(":00")
