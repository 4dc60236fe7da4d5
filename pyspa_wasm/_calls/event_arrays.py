"""Sunrise, transit and sunset for arrays of dates and places."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from pyspa_wasm._calls.batch import Export, Output, run_batch
from pyspa_wasm._calls.events import DayKind
from pyspa_wasm._inputs.clocks import is_auto
from pyspa_wasm._inputs.columns import Array, array_column, check_range, derived_column
from pyspa_wasm._inputs.date_arrays import read_noons
from pyspa_wasm._inputs.horizons import limb_horizon, named_horizon
from pyspa_wasm._inputs.options import clock_values, option_columns
from pyspa_wasm._runtime.abi import NO_TIME

_EVENTS = Export("spa_events", tile_rows=4096, rows_per_thread=2000)
_ALMANAC = _EVENTS._replace(name="spa_almanac")
_TIMES = ("sunrise", "transit", "sunset")
_KIND_NAMES = np.array(["", *(kind.value for kind in DayKind)])

EVENT_TYPES = {
    **dict.fromkeys(_TIMES, "M8[us]"),
    "kind": _KIND_NAMES.dtype.str,
    "day_length": "m8[us]",
    **dict.fromkeys(("transit_altitude", "sunrise_azimuth", "sunset_azimuth"), "f8"),
}
_OUTPUTS = {
    name: Output(column, "i8" if name == "kind" else dtype)
    for column, (name, dtype) in enumerate(EVENT_TYPES.items())
}


def _ut1_to_utc(times: Array) -> None:
    """A leap second may fall within the day, so each event gets its own UT1 - UTC."""
    for _, block in array_column(times.view(np.int64)).scan():
        present = block != NO_TIME
        lead = clock_values("delta_ut1", block[present] // 10**6)
        block[present] -= np.rint(lead * 1e6).astype(np.int64)


def compute_events(
    dates: object, timezone: object, numbers: Mapping[str, object], threads: int | None
) -> dict[str, Array]:
    """`numbers` holds the coordinates, the horizon and every numeric option."""
    noons, options = read_noons(dates, timezone), dict(numbers)
    horizon = options.pop("horizon")
    if horizon is not None:
        options["horizon"] = named_horizon(horizon) if isinstance(horizon, str) else horizon
    in_ut1 = is_auto("delta_ut1", options["delta_ut1"])
    columns = option_columns(noons, options | ({"delta_ut1": 0.0} if in_ut1 else {}))
    refraction = columns["atmos_refract"]
    check_range("atmos_refract", refraction)
    if horizon is None:
        columns["horizon"] = derived_column(lambda b: limb_horizon(b.astype(float)), refraction)

    events = run_batch(_EVENTS, noons, columns, _OUTPUTS, threads)
    events["kind"] = np.asarray(
        _KIND_NAMES.take(events["kind"] + 1, mode="clip"), _KIND_NAMES.dtype
    )
    if in_ut1:
        for name in _TIMES:
            _ut1_to_utc(events[name])
    return events


def compute_almanac(
    dates: Array, numbers: Mapping[str, object], threads: int | None
) -> dict[str, Array]:
    """The report's appendix A.2, as `spa()` has it, in days after 0 h UT of each date."""
    noons = read_noons(dates, 0)
    outputs = {name: Output(column) for column, name in enumerate(_TIMES)}
    return run_batch(_ALMANAC, noons, option_columns(noons, numbers), outputs, threads)
