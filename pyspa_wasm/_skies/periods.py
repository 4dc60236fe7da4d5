"""A period's light: a table of bins, and the arcs that bins would not serve."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import HOUR_US
from pyspa_wasm._runtime import relief_abi as abi
from pyspa_wasm._runtime.relief import borrowed_relief
from pyspa_wasm._skies.arcs import Arcs

# Bins blur the sun's path by a minute, which only many days even out. These limits come from
# trials against the exact solver, as in tests/terrain/test_cumulative_sky.py.
_FEWEST_HOURS = 27 * 24
_FEWEST_BRIGHT_HOURS = 40
_BLURRED_SHARE = 3e-4  # of a period's light: so much may lie in glimpses that are binned
_BLUR_US = 60_000_000
_ROW_DEGREES, _FEWEST_ROWS = 0.11, 48
_LOW_SUN_DEGREES, _LATITUDE_OF_LOW_SUN = 5, 60
# Toward a pole, the sun's path runs along the horizon and so along the rows.
_FINE_LATITUDE, _EXACT_LATITUDE = 70, 85


class Table(NamedTuple):
    head: Array  # one abi.PERIOD
    lines: Array


class Period(NamedTuple):
    table: Table | None
    exact: Arcs  # these go to the solver of `sunlight`, and add to the table's sums
    diffuse_watt_hours: float


def _paths(arcs: Arcs, longitude: float) -> dict[str, Array]:
    """The members of the module's Arcs."""
    ends = np.stack([arcs.starts_us, arcs.starts_us + arcs.lengths_us - 1]).view("M8[us]")
    sun = position(ends, 0, longitude, fields=["hour_angle", "declination"])
    sweep, climb = np.diff(sun.hour_angle, axis=0)[0] % 360, np.diff(sun.declination, axis=0)[0]
    parts = sun.hour_angle[0], sweep, sun.declination[0], climb, arcs.watt_hours, arcs.hours
    return dict(zip(abi.ARC_PARTS, parts, strict=True))


def _table(arcs: Arcs, latitude: float, longitude: float) -> Table:
    paths = _paths(arcs, longitude)
    # The ends are rounded out, and their sines to float32, so no machine's last bits show.
    every = np.append(paths["declination"], paths["declination"] + paths["climb"])
    ends = np.array([np.floor(every.min() * 500), np.floor(every.max() * 500) + 1]) / 500
    low, high = np.sin(np.radians(ends)).astype("f4")
    rows = int(np.clip(np.ptp(ends) / _ROW_DEGREES, _FEWEST_ROWS, abi.MOST_SKY_ROWS))
    rows = abi.MOST_SKY_ROWS if abs(latitude) > _FINE_LATITUDE else rows
    head = np.array((rows, 0, low, np.float32(rows) / (high - low), 0), abi.PERIOD)
    with borrowed_relief() as relief:
        relief.holds = None
        relief.write("skies.count", 1)
        relief.write("skies.periods", head)
        relief.run("begin_sky")
        for first in range(0, len(arcs.hours), abi.MOST_ARCS):
            relief.write("arcs.count", len(arcs.hours[first:][: abi.MOST_ARCS]))
            for name, values in paths.items():
                relief.write(f"arcs.{name}", values[first:][: abi.MOST_ARCS])
            relief.run("add_arcs")
        relief.run("finish_sky")
        lines = relief.read("skies.lines", (rows + 1, abi.SKY_COLUMNS + 1, 4))
        return Table(relief.read("skies.periods", ()).copy(), lines.copy())


def _bright_hours(arcs: Arcs) -> float:
    """How many equal hours would bring the same light, as unevenly spread."""
    hours = np.unique(arcs.starts_us // HOUR_US, return_inverse=True)[1]
    by_hour = np.bincount(hours, arcs.watt_hours)
    return float(by_hour.sum() ** 2 / (by_hour**2).sum()) if by_hour.any() else np.inf


def _only_grazes(arcs: Arcs, latitude: float) -> bool:
    """Whether the sun stays so low that a horizon's last hundredth of a degree counts."""
    if abs(latitude) < _LATITUDE_OF_LOW_SUN:
        return False
    declination = position(arcs.starts_us.view("M8[us]"), 0, 0, fields="declination").declination
    return bool(90 - abs(latitude - declination).min() < _LOW_SUN_DEGREES)


def _can_be_binned(glimpses: Arcs, watt_hours: float) -> Array:
    """The faintest ones. A glimpse lies on the horizon, so bins would put some of it below."""
    at_risk = glimpses.watt_hours * np.minimum(_BLUR_US / glimpses.lengths_us, 1) / 2
    order = np.argsort(at_risk, kind="stable")
    return np.asarray((at_risk[order].cumsum() <= _BLURRED_SHARE * watt_hours)[np.argsort(order)])


def make_period(arcs: Arcs, glimpses: Arcs, latitude: float, longitude: float) -> Period:
    diffuse, both = float(arcs.diffuse_watt_hours.sum()), arcs.joined(glimpses)
    if arcs.lengths_us.sum() < _FEWEST_HOURS * HOUR_US or abs(latitude) > _EXACT_LATITUDE:
        return Period(None, both, diffuse)
    if _bright_hours(both) < _FEWEST_BRIGHT_HOURS or _only_grazes(arcs, latitude):
        bright = both._replace(hours=0 * both.hours).where(both.watt_hours > 0)
        return Period(
            _table(arcs._replace(watt_hours=0 * arcs.hours), latitude, longitude), bright, diffuse
        )
    is_binned = _can_be_binned(glimpses, float(both.watt_hours.sum()))
    table = _table(arcs.joined(glimpses.where(is_binned)), latitude, longitude)
    return Period(table, glimpses.where(~is_binned), diffuse)


def numbers_by(by: str | None, arcs: Arcs) -> Array:
    """Each arc's month from 1 to 12, or its year; or 0 for all."""
    if by is None:
        return np.zeros(len(arcs.hours), int)
    months = arcs.wall_us.view("M8[us]").astype("M8[M]").view(np.int64)
    return np.asarray(months % 12 + 1 if by == "month" else months // 12 + 1970)
