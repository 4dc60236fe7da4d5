"""Written times of one shape, which differ only in their digits, read all at once."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.abi import NO_TIME

SECOND_US = 10**6
HOUR_US = 3600 * SECOND_US
DAY_US = 24 * HOUR_US
LARGEST_OFFSET_US = 18 * HOUR_US
_FRACTION_DIGITS = 9


class Digits:
    """The numbers within some texts. `digits` has a row for each character and a column for each
    text, and `spans` says where each named number stands."""

    def __init__(self, digits: Array, spans: Mapping[str, tuple[int, int]]) -> None:
        self._digits, self._spans = digits, spans

    def __getitem__(self, name: str) -> Array:
        """Zero for a number that the texts lack."""
        number = np.zeros((), np.int32)
        for place in range(*self._spans.get(name, (0, 0)))[:_FRACTION_DIGITS]:
            number = number * 10 + self._digits[place].astype(np.int32)
        return np.asarray(number, np.int64)

    def width(self, name: str) -> int:
        return len(range(*self._spans.get(name, (0, 0))))

    def fraction_ns(self) -> Array:
        return np.asarray(
            self["fraction"] * 10 ** max(_FRACTION_DIGITS - self.width("fraction"), 0)
        )

    def clock_us(self, hour: Array) -> Array:
        """The time of day, up to 24:00. NO_TIME for one that no clock shows."""
        minute, second = self["minute"], self["second"]
        clock = (hour * 3600 + minute * 60 + second) * SECOND_US + self.fraction_ns() // 1000
        return np.where((minute < 60) & (second < 60) & (clock <= DAY_US), clock, NO_TIME)

    def offset_us(self, sign: int) -> Array:
        """NO_TIME for one that no zone has."""
        minutes, seconds = self["minutes"], self["seconds"]
        size = (self["hours"] * 3600 + minutes * 60 + seconds) * SECOND_US
        exists = (minutes < 60) & (seconds < 60) & (size <= LARGEST_OFFSET_US)
        return np.where(exists, sign * size, NO_TIME)


def unix_days(year: Array, month: Array, day: Array) -> Array:
    """NO_TIME for a date that does not exist."""
    months = (year - 1970) * 12 + month - 1
    earliest = months.min()
    firsts = np.arange(earliest, months.max() + 2).view("M8[M]").astype("M8[D]").view(np.int64)
    days = firsts[months - earliest] + day - 1
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (days < firsts[months - earliest + 1])
    return np.where(exists, days, NO_TIME)
