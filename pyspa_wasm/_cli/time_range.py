"""Times from --start to --end."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.cells import Instants
from pyspa_wasm._files.local_times import lenient_utc, offsets_us
from pyspa_wasm._files.time_cells import DAY_US, SECOND_US
from pyspa_wasm._inputs.durations import read_duration

PIECE_ROWS = 8192

_ALL_YEARS_US = 8002 * 366 * DAY_US


class Step(NamedTuple):
    length_us: int
    keeps_clock: bool = False  # whole days keep the time of day when the clocks change


def read_step(text: str) -> Step:
    found = read_duration(text)
    if found is None:
        raise ValueError(f"{text!r:.60} is not a step. Write it as 500ms, 30s, 10min, 1h or 1d.")
    length, counts_days = found
    if length <= 0:
        raise ValueError(f"the step is {text}; it must be more than zero, as in 10min.")
    if length.denominator != 1:
        raise ValueError(f"the step is {text}; it must be a whole number of microseconds.")
    return Step(min(int(length), _ALL_YEARS_US), counts_days and length % DAY_US == 0)


class TimeRange(NamedTuple):
    """From the start up to but not including the end."""

    start_us: int
    end_us: int
    step: Step
    zone: dt.tzinfo

    @property
    def piece_count(self) -> int:
        return -((self.start_us - self.end_us) // (self.step.length_us * PIECE_ROWS))

    def pieces(self) -> Iterator[Instants]:
        start, end, length = self.start_us, self.end_us, self.step.length_us
        if self.step.keeps_clock:
            offsets = offsets_us(self.zone, np.array([start, end]))
            start, end = (
                start + int(offsets[0]),
                max(end + int(offsets[1]), start + int(offsets[0]) + 1),
            )
        has_fraction = bool(start % SECOND_US or length % SECOND_US)
        for first in range(start, end, length * PIECE_ROWS):
            rows = min(PIECE_ROWS, -((first - end) // length))
            times = first + length * np.arange(rows, dtype=np.int64)
            if self.step.keeps_clock:
                times = lenient_utc(self.zone, times)
                times[0] = self.start_us if first == start else times[0]
            yield Instants(times, self.zone, has_fraction)
