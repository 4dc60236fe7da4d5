"""The columns of a result, and their text."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from operator import add
from typing import Any, TypeAlias

import numpy as np

from pyspa_wasm._files.output.float_text import exact_texts
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.durations import clock_text, offset_text
from pyspa_wasm._inputs.time_arrays.digits import SECOND_US
from pyspa_wasm._inputs.time_arrays.offsets import offsets_us
from pyspa_wasm._runtime.abi import NO_TIME


@dataclass(frozen=True)
class Instants:
    utc_us: Array
    zone: dt.tzinfo
    has_fraction: bool = False  # otherwise the text is to the nearest second
    offsets_us: Array | None = None  # for text, where each row has a zone of its own


@dataclass(frozen=True)
class Typed:
    """A column of the user's Parquet file, for a Parquet output alone."""

    arrow: Any


# A list is text carried from the user's file. An array holds floats, dates, durations or words.
Cells: TypeAlias = "list[str] | Instants | Typed | Array"
Sheet: TypeAlias = "list[tuple[str, Cells]]"


def unique_names(names: Iterable[str]) -> list[str]:
    """For formats in which a column needs a name of its own."""
    given = [name or f"column_{place}" for place, name in enumerate(names, 1)]
    reserved, unique, copies = set(given), dict[str, None](), dict[str, int]()
    for name in given:
        choice = name
        while choice in unique or (choice != name and choice in reserved):
            copies[name] = copies.get(name, 1) + 1
            choice = f"{name}_{copies[name]}"
        unique[choice] = None
    return list(unique)


def _iso(times: Array) -> list[str]:
    texts: list[str] = np.datetime_as_string(times).tolist()
    if (times < np.datetime64("0000")).any():  # NumPy gives such years too few digits
        return ["-0" + text[1:] if text[0] == text[4] == "-" else text for text in texts]
    return texts


def _instant_texts(column: Instants) -> list[str]:
    utc_us = np.where(column.utc_us == NO_TIME, 0, column.utc_us)
    step, unit = (1, "us") if column.has_fraction else (SECOND_US, "s")
    utc_us = (utc_us + step // 2) // step * step
    offsets = offsets_us(column.zone, utc_us) if column.offsets_us is None else column.offsets_us
    suffixes = {offset: offset_text(offset) for offset in np.unique(offsets).tolist()}
    clocks = _iso(((utc_us + offsets) // step).view(f"M8[{unit}]"))
    return list(map(add, clocks, map(suffixes.__getitem__, offsets.tolist())))


def is_numeric(column: Cells) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind in "fb"


def texts(column: Cells, decimals: int | None = None) -> list[str]:
    """Empty where there is no value. Without `decimals`, a number reads back to the same bits."""
    if isinstance(column, list):
        return column
    assert not isinstance(column, Typed)
    if isinstance(column, Instants):
        written, missing = _instant_texts(column), column.utc_us == NO_TIME
    elif column.dtype.kind == "U":
        return list(column.tolist())
    elif column.dtype.kind == "b":
        return ["true" if value else "false" for value in column.tolist()]
    elif column.dtype.kind == "f":
        rounded = map(f"{{:.{decimals}f}}".format, column)
        written = exact_texts(column) if decimals is None else list(rounded)
        missing = np.isnan(column)
    elif column.dtype.kind == "M":
        written, missing = _iso(column), np.isnat(column)
    else:
        seconds = (column.view(np.int64) + SECOND_US // 2) // SECOND_US
        written, missing = list(map(clock_text, seconds.tolist())), np.isnat(column)
    for row in np.flatnonzero(missing).tolist():
        written[row] = ""
    return written
