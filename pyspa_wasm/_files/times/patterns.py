"""A --time-format in the codes of strptime."""

from __future__ import annotations

import datetime as dt
import re
from functools import lru_cache

from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.stops import YEAR, Stop


@lru_cache(maxsize=8)
def whole_pattern(pattern: str, year: int | None) -> tuple[str, str]:
    """A pattern that leaves no part to a default, and the text to put before each cell."""
    codes = set(re.findall("%(.)", pattern))
    lacking = [
        part
        for part, is_there in [
            ("month (%m)", codes & set("mbBjcxUWV")),
            ("day (%d)", codes & set("djcxwuaA")),
            ("hour (%H)", codes & set("HIcX") or not codes & set("MSp")),
            ("AM or PM (%p, with %I)", ("I" in codes) == ("p" in codes)),
            ("year. Add %Y, or pass --year", has_year(pattern) or year is not None),
        ]
        if not is_there
    ]
    if lacking:
        ways = [YEAR] if lacking[0].startswith("year") else []
        raise Stop(f"--time-format {pattern!r} has no {' and no '.join(lacking)}.", *ways)
    return (pattern, "") if has_year(pattern) else (f"%Y {pattern}", f"{year:04} ")


def read_by_pattern(pattern: str, year: int | None, cell: str) -> dt.datetime | None:
    """None if the cell does not fit."""
    pattern, prefix = whole_pattern(pattern, year)
    if packed := re.search(" (%H%M(%S)?)$", pattern):  # strptime would read 10 as 1:00
        cell = re.sub(r"(?<= )\d+$", lambda digits: digits[0].zfill(len(packed[1])), cell)
    try:
        return dt.datetime.strptime(prefix + cell, pattern)
    except (ValueError, re.error):
        return None


def has_hour(time_format: str | None) -> bool:
    return bool(re.search("%[HIcX]", time_format or ""))


def has_year(time_format: str | None) -> bool:
    return bool(re.search("%[YyGcx]", time_format or ""))


def is_date_pattern(time_format: str | None) -> bool:
    return "%" in (time_format or "") and not has_hour(time_format)


def fits_pattern(hints: Hints, cell: str) -> bool:
    pattern = hints.time_format or ""
    return "%" in pattern and read_by_pattern(pattern, hints.year, cell) is not None
