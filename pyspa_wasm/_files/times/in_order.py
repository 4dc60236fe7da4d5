"""The UTC time of each row of a table, which may depend on rows far ahead."""

from __future__ import annotations

import datetime as dt
import pickle
import tempfile
from collections.abc import Iterator

import numpy as np

from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.times.heading_clocks import check_season
from pyspa_wasm._files.times.joining import Cells, TimeColumns
from pyspa_wasm._files.times.local import is_repeated, to_utc, wall_clock_times
from pyspa_wasm._files.times.reader import TimeReader
from pyspa_wasm._files.times.shapes import CellTimes
from pyspa_wasm._files.times.zones import Zones
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.abi import NO_TIME


def _once_order_is_known(
    blocks: Iterator[Block], source: TimeColumns, reader: TimeReader
) -> Iterator[tuple[Block, Cells]]:
    """Blocks wait on disk until a date shows whether the day or the month comes first."""
    for block in blocks:
        cells = source.cells(block)
        dates = source.whole_dates(cells)
        doubt = reader.doubt(dates)
        if doubt is None:
            yield block, cells
            continue
        with tempfile.TemporaryFile() as waiting:
            count = 0
            for later in blocks:
                pickle.dump(later, waiting)
                count += 1
                later_dates = source.whole_dates(source.cells(later))
                if reader.doubt(later_dates) is None and reader.doubt(dates) is None:
                    break
            else:
                with source.located(block):
                    raise doubt
            yield block, cells
            waiting.seek(0)
            for _ in range(count):
                later = pickle.load(waiting)
                yield later, source.cells(later)


def read_blocks_of_times(
    blocks: Iterator[Block], source: TimeColumns, reader: TimeReader
) -> Iterator[tuple[Block, CellTimes]]:
    for block, cells in _once_order_is_known(blocks, source, reader):
        yield block, source.read(block, cells, reader)


def timed_blocks(
    timed: Iterator[tuple[Block, CellTimes]], source: TimeColumns, zones: Zones, are_dates: bool
) -> Iterator[tuple[Block, Array]]:
    """A block that ends within a repeated hour is joined to the next, to see the hour whole."""
    held: tuple[Block, CellTimes] | None = None
    previous: dict[dt.tzinfo | None, int] = {}

    def in_utc(block: Block, readings: CellTimes) -> tuple[Block, Array]:
        wall_us = wall_clock_times(readings)
        utc_us = np.where(wall_us == NO_TIME, readings.wall_us, NO_TIME)
        utc_us -= np.where(utc_us == NO_TIME, 0, readings.offset_us)
        for zone, rows in zones.groups(block, wall_us != NO_TIME):
            with source.located(block, zones.overrules):
                own = np.where(rows, wall_us, NO_TIME)
                found = to_utc(own, zone, previous.get(zone, NO_TIME), are_dates=are_dates)
                utc_us[rows] = found[rows]
                if zone is not None:
                    check_season(source.headings, zone, own, found)
            if rows.any():
                previous[zone] = wall_us[rows][-1]
        if zones.passed_over:
            zones.passed_over.compare(block, wall_us, utc_us)
        return block, utc_us

    for block, readings in timed:
        if held is not None:
            readings = CellTimes(*map(np.concatenate, zip(held[1], readings, strict=True)))
            block = held[0].joined(block)
        held, wall_us = (block, readings), wall_clock_times(readings)
        is_last = np.isin(np.arange(len(wall_us)), np.flatnonzero(wall_us != NO_TIME)[-1:])
        ends = zones.groups(block, is_last) if is_last.any() else ()
        if not any(zone and is_repeated(zone, wall_us[rows][0]) for zone, rows in ends):
            yield in_utc(*held)
            held = None
    if held is not None:
        yield in_utc(*held)
