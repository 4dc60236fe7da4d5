"""ISO 8601 times: the one pattern, and the parts of one text."""

from __future__ import annotations

import re
from functools import cache


@cache
def pattern() -> re.Pattern[str]:
    """Compiled when first needed, since that takes as long as 100 calls."""
    return re.compile(
        r"""(?ax) \s*
        (?P<year>\d{4}|[+-]\d{4,6}(?=-)) (?P<dash>-?) (?P<month>\d\d) (?P=dash) (?P<day>\d\d)
        (?: [Tt\ ] (?P<hour>\d\d)
            (?: :?(?P<minute>\d\d) (?: :?(?P<second>\d\d) (?:[.,](?P<fraction>\d+))? )? )?
            \ ? (?: (?P<utc>[Zz]|UTC)
                  | (?P<sign>[+-]) (?P<hours>\d\d)
                    (?: :?(?P<minutes>[0-5]\d) (?: :?(?P<seconds>[0-5]\d) )? )? )? )? \s*"""
    )


_TWO_DIGITS = {None: 0} | {f"{number:02}": number for number in range(100)}  # faster than int()


def read_parts(text: str) -> tuple[tuple[int, int, int, int, int, float], int | None, bool] | None:
    """Year to second, the seconds east of UTC, and whether it is a bare date. None if not ISO."""
    match = pattern().fullmatch(text)
    if match is None:
        return None
    year, _, month, day, hour, minute, second, fraction, utc, sign, hh, mm, ss = match.groups()
    two = _TWO_DIGITS
    seconds = float(f"{second}.{fraction[:9]}") if fraction else two[second]
    offset = 0 if utc else None
    if sign:
        offset = (two[hh] * 3600 + two[mm] * 60 + two[ss]) * (-1 if sign == "-" else 1)
    return (int(year), two[month], two[day], two[hour], two[minute], seconds), offset, not hour
