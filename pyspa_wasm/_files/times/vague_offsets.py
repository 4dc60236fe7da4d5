"""Tells a "time offset" that is the time since the first row from one that is a zone."""

from __future__ import annotations

import numpy as np

from pyspa_wasm._files.cell_values import number_in
from pyspa_wasm._files.columns.sample import Sample
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.times.joining import TimeColumns
from pyspa_wasm._files.times.reader import TimeReader
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._runtime.abi import NO_TIME

_UNITS_US = (1000, SECOND_US, 60 * SECOND_US, 3600 * SECOND_US, DAY_US)
_FURTHEST_ZONE_HOURS = 14
_ROUNDING = 0.02  # of the whole time that has passed


def is_unsigned(cell: str) -> bool:
    return cell[:1] != "+" and number_in(cell) >= 0


def _wall_us(times: TimeColumns, sample: Sample) -> Array:
    """All missing where they cannot be read yet."""
    hints, block = times.hints, sample.block
    reader, cells = TimeReader(hints.date_order, hints.time_format, hints.year), times.cells(block)
    try:
        reader.doubt(times.whole_dates(cells))
        return times.read(block, cells, reader).wall_us
    except ValueError:
        return np.full(len(block.lines), NO_TIME)


def _follow_the_times(offsets: Array, wall_us: Array, has_places: bool) -> bool:
    is_whole = ~np.isnan(offsets) & (wall_us != NO_TIME)
    if is_whole.sum() < 2:
        return False
    grown, passed_us = (values[is_whole] - values[is_whole][0] for values in (offsets, wall_us))
    if not passed_us.any():  # a start on every row; or several sites, each in its own zone
        return not has_places and offsets[is_whole][0] == 0
    slack_us = _ROUNDING * np.abs(passed_us).max()
    if any((np.abs(grown * unit_us - passed_us) <= slack_us).all() for unit_us in _UNITS_US):
        return True
    # A count of rows. No traveller changes zone at each one.
    return len(grown) > 2 and bool((np.diff(grown) > 0).all()) and passed_us[-1] < DAY_US


def counts_from_the_start(
    heading: Heading, times: TimeColumns | None, sample: Sample, has_places: bool
) -> bool:
    if not heading.is_a_vague_offset or not sample.every(heading, is_unsigned):
        return False
    first = number_in(sample.values(heading)[0])
    if not sample.some(heading, lambda cell: number_in(cell) != first):
        return False
    if not heading.remark and sample.some(heading, lambda c: number_in(c) > _FURTHEST_ZONE_HOURS):
        return True
    offsets = np.array(list(map(number_in, sample.block.columns[heading.place])))
    return times is not None and _follow_the_times(offsets, _wall_us(times, sample), has_places)
