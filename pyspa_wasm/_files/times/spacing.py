"""The spacing of a table's rows, which checks the interval that its format states."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.stops import Stop, Way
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
        ways = (Way(f"--interval {text}", options={"interval": text}) for text in (step, stated))
        raise Stop(f"{fault}. Pass --interval {step}, or --interval {stated}.", *ways)
    note(f"{fault}. If each lasts that long, pass --interval {step}.")
    return stated


def check_order(
    block: Block, utc_us: Array, before_us: int, interval: str, note: Callable[[str], None]
) -> None:
    """Rows may jump, as a typical year's do. But no two may share a part of their intervals."""
    times = np.append(before_us, utc_us)
    is_there = (times[1:] != NO_TIME) & (times[:-1] != NO_TIME)
    steps = np.where(is_there, np.diff(times), DAY_US)
    if ((steps <= 0) & (steps > -DAY_US)).any():
        note("The rows are not all in the order of their times. Each is read as it is written.")
    steps = np.abs(steps)
    overlaps = (steps > 0) & (steps < min(float(read_lengths(interval).whole()), DAY_US // 2))
    if overlaps.any():
        row = int(overlaps.argmax())
        raise ValueError(
            f"line {block.lines[row]} is {_as_text(int(steps[row]))} from the row before, and the "
            f"format's interval is {interval}. Split the file there, or pass --interval."
        )
