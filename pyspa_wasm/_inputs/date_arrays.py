"""Arrays of local dates, and the instants of their noons."""

from __future__ import annotations

import datetime as dt

import numpy as np

from pyspa_wasm._inputs import zones
from pyspa_wasm._inputs.calendars import DAY_NS, SECOND_NS
from pyspa_wasm._inputs.columns import Array, Column, array_column, derived_column
from pyspa_wasm._inputs.dates import (
    NOON_SECONDS,
    SKIPPED_DATE_SECONDS,
    local_day,
    read_date,
    skipped_date_error,
)
from pyspa_wasm._inputs.limits import indexed
from pyspa_wasm._inputs.time_arrays import (
    Times,
    as_time_array,
    datetime64_times,
    fixed_shifts,
    is_zone_array,
    read_each,
)
from pyspa_wasm._inputs.wall_clocks import find_changes
from pyspa_wasm._runtime.abi import NO_TIME


def _one_zone(timezone: object) -> dt.tzinfo:
    if is_zone_array(timezone):
        raise ValueError("With an array of zones, pass plain dates rather than aware times.")
    return zones.read_zone(timezone)


def local_dates(utc_times: Array, timezone: object) -> Array:
    """The dates that a zone's calendar shows at some instants."""
    column = datetime64_times("dates", utc_times).unix_seconds()
    seconds = column.whole()
    offsets = find_changes(_one_zone(timezone), column).offsets_at(seconds)
    return np.where(seconds == NO_TIME, NO_TIME, (seconds + offsets) // zones.DAY_SECONDS).view(
        "M8[D]"
    )


def _wall_seconds(array: Array, timezone: object) -> Column:
    if array.dtype.kind == "M":
        return datetime64_times("dates", array).unix_seconds()
    days = []
    for reading in read_each("dates", array, read_date):
        if reading is None:
            days.append(NO_TIME)
        elif reading.offset is None:
            days.append(reading.wall_ns // DAY_NS)
        else:
            days.append(local_day(reading, _one_zone(timezone)))
    return Times(array_column(np.array(days, np.int64).reshape(array.shape)), DAY_NS).unix_seconds()


def _changing_shifts(noons: Column, zone: dt.tzinfo) -> Column:
    changes = find_changes(zone, noons)
    edges = changes.wall_edges
    for change in np.flatnonzero(np.diff(changes.offsets) >= SKIPPED_DATE_SECONDS):
        start, end = edges[2 * change : 2 * change + 2]
        found = noons.first_where(lambda block, a=start, b=end: (block >= a) & (block < b))  # type: ignore[misc]
        if found is not None:
            date = np.datetime64(int(found[1]) // zones.DAY_SECONDS, "D")
            raise skipped_date_error(f"{indexed('dates', found[0])} ({date})", zone)
    shifts_ns = changes.offsets * -float(SECOND_NS)
    return derived_column(lambda block: shifts_ns[edges.searchsorted(block, "right") >> 1], noons)


def read_noons(dates: object, timezone: object) -> Times:
    def noon_of(seconds: Array) -> Array:
        return seconds + np.where(seconds == NO_TIME, 0, NOON_SECONDS - seconds % zones.DAY_SECONDS)

    with_time = _wall_seconds(as_time_array("dates", dates), timezone)
    noons = derived_column(noon_of, with_time)
    shifts = fixed_shifts(timezone) or _changing_shifts(noons, zones.read_zone(timezone))
    return Times(noons, SECOND_NS, shifts)
