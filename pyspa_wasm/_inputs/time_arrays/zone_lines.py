"""Several zones whose offsets change, laid end to end on one line of time.

Each zone has a stretch of the line that holds all the years, and each row is moved into that of its
own zone. One search then serves every row, in any order, however many zones there are.
"""

from __future__ import annotations

import datetime as dt
from typing import NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Array, Column, derived_column
from pyspa_wasm._inputs.time_arrays.wall_clocks import Changes, changes_of_each
from pyspa_wasm._runtime.abi import NO_TIME

STRETCH_SECONDS = 1 << 39  # 17,000 years, with 1970 in the middle


def place_of(on_line: Array) -> Array:
    """Of the zone, in its list."""
    return np.asarray((on_line + STRETCH_SECONDS // 2) // STRETCH_SECONDS)


class RowZones(NamedTuple):
    zones: list[dt.tzinfo]
    places: Column | None = None  # each row's, with -1 for none of these; None for a single zone

    def on_one_line(self, seconds: Column) -> tuple[Changes, Column]:
        """The changes, and the rows' seconds."""
        each = changes_of_each(self.zones, seconds)
        if self.places is None:
            return each[0], seconds
        counts = [len(changes.offsets) for changes in each]
        start = np.array([-STRETCH_SECONDS // 2])
        instants = np.concatenate([part for changes in each for part in (start, changes.instants)])
        instants += np.arange(len(each), dtype=np.int64).repeat(counts) * STRETCH_SECONDS

        def moved(block: Array, places: Array) -> Array:
            is_missing = (block == NO_TIME) | (places < 0)
            return np.where(is_missing, NO_TIME, block + places.astype(np.int64) * STRETCH_SECONDS)

        offsets = np.concatenate([changes.offsets for changes in each])
        return Changes(instants[1:], offsets), derived_column(moved, seconds, self.places)
