"""Between the clocks of a zone and UTC, in microseconds."""

from __future__ import annotations

import datetime as dt
import re

import numpy as np

from pyspa_wasm._files.sources.blocks import CellError
from pyspa_wasm._files.stops import ZONE
from pyspa_wasm._files.times.shapes import CellTimes
from pyspa_wasm._inputs.columns import Array, array_column
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._inputs.time_arrays.offsets import lenient_utc, whole_seconds
from pyspa_wasm._inputs.time_arrays.wall_clocks import WallClocks
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._runtime.abi import NO_TIME


def written_zone(text: str) -> dt.tzinfo:
    """A flag or a cell has no types, so here digits alone are hours east of UTC."""
    if minutes := re.fullmatch(r"([+-]?)(\d\d?)\.(30?|45|15)", text):
        sign, hours, part = minutes[1] or "+", minutes[2], minutes[3].ljust(2, "0")
        raise ValueError(
            f"{text} may be hours and minutes, or a fraction. Write it as {sign}{hours}:{part}."
        )
    if text.count(":") == 2:  # a spreadsheet's duration
        text = text.removesuffix(":00")
    return zones.read_zone(f"+{text}" if text[:1].isdigit() else text)


def is_repeated(zone: dt.tzinfo, wall_us: int) -> bool:
    before, after = zones.offsets_around(zone, int(wall_us) // SECOND_US)
    return before > after


def wall_clock_times(readings: CellTimes) -> Array:
    """The readings that need a zone, with NO_TIME for the others."""
    return np.where(readings.offset_us == NO_TIME, readings.wall_us, NO_TIME)


def _shifts_us(wall_us: Array, zone: dt.tzinfo, previous: int) -> Array:
    def refusal(cause: str, place: int) -> CellError:
        if cause == "repeated":
            fault = f"comes twice in {zone}, and no order of rows tells which is meant."
            fault += " For several sites, sort the rows by site. Or add its offset, or"
        else:
            fault = f"does not exist in {zone}: the clocks skip it."
            fault += " If your clock ignores daylight saving time,"
        return CellError(place - 1, f"{fault} give --timezone as hours east of UTC.")

    times = np.append(previous, wall_us)
    shifts_ns = (
        WallClocks(array_column(times), whole_seconds(times), zone, refusal).shifts().whole()
    )
    return np.asarray(shifts_ns[1:] / 1000).astype(np.int64)


def to_utc(
    wall_us: Array, zone: dt.tzinfo | None, previous: int = NO_TIME, *, are_dates: bool = False
) -> Array:
    """`previous` is the wall-clock time of the row before, which shows the order of the rows.

    With `are_dates`, a midnight is its day's first moment.
    """
    is_there = wall_us != NO_TIME
    if not is_there.any():
        return wall_us
    if zone is None:
        raise CellError(
            is_there.argmax(),
            "has no time zone. Pass --timezone America/Denver, --timezone UTC, or hours east "
            "of UTC.",
            ZONE,
        )
    if are_dates and not (wall_us[is_there] % DAY_US).any():
        return np.where(is_there, lenient_utc(zone, wall_us), NO_TIME)
    return np.where(is_there, wall_us + _shifts_us(wall_us, zone, previous), NO_TIME)
