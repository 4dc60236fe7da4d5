"""The weather as arcs of the sun's path: parts of at most an hour, each with its direct light."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.sunlight import sunlight
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import warn
from pyspa_wasm._inputs.options import OPTIONS
from pyspa_wasm._inputs.time_arrays.digits import HOUR_US
from pyspa_wasm._skies.weather import Weather

_MOST_AT_NIGHT = 0.01
# An interval that is sunlit for less than this may have any DNI crowded into that time.
_GLIMPSE_US = 600_000_000
_BRIGHTEST_BEAM = 1500.0  # W/m2: more than reaches the top of the atmosphere


class Arcs(NamedTuple):
    starts_us: Array
    lengths_us: Array
    watt_hours: Array  # of direct light, if all of the arc is seen
    hours: Array  # that count toward the hours of sun
    diffuse_watt_hours: Array
    wall_us: Array  # its middle, by the times' own clock

    def where(self, which: Array) -> Arcs:
        return Arcs(*(values[which] for values in self))

    def joined(self, other: Arcs) -> Arcs:
        return Arcs(*map(np.concatenate, zip(self, other, strict=True)))


def _cut(weather: Weather, beam: Array) -> Arcs:
    """`beam` is each interval's W/m2 while the sun is seen."""
    counts = -(-weather.lengths_us // HOUR_US)
    rows = np.repeat(np.arange(len(counts)), counts)
    numbers = np.arange(len(rows)) - (counts.cumsum() - counts)[rows]
    start_us, end_us = (weather.lengths_us[rows] * (numbers + n) // counts[rows] for n in (0, 1))
    starts_us, lengths_us = weather.starts_us[rows] + start_us, end_us - start_us
    hours = lengths_us / HOUR_US * weather.stretch[rows]
    diffuse = 0 * hours if weather.dhi is None else weather.dhi[rows] * hours
    wall_us = starts_us + lengths_us // 2 + weather.offsets_us[rows]
    return Arcs(starts_us, lengths_us, beam[rows] * hours, hours, diffuse, wall_us)


def _above_the_atmosphere(weather: Weather) -> Arcs:
    arcs = _cut(weather, np.full(len(weather.starts_us), OPTIONS["solar_constant"].default))
    middles = (arcs.starts_us + arcs.lengths_us // 2).view("M8[us]")
    distance = position(middles, 0, 0, fields="distance").distance
    return arcs._replace(watt_hours=arcs.watt_hours / distance**2)


def _doubt_the_clock(watt_hours: Array, is_night: Array) -> None:
    share = watt_hours[is_night].sum() / max(watt_hours.sum(), 1e-300)
    if share > _MOST_AT_NIGHT:
        warn(
            f"{share:.1%} of dni falls at night, and is left out. Check the times' zone and label, "
            "and the sign of the longitude."
        )


def arcs_of(weather: Weather, latitude: float, longitude: float) -> tuple[Arcs, Arcs]:
    """Those that cover the intervals; and the glimpses, which add light but no hours.

    An interval's DNI is spread over the part in which the sun is up at this place. The beam keeps
    that strength through the rest of the interval, for a cell that sees the sun sooner. But what is
    too bright to be real stays within the sunlit minutes, as a glimpse.
    """
    if weather.dni is None:
        arcs = _above_the_atmosphere(weather)
        return arcs, arcs.where(np.zeros(0, int))
    lengths, fields = weather.lengths_us.view("m8[us]"), ["sunlit_fraction", "sunlit_time"]
    sun = sunlight(
        weather.starts_us.view("M8[us]"),
        latitude,
        longitude,
        interval=lengths,
        label="start",
        fields=fields,
    )
    lit_us = np.rint(sun.sunlit_fraction * weather.lengths_us).astype(np.int64)
    _doubt_the_clock(weather.dni * weather.lengths_us, lit_us == 0)
    beam = np.where(lit_us > 0, weather.dni / np.maximum(sun.sunlit_fraction, 1e-300), 0)
    brightest = max(_BRIGHTEST_BEAM, weather.dni.max())
    excess = np.where(lit_us < _GLIMPSE_US, np.maximum(beam - brightest, 0), 0)

    rows = np.flatnonzero(excess)
    starts_us = sun.sunlit_time.view(np.int64)[rows] - lit_us[rows] // 2
    brief = Weather(
        starts_us, lit_us[rows], weather.offsets_us[rows], weather.stretch[rows], None, None
    )
    glimpses = _cut(brief, excess[rows])
    return _cut(weather, beam - excess), glimpses._replace(hours=0 * glimpses.hours)
