"""The date that a program wrote before a time of day, for want of a real one."""

from __future__ import annotations

import re
from contextlib import suppress

from pyspa_wasm._files.sources.blocks import CellError
from pyspa_wasm._files.times.reader import TimeReader
from pyspa_wasm._inputs.time_arrays.digits import DAY_US

# What stands before a time of day: "2000-01-01T" in "2000-01-01T10:00", or "Jan 1, 1970 ".
_LEADING_DATE = re.compile(r"[^:]{6,}?[ T](?=\d\d?:\d\d)")
# Day zero of Excel, of its Mac version or of Unix, as in "1899-12-30 ".
ZERO_DATE = re.compile(
    r"(1899\D12\D3[01]|(12\D3[01]|3[01]\D12)\D1899|(1900|1904|1970)\D0?1\D0?[01]"
    r"|0?[01]\D0?[01]\D(1900|1904|1970))[ T]"
)


def leading_date(time: str) -> str:
    """With its separator. Empty if there is none."""
    found = _LEADING_DATE.match(time)
    return found[0] if found else ""


def _possible_days(cell: str) -> set[int]:
    """Days since 1970, for each order of day, month and year that fits."""
    days = set()
    for order in ("day", "month", "year"):
        with suppress(CellError):
            days.add(int(TimeReader(order).read([cell]).wall_us[0]) // DAY_US)
    return days


def contradicts(date: str, time: str) -> bool:
    """One day apart is no contradiction: the date may be local, and the time in UTC."""
    gaps = [abs(a - b) for a in _possible_days(date) for b in _possible_days(time)]
    return min(gaps, default=0) > 1
