"""Where the parts of a written time stand.

A layout is found from a cell's shape, which is its text with each digit made 0. A column has few
shapes, so its cells can be read together.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_DATES = (
    # 2025-06-21, or -0500/6/21
    r"(?P<era>[+-])?(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?)",
    # 20250621, or a camera's 2025:06:21
    r"(?P<year>0000)(?P<mark>:?)(?P<month>00)(?P=mark)(?P<day>00)",
    # 2025-172
    r"(?P<year>0000)-(?P<ordinal>000)(?!0)",
    # 21.06.2025 or 6/21/25, whose order the reader settles
    r"(?P<first>00?)(?P<gap>[-/.])\s?(?P<middle>00?)(?P=gap)\s?(?P<last>0000|00)(?!0)",
    # 21st June 2025, or 21-Jun-25
    rf"{_DAY}[-/\s]?{_NAME},?[-/\s]?(?P<year>0000|00)(?!0)",
    # June 21, 2025
    rf"{_NAME}[-/\s]{_DAY}(?:,\s?|[-/\s])(?P<year>0000)(?!0)",
    # 2025-Jun-21
    rf"(?P<year>0000)[-/\s]{_NAME}[-/\s](?P<day>00?)",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
# What may follow a date, such as "T16:00:00.5+02:00", ", 4:00 p.m. UTC", " 16.00 Uhr" or "160000".
_CLOCK = r"""
    (?: (?: [T_:] | ,?\s+(?:at\s)? | (?=0{6}(?!0)) )
        (?P<hour>00?(?=[^0]|$)|00)
        (?: (?P<colon>[:h]|\.(?=00(?!0))|) (?P<minute>00)
            (?: (?P=colon)(?P<second>00) (?:[.,](?P<fraction>0{1,6})0*)? )? )?
        (?: \s*(?P<half>[ap])\.?\s?m\.? | \s*Uhr )?
        \s* (?P<utc>Z|UTC|GMT|\(UTC\))?
        (?: \s?(?P<sign>[+-]) (?P<hours>00?(?=:|$)|00)
            (?: :?(?P<minutes>00) (?::?(?P<seconds>00))? )? )?
    )?"""
_PATTERNS = [re.compile(f"'?{_WEEKDAY}{date}{_CLOCK}", re.I | re.X) for date in _DATES]
_NUMBERS = (
    "year month day ordinal first middle last hour minute second fraction hours minutes seconds"
)

TO_SHAPE = str.maketrans("123456789\u2212", "000000000-")


class Layout(NamedTuple):
    spans: dict[str, tuple[int, int]]  # of each number that is there
    month: int | None  # if it is written as a name
    is_before_year_0: bool
    half: str  # "a", "p", or empty on a 24-hour clock
    zone_sign: int | None  # None for a wall-clock time
    may_start_with_year: bool  # as 25/06/21 may


def _month(name: str) -> int | None:
    names = (pair for names in _MONTH_NAMES for pair in enumerate(names.split(), 1))
    months = {month for month, full in names if full.startswith(name.casefold())}
    return months.pop() if len(months) == 1 else None


@lru_cache(maxsize=1024)
def find_layout(shape: str) -> Layout | None:
    if len(shape) > 80:
        return None
    match = next(filter(None, (pattern.fullmatch(shape) for pattern in _PATTERNS)), None)
    if match is None:
        return None
    parts = match.groupdict("")
    month = _month(parts["name"]) if "name" in parts else None
    # 16.50 may be a decimal hour, except after a date that is written with points too.
    is_decimal = parts["colon"] == "." and not parts["second"] and parts.get("gap") != "."
    if is_decimal or ("name" in parts and month is None):
        return None
    return Layout(
        {name: match.span(name) for name in _NUMBERS.split() if parts.get(name)},
        month,
        parts.get("era") == "-",
        parts["half"].lower(),
        -1 if parts["sign"] == "-" else 1 if parts["sign"] or parts["utc"] else None,
        parts.get("first") == parts.get("last") == "00" and parts["gap"] != ".",
    )


def with_century(year: Any) -> Any:
    """For a year of two digits, or an array of them: 1969 to 2068, as POSIX has it."""
    return year + 1900 + 100 * (year < 69)
