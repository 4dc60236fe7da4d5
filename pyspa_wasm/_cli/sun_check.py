"""The sun checks the file: measured light cannot exceed what reaches the top of the atmosphere.

That catches a wrong zone, label or sign in any format. It gives a note, and changes nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.sunlight import sunlight
from pyspa_wasm._files.cell_values import Gaps, number_in
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.times.spacing import usual_step
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.lengths import read_lengths
from pyspa_wasm._inputs.options import OPTIONS
from pyspa_wasm._inputs.time_arrays.digits import DAY_US
from pyspa_wasm._inputs.times.calendars import END_DAY, FIRST_DAY

_ROWS = 10_000
_MARGIN = 10  # W/m2, for twilight and a sensor's offset
_BRIGHTEST = 2000  # W/m2. More is a code for a gap, or another unit.
_LEAST_ROWS, _LEAST_DAYS = 5, 3
_SHARE_LEFT = 0.1
_MINUTE_US = 60 * 10**6
_HOUR = np.timedelta64(1, "h")
_SHIFTS_MINUTES = [minutes for minutes in range(-690, 721, 30) if minutes]
# The first day of daylight saving, counted from 0, and how many it lasts. Both vary by a few.
_SUMMERS = {"North America": (69, 238), "Europe": (86, 214), "Australia": (276, 182)}

_WATTS_IN = {"": 1, "wm2": 1, "kwm2": 1000}
_HOURLY_WATTS_IN = _WATTS_IN | {"whm2": 1, "kwhm2": 1000}


class _Rows(NamedTuple):
    watts: Array
    utc_us: Array
    latitude: Array
    longitude: Array
    lengths: Array  # of the intervals; for instants, the rows' spacing

    def where(self, kept: Array) -> _Rows:
        return _Rows(*(values[kept] for values in self))


class SunCheck:
    """Gathers the first rows, and judges them once there are enough or the table ends."""

    def __init__(self, columns: Sequence[Heading], gaps: Gaps, note: Callable[[str], None]) -> None:
        known = ((heading, heading.irradiance_unit) for heading in columns)
        self._found = next(((h, unit) for h, unit in known if unit in _HOURLY_WATTS_IN), None)
        self._gaps, self._note = gaps, note
        self._parts: list[_Rows] = []
        self._label: str | None = None  # None for instants

    @property
    def is_open(self) -> bool:
        return self._found is not None

    def add(self, block: Block, utc_us: Array, inputs: dict[str, Any]) -> None:
        if self._found is None:
            return
        room = _ROWS - sum(len(part.watts) for part in self._parts)
        cells = block.columns[self._found[0].place][:room]
        watts = np.array([math.nan if c in self._gaps else number_in(c) for c in cells])
        lengths: Any = np.timedelta64("NaT", "us")
        if "interval" in inputs and "label" in inputs:
            lengths = read_lengths(inputs["interval"]).whole() * np.timedelta64(1, "us")
            self._label = inputs["label"]
        others = np.broadcast_arrays(utc_us, inputs["latitude"], inputs["longitude"], lengths)
        self._parts.append(_Rows(watts, *(np.array(values[:room]) for values in others)))
        if len(cells) == room:
            self.finish()

    def _too_bright(self, rows: _Rows, shift_us: Any = 0, sign: int = 1) -> Array:
        times = (rows.utc_us + shift_us).view("M8[us]")
        place = rows.latitude, sign * rows.longitude % 360

        def mean(label: str) -> Array:
            options: Any = {"interval": rows.lengths, "label": label, "fields": "toa_irradiance"}
            return np.asarray(sunlight(times, *place, **options).toa_irradiance)

        if self._label is not None:
            return np.asarray(rows.watts > mean(self._label) + _MARGIN)
        # What is given as an instant may be the mean of the step before it, or after it.
        sun = position(times, *place, fields=["cos_zenith", "distance"])
        at_once = OPTIONS["solar_constant"].default * sun.cos_zenith / sun.distance**2
        return np.asarray(rows.watts > np.max([at_once, mean("start"), mean("end")], 0) + _MARGIN)

    def _cures(self, rows: _Rows, count: int) -> list[str]:
        def helps(shift_us: Any = 0, sign: int = 1) -> bool:
            return bool(self._too_bright(rows, shift_us, sign).sum() <= _SHARE_LEFT * count)

        shifts = [minutes for minutes in _SHIFTS_MINUTES if helps(minutes * _MINUTE_US)]
        cures = [
            f"with the times {' or '.join(sizes)} minutes {way}"
            for way, sign in (("earlier", -1), ("later", 1))
            if (sizes := [str(size) for size in sorted(sign * m for m in shifts) if size > 0])
        ]
        cures += ["with the longitude mirrored"] if helps(sign=-1) else []
        if cures:
            return cures
        dates = rows.utc_us.view("M8[us]").astype("M8[D]")
        day_of_year = (dates - dates.astype("M8[Y]")).view(np.int64)
        return [
            f"with the times 60 minutes {way} during the summer time of {region}"
            for region, (first, days) in _SUMMERS.items()
            for way, minutes in (("earlier", -60), ("later", 60))
            if helps(
                np.where((day_of_year - first) % 365 < days, np.int64(minutes * _MINUTE_US), 0)
            )
        ]

    def _sunlit_rows(self, unit: str) -> _Rows:
        rows = _Rows(*map(np.concatenate, zip(*self._parts, strict=True)))
        if self._label is None:
            step = np.timedelta64(min(max(usual_step(rows.utc_us)[0], 1), DAY_US), "us")
            rows = rows._replace(lengths=np.full(len(rows.watts), step))
        scales = _HOURLY_WATTS_IN if (rows.lengths == _HOUR).all() else _WATTS_IN
        watts = rows.watts * scales.get(unit, math.nan)
        days = rows.utc_us // DAY_US
        can_shift = (days > FIRST_DAY) & (days < END_DAY - 1) & (rows.lengths <= 24 * _HOUR)
        return rows._replace(watts=watts).where(
            (watts > _MARGIN) & (watts < _BRIGHTEST) & can_shift
        )

    def finish(self) -> None:
        if self._found is None or not self._parts:
            return
        (heading, unit), self._found = self._found, None
        rows = self._sunlit_rows(unit or "")
        days = rows.utc_us[self._too_bright(rows)] // DAY_US
        if len(days) < _LEAST_ROWS or len(set(days.tolist())) < _LEAST_DAYS:
            return
        if cures := self._cures(rows, len(days)):
            self._note(
                f"The column {heading.name!r} has more sunlight than reaches the top of the "
                f"atmosphere in {len(days):,} rows. Nine in ten or more would fit the sun "
                f"{', or '.join(cures)}. Check the zone, the label, daylight saving time and the "
                "sign of the longitude. The results are for the times as they were read."
            )
