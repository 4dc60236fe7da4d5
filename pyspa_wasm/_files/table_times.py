"""The UTC time of each row of a table, which may depend on rows far ahead."""

from __future__ import annotations

import datetime as dt
import pickle
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pyspa_wasm._files.delimited import Block, CellError
from pyspa_wasm._files.local_times import is_repeated, to_utc, wall_clock_times, written_zone
from pyspa_wasm._files.time_cells import Readings, TimeReader
from pyspa_wasm._files.time_source import TimeSource
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.abi import NO_TIME


@contextmanager
def located(block: Block, label: str, cells: list[str]) -> Iterator[None]:
    """Gives a cell's fault its line, column and value."""
    try:
        yield
    except CellError as error:
        line, value = block.lines[error.row], cells[error.row]
        raise ValueError(f"line {line}, column {label}: {value!r:.60} {error}") from None


def zone_in_header(source: TimeSource) -> dt.tzinfo | None:
    """As in "time_utc" or "Time (UTC+2)"."""
    for heading in source.headings:
        if re.fullmatch(r"(?i)(UTC|GMT)(\s?[+-]\d\d?(:\d\d)?)?", heading.remark):
            return written_zone(heading.remark)
    return None


def _once_order_is_known(
    blocks: Iterator[Block], source: TimeSource, reader: TimeReader
) -> Iterator[tuple[Block, list[str]]]:
    """Blocks wait on disk until a date shows whether the day or the month comes first."""
    for block in blocks:
        cells = source.cells(block)
        doubt = reader.doubt(cells)
        if doubt is None:
            yield block, cells
            continue
        with tempfile.TemporaryFile() as waiting:
            count = 0
            for later in blocks:
                later_cells = source.cells(later)
                pickle.dump((later, later_cells), waiting)
                count += 1
                if reader.doubt(later_cells) is None and reader.doubt(cells) is None:
                    break
            else:
                with located(block, source.label, cells):
                    raise doubt
            yield block, cells
            waiting.seek(0)
            for _ in range(count):
                yield pickle.load(waiting)


def timed_blocks(
    blocks: Iterator[Block], source: TimeSource, reader: TimeReader, zone: dt.tzinfo | None
) -> Iterator[tuple[Block, Array]]:
    """A block that ends within a repeated hour is joined to the next, to see the hour whole."""
    held: tuple[Block, list[str], Readings] | None = None
    previous = NO_TIME

    def in_utc(block: Block, cells: list[str], readings: Readings) -> tuple[Block, Array]:
        with located(block, source.label, cells):
            return block, to_utc(readings, zone, previous)

    for block, cells in _once_order_is_known(blocks, source, reader):
        with located(block, source.label, cells):
            readings = reader.read(cells)
        if held is not None:
            readings = Readings(*map(np.concatenate, zip(held[2], readings, strict=True)))
            block, cells = held[0].joined(block), held[1] + cells
        wall_us = wall_clock_times(readings)
        last = wall_us[wall_us != NO_TIME][-1:].tolist()
        held = (block, cells, readings)
        if not (last and zone and is_repeated(zone, last[0])):
            yield in_utc(*held)
            held, previous = None, last[0] if last else previous
    if held is not None:
        yield in_utc(*held)
