"""Arrays of local dates, and the instants of their noons, by the rule of `dates.noon_of_day`."""

from __future__ import annotations

import datetime as dt

import numpy as np

from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.calendars import DAY_NS, END_DAY, FIRST_DAY, SECOND_NS
from pyspa_wasm._inputs.columns import Array, Column, derived_column
from pyspa_wasm._inputs.dates import NOON_SECONDS, SKIPPED_DATE_SECONDS, noon_of_day
from pyspa_wasm._inputs.faults import Label
from pyspa_wasm._inputs.held import as_held
from pyspa_wasm._inputs.instants import UNIT_NS
from pyspa_wasm._inputs.time_arrays import Times, read_written
from pyspa_wasm._inputs.wall_clocks import find_changes
from pyspa_wasm._inputs.zone_arrays import single_zone, zone_shifts
from pyspa_wasm._runtime.abi import NO_TIME

_FEW_DATES = 100  # beyond this, a search for the zone's changes costs less than asking for each
_MICROSECONDS = np.dtype("M8[us]")


def _on_the_wall(instants: Times, timezone: object) -> Column:
    def settle(zone: dt.tzinfo, seconds: Column) -> Column:
        changes = find_changes(zone, seconds)
        return derived_column(lambda block: changes.offsets_at(block) * -float(SECOND_NS), seconds)

    seconds = instants.floored()
    shifts = derived_column(np.negative, zone_shifts(timezone, seconds, settle))
    return Times(seconds, SECOND_NS, shifts).floored()


def _noon_shifts(zone: dt.tzinfo, noons: Column) -> Column:
    changes = find_changes(zone, noons)
    edges = changes.wall_edges
    for change in np.flatnonzero(np.diff(changes.offsets) >= SKIPPED_DATE_SECONDS):
        start, end = edges[2 * change : 2 * change + 2]
        found = noons.first_where(lambda block, a=start, b=end: (block >= a) & (block < b))  # type: ignore[misc]
        if found is not None:
            date = np.datetime64(int(found[1]) // zones.DAY_SECONDS, "D")
            raise zones.clock_error("skipped date", Label("dates", found[0]), date, zone)
    standard = find_changes(zone, noons, zones.standard_offset_at)

    def shifts(block: Array) -> Array:
        utc = (
            np.maximum(block, NO_TIME // 2)
            - changes.offsets[edges.searchsorted(block, "right") >> 1]
        )
        return standard.offsets_at(utc) * -float(SECOND_NS)

    return derived_column(shifts, noons)


def read_noons(dates: object, timezone: object) -> Times:
    def noon_of(*parts: Array) -> Array:
        seconds = np.maximum(parts[0], parts[-1])  # a row is missing from all but one
        return seconds + np.where(seconds == NO_TIME, 0, NOON_SECONDS - seconds % zones.DAY_SECONDS)

    written = read_written("dates", dates, has_zone=True, takes_dates=True)
    parts = [written.wall.floored()] if written.wall else []
    parts += [_on_the_wall(written.instants, timezone)] if written.instants else []
    noons = derived_column(noon_of, *parts)
    return Times(noons, SECOND_NS, zone_shifts(timezone, noons, _noon_shifts))


def few_noons(dates: object, timezone: object) -> Array | None:
    """For the shortcut: the UTC noons of a few plain dates in one zone, found one at a time."""
    held = as_held(dates)
    values = held.values
    is_plain = type(values) is np.ndarray and values.dtype.kind == "M" and held.clock != "utc"
    if not is_plain or values.ndim != 1 or len(values) > _FEW_DATES:
        return None
    unit, multiple = np.datetime_data(values.dtype)
    if unit not in UNIT_NS or multiple != 1 or not values.dtype.isnative:
        return None
    zone = single_zone(timezone)
    if zone is None:
        return None
    noons_us, ticks_in_day = [], DAY_NS // UNIT_NS[unit]
    for ticks in values.view(np.int64).tolist():
        day = ticks // ticks_in_day
        is_offered = ticks != NO_TIME and FIRST_DAY <= day < END_DAY
        noon_ns = noon_of_day(day, zone) if is_offered else None
        if noon_ns is None:
            return None
        noons_us.append(noon_ns // 1000)
    return np.array(noons_us, np.int64).view(_MICROSECONDS)
