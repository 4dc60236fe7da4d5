"""Reads and runs arrays of solar days: the exact ones, and those of the report's appendix A.2."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._inputs.clocks import is_auto
from pyspa_wasm._inputs.columns import Array, array_column
from pyspa_wasm._inputs.date_arrays import read_noons
from pyspa_wasm._inputs.fields import EVENT_FIELDS, Field
from pyspa_wasm._inputs.number_arrays import read_horizons
from pyspa_wasm._inputs.time_arrays import clock_values
from pyspa_wasm._run.batch import Export, run_batch
from pyspa_wasm._runtime.abi import NO_TIME
from pyspa_wasm.values import DayKind

_EVENTS = Export("spa_rows_events", tile_rows=4096, rows_per_thread=2000)
_ALMANAC = _EVENTS._replace(name="spa_rows_almanac")
_TIMES = ("sunrise", "transit", "sunset")
_KIND_NAMES = np.array(["", *(kind.value for kind in DayKind)])


def _ut1_to_utc(times: Array) -> None:
    """A leap second may fall within the day, so each event gets its own UT1 - UTC."""
    for _, block in array_column(times.view(np.int64)).scan():
        present = block != NO_TIME
        lead = clock_values("delta_ut1", block[present] // 10**6)
        block[present] -= np.rint(lead * 1e6).astype(np.int64)


def compute_events(
    fields: Mapping[str, Field], threads: int | None, inputs: Mapping[str, Any]
) -> dict[str, Array]:
    given = dict(inputs)
    noons, horizon = read_noons(given.pop("dates"), given.pop("timezone")), given.pop("horizon")
    in_ut1 = is_auto("delta_ut1", given["delta_ut1"])
    numbers = noons.numbers(given | ({"delta_ut1": 0.0} if in_ut1 else {}))
    numbers["horizon"] = read_horizons(horizon, numbers["atmos_refract"])
    outputs = {**fields, "kind": fields["kind"]._replace(dtype="i8")}
    events = run_batch(_EVENTS, noons, numbers, outputs, threads)
    kinds = _KIND_NAMES.take(events["kind"] + 1, mode="clip")
    events["kind"] = np.asarray(kinds, fields["kind"].dtype)
    for name in _TIMES if in_ut1 else ():
        _ut1_to_utc(events[name])
    return events


def compute_almanac(
    dates: Array, given: Mapping[str, Any], threads: int | None
) -> dict[str, Array]:
    """As `spa()` has them, in days after 0 h UT of each date."""
    noons = read_noons(dates, 0)
    outputs = {name: EVENT_FIELDS[name]._replace(dtype="f8") for name in _TIMES}
    return run_batch(_ALMANAC, noons, noons.numbers(given), outputs, threads)
