"""Arrays of local dates, and the instants of their noons, by the rule of `dates.noon_of_day`."""

from __future__ import annotations

import datetime as dt
from functools import lru_cache
from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array, Column, derived_column
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.time_arrays.ticks import Times, Written, plain_unit, read_written
from pyspa_wasm._inputs.time_arrays.wall_clocks import find_changes
from pyspa_wasm._inputs.time_arrays.zone_arrays import zone_shifts
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.calendars import DAY_NS, END_DAY, FIRST_DAY, SECOND_NS
from pyspa_wasm._inputs.times.dates import NOON_SECONDS, SKIPPED_DATE_SECONDS, noons_of_days
from pyspa_wasm._inputs.times.instants import UNIT_NS
from pyspa_wasm._inputs.unwrapped import Unwrapped
from pyspa_wasm._runtime.abi import NO_TIME

_FEW_DATES = 100  # beyond this, a search for the zone's changes costs less than asking for each
_MICROSECONDS = np.dtype("M8[us]")


def on_the_wall(instants: Times, timezone: object) -> Column:
    def settle(zone: dt.tzinfo, seconds: Column) -> Column:
        changes = find_changes(zone, seconds)
        return derived_column(lambda block: changes.offsets_at(block) * -float(SECOND_NS), seconds)

    seconds = instants.floored()
    shifts = derived_column(np.negative, zone_shifts(timezone, seconds, settle))
    return Times(seconds, SECOND_NS, shifts).floored()


def _standard_offsets(zone: dt.tzinfo, utc: Array, offsets: Array) -> Array:
    """All in seconds. The zone is asked once for each offset of each year."""
    years = np.asarray(utc).view("M8[s]").astype("M8[Y]").view(np.int64)
    pairs = years * 2 * zones.DAY_SECONDS + offsets
    _, examples, places = np.unique(pairs, return_index=True, return_inverse=True)
    standard = [zones.standard_offset_at(zone, int(time)) for time in np.ravel(utc)[examples]]
    seconds = np.array([offset // zones.SECOND for offset in standard], np.int64)
    return np.asarray(seconds[places].reshape(np.shape(utc)))


def _noon_shifts(zone: dt.tzinfo, noons: Column) -> Column:
    changes = find_changes(zone, noons)
    edges = changes.wall_edges
    for change in np.flatnonzero(np.diff(changes.offsets) >= SKIPPED_DATE_SECONDS):
        start, end = edges[2 * change : 2 * change + 2]
        found = noons.first_where(lambda block, a=start, b=end: (block >= a) & (block < b))  # type: ignore[misc]
        if found is not None:
            date = np.datetime64(int(found[1]) // zones.DAY_SECONDS, "D")
            raise zones.clock_error("skipped date", Argument("dates", found[0]), date, zone)

    def shifts(block: Array) -> Array:
        wall = np.where(block == NO_TIME, 0, block)
        offsets = changes.offsets[edges.searchsorted(wall, "right") >> 1]
        return _standard_offsets(zone, wall - offsets, offsets) * -float(SECOND_NS)

    return derived_column(shifts, noons)


def read_dates(dates: object) -> Written:
    return read_written("dates", dates, has_zone=True, takes_dates=True)


def read_noons(written: Written, timezone: object) -> Times:
    def noon_of(*parts: Array) -> Array:
        seconds = np.maximum(parts[0], parts[-1])  # a row is missing from all but one
        return seconds + np.where(seconds == NO_TIME, 0, NOON_SECONDS - seconds % zones.DAY_SECONDS)

    written.check_shape("timezone", timezone)
    parts = [written.wall.floored()] if written.wall else []
    parts += [on_the_wall(written.instants, timezone)] if written.instants else []
    noons = derived_column(noon_of, *parts)
    return Times(noons, SECOND_NS, zone_shifts(timezone, noons, _noon_shifts))


@lru_cache(maxsize=32)
def _ticks_in_day(dtype: np.dtype[Any]) -> int | None:
    unit = plain_unit(dtype)
    return None if unit is None else DAY_NS // UNIT_NS[unit]


def few_noons(dates: Any, timezone: object) -> Array | None:
    """For the shortcut: the UTC noons of a few plain dates in one zone."""
    if type(dates) is Unwrapped and dates.clock != "utc":
        dates = dates.values
    if type(dates) is not np.ndarray or dates.ndim != 1 or not 0 < len(dates) <= _FEW_DATES:
        return None
    ticks_in_day = _ticks_in_day(dates.dtype)
    if ticks_in_day is None or not isinstance(timezone, int | float | str | dt.tzinfo):
        return None
    ticks, zone = dates.view(np.int64).tolist(), zones.read_zone(timezone)
    days = ticks if ticks_in_day == 1 else [tick // ticks_in_day for tick in ticks]
    if NO_TIME in ticks or min(days) < FIRST_DAY or max(days) >= END_DAY:
        return None
    noons_ns = noons_of_days(days, zone)
    return None if noons_ns is None else np.array([ns // 1000 for ns in noons_ns], _MICROSECONDS)
