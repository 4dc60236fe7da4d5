"""Whether a point or a comma is a column's decimal mark."""

from __future__ import annotations

import re
from functools import partial
from itertools import compress

import numpy as np

from pyspa_wasm._files.columns.numbers import MAY_GROUP, TWO_READINGS
from pyspa_wasm._files.columns.sample import Sample
from pyspa_wasm._files.headings.header import Header
from pyspa_wasm._files.sources.blocks import values_of

# In 18.3, 1.8305 or 1.830,5 the last mark can only be the decimal one.
_ONE_READING = re.compile(r"[+-]?(?:\d+|\d{1,3}[., ]\d{3})([.,])\d+")
_ROWS_OF_OTHER_COLUMNS = 200


def _mark_of(cell: str) -> str | None:
    number = None if TWO_READINGS.match(cell) else _ONE_READING.fullmatch(cell)
    return number[1] if number else None


def _shows(mark: str, cell: str) -> bool:
    return _mark_of(cell) == mark


def _written(column: list[str]) -> list[str]:
    """A typed number says nothing of how its owner writes one."""
    is_text = np.isnan(values_of(column, "number"))
    return list(compress(column[:_ROWS_OF_OTHER_COLUMNS], is_text))


def decimal_mark(name: str, header: Header, sample: Sample) -> str | None:
    """The mark that the column shows, or else the rest of the table."""
    if name not in MAY_GROUP:
        return None
    heading, columns = header.roles[name][0], sample.block.columns
    marks: set[str | None] = set()
    if _written(columns[heading.place]) or not sample.values(heading):
        for mark in ".,":
            # If the file has a cell with two readings, the sample must hold one.
            sample.some(heading, TWO_READINGS.match, rf"\{mark}\d\d\d\b")
            if sample.some(heading, partial(_shows, mark), rf"\{mark}"):
                marks.add(mark)
    if not marks:
        marks = {_mark_of(cell) for column in columns for cell in _written(column)}
        for role in {"latitude", "longitude", "temperature"} & header.roles.keys():
            # These stay under a thousand, so 39,742 shows the mark too.
            marks |= {_mark_of(c + "0") for c in _written(columns[header.roles[role][0].place])}
        marks.discard(None)
    if not marks and header.delimiter != ";" and not sample.some(heading, lambda c: "," in c, ","):
        return "."
    return marks.pop() if len(marks) == 1 else None
