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
# What stands between a date and its time of day. Before six digits, nothing need.
_BETWEEN = r"(?: [T_:] | ,?\s+(?:at\s)? | (?=0{6}(?!0)) )"
# Such as "16:00:00.5+02:00", "4:00 p.m. UTC", "16.00 Uhr" or "160000".
_CLOCK = r"""
    (?P<hour>00?(?=[^0]|$)|00)
    (?: (?P<colon>[:h]|\.(?=00(?!0))|) (?P<minute>00)
        (?: (?P=colon)(?P<second>00) (?:[.,](?P<fraction>0{1,6})0*)? )? )?
    (?: \s*(?P<half>[ap])\.?\s?m\.? | \s*Uhr )?
    \s* (?P<utc>Z|UTC|GMT|\(UTC\))?
    (?: \s?(?P<sign>[+-]) (?P<hours>00?(?=:|$)|00)
        (?: :?(?P<minutes>00) (?::?(?P<seconds>00))? )? )?"""
_PATTERNS = [re.compile(f"'?{_WEEKDAY}{d}(?:{_BETWEEN}{_CLOCK})?", re.I | re.X) for d in _DATES]
_CLOCK_ALONE = re.compile(_CLOCK, re.I | re.X)
_LONGEST = 80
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
    may_be_decimal: bool  # as 16.50 may, except with a date that is written with points too


def month_named(name: str) -> int | None:
    names = (pair for names in _MONTH_NAMES for pair in enumerate(names.split(), 1))
    months = {month for month, full in names if full.startswith(name.casefold())}
    return months.pop() if len(months) == 1 and len(name) >= 3 else None


def _layout_of(match: re.Match[str]) -> Layout:
    parts = match.groupdict("")
    return Layout(
        {name: match.span(name) for name in _NUMBERS.split() if parts.get(name)},
        month_named(parts.get("name", "")),
        parts.get("era") == "-",
        parts["half"].lower(),
        -1 if parts["sign"] == "-" else 1 if parts["sign"] or parts["utc"] else None,
        parts.get("first") == parts.get("last") == "00" and parts["gap"] != ".",
        parts["colon"] == "." and not parts["second"] and parts.get("gap") != ".",
    )


@lru_cache(maxsize=1024)
def find_layout(shape: str) -> Layout | None:
    """Of a date, with or without a time of day."""
    matches = (pattern.fullmatch(shape) for pattern in _PATTERNS if len(shape) <= _LONGEST)
    match = next(filter(None, matches), None)
    if match is None:
        return None
    layout = _layout_of(match)
    is_no_month = "name" in match.groupdict() and layout.month is None
    return None if layout.may_be_decimal or is_no_month else layout


def find_clock_layout(shape: str) -> Layout | None:
    match = _CLOCK_ALONE.fullmatch(shape) if len(shape) <= _LONGEST else None
    return match and _layout_of(match)


def with_century(year: Any) -> Any:
    """For a year of two digits, or an array of them: 1969 to 2068, as POSIX has it."""
    return year + 1900 + 100 * (year < 69)
