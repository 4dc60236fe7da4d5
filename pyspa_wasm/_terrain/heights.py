"""A model's heights as they are stored, and any window of them in metres."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.faults import warn
from pyspa_wasm._terrain.windows import Window

_CODES = (-9999, -999, -8888, -9998, 9999)
_BEYOND_ANY_GROUND_M = 12_000  # as are the other usual codes, such as -32768


class Heights(NamedTuple):
    stored: Any  # a NumPy array, perhaps masked; or Dask's
    window: Window  # which those values are of
    fills: tuple[Any, ...] = ()
    scale: float = 1.0  # to metres
    offset_m: float = 0.0

    def part(self, window: Window) -> Heights:
        window &= self.window
        return self._replace(stored=self.stored[window.slices_in(self.window)], window=window)

    def in_metres(self, dtype: str = "f8") -> Array:
        """NaN where they are missing."""
        stored = np.asarray(self.stored)
        is_plain = self.scale == 1 and self.offset_m == 0
        with np.errstate(over="ignore"):
            metres = (stored if is_plain else stored * self.scale + self.offset_m).astype(dtype)
        gaps = [stored == fill for fill in self.fills] + [np.ma.getmask(self.stored)]
        for is_gap in gaps + ([np.isinf(metres)] if stored.dtype.kind == "f" else []):
            if np.any(is_gap):
                metres[is_gap] = np.nan
        return metres

    def around(self, window: Window) -> Array:
        """In metres, for a window that may reach beyond the model."""
        metres, inside = np.full(window.shape, np.nan), self.part(window)
        if min(inside.window.shape):
            metres[inside.window.slices_in(window)] = inside.in_metres()
        return metres

    def doubt_codes(self) -> None:
        stored = np.asarray(self.stored)
        ends = np.fmin.reduce(stored, None), np.fmax.reduce(stored, None)
        has_gaps = np.ma.is_masked(self.stored) or any(e in self.fills or np.isinf(e) for e in ends)
        if has_gaps:  # a stated code may hide one that is not stated
            strips = (self.part(strip).in_metres() for strip in self.window.cut(256, 1 << 30))
            found = np.array([(np.fmin.reduce(s, None), np.fmax.reduce(s, None)) for s in strips])
            metres = np.array([np.fmin.reduce(found, None), np.fmax.reduce(found, None)])
            ends = tuple(np.round((metres - self.offset_m) / self.scale, 6))
        for end in map(float, ends):
            if end in _CODES or abs(end * self.scale + self.offset_m) > _BEYOND_ANY_GROUND_M:
                warn(
                    f"The model has heights of {end:g}, which looks like a code for missing data. "
                    f"They are taken as they are. Make them NaN, or state the code, as "
                    f"rio.write_nodata({end:g}) does."
                )
                return
