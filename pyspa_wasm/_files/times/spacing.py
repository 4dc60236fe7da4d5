"""The spacing of a table's rows, which checks the interval that its format states."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from itertools import groupby

import numpy as np

from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.times.joining import HourParts, TimeColumns, whole
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.lengths import read_lengths
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._runtime.abi import NO_TIME


def usual_step(utc_us: Array) -> tuple[int, int, int]:
    """The commonest step between rows in microseconds, its count, and that of all steps."""
    steps = np.abs(np.diff(utc_us[utc_us != NO_TIME]))
    lengths, counts = np.unique(steps[steps > 0], return_counts=True)
    if not len(lengths):
        return 0, 0, 0
    return int(lengths[counts.argmax()]), int(counts.max()), int(counts.sum())


def _as_text(length_us: int) -> str:
    units = {"h": 3600 * SECOND_US, "min": 60 * SECOND_US, "s": SECOND_US, "us": 1}
    return next(f"{length_us // us}{name}" for name, us in units.items() if length_us % us == 0)


def checked_interval(stated: str, utc_us: Array, note: Callable[[str], None]) -> str:
    stated_us = float(read_lengths(stated).whole())
    step_us, count, total = usual_step(utc_us)
    if step_us in (0, stated_us):
        return stated
    step = _as_text(step_us)
    fault = f"The format's interval is {stated}, but the rows are {step} apart"
    if step_us < stated_us and 2 * count > total:  # intervals do not overlap
        note(f"{fault}, so {step} is used. If that is wrong, pass --interval.")
        return step
    if step_us < stated_us or (count == total > 1 and step_us < DAY_US):
        raise ValueError(f"{fault}. Pass --interval {step}, or --interval {stated}.")
    note(f"{fault}. If each lasts that long, pass --interval {step}.")
    return stated


def hour_parts(
    stated: int, columns: TimeColumns, first: Block, note: Callable[[str], None]
) -> HourParts:
    """How an EPW file divides its hours: by its rows, wherever they show it."""
    if len(columns.clock) != 2 or len(first.lines) < 2:
        return HourParts(stated)
    days, hours, minutes = (first.columns[h.place] for h in (columns.date[-1], *columns.clock))
    written = {int(cell) % 60 for cell in map(whole, minutes) if cell.isdecimal()}
    if len(written) > 1:
        parts = HourParts(60 // math.gcd(60, *written))
    else:
        runs = Counter(len(list(rows)) for _, rows in groupby(zip(days, hours, strict=True)))
        count = runs.most_common(1)[0][0]
        if 60 % count or (runs.total() == 1 and count < stated):
            count = stated
        start, second = first.lines[:2]
        parts = HourParts(count, range(start, 2**31 - 1, second - start) if count > 1 else None)
    if parts.count != stated:
        note(
            f"The header gives {stated} row(s) an hour, but there are {parts.count}, which is used."
        )
    if parts.lines:
        note("The minutes do not tell an hour's rows apart, so their order does.")
    return parts
