"""Columns that complete a coordinate: its hemisphere, or its minutes and seconds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.cell_values import USUAL_GAPS, number_in, plain
from pyspa_wasm._files.columns.numbers import NumberReader
from pyspa_wasm._files.columns.sample import Sample
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.sources.blocks import Block, CellError, located
from pyspa_wasm._files.stops import Stop, ignoring
from pyspa_wasm._inputs.columns import Array

_SIGNS = {
    "latitude": {"n": 1, "north": 1, "s": -1, "south": -1},
    "longitude": {"e": 1, "east": 1, "w": -1, "west": -1},
}
_WIDEST_BOX_DEGREES = 15


def _sign(name: str, side: str) -> int:
    return _SIGNS[name].get(side.casefold(), 0)


class NumberColumn(NamedTuple):
    reader: NumberReader
    parts: list[Heading]  # the number itself; or degrees, minutes and seconds
    side: Heading | None = None

    @property
    def label(self) -> str:
        return " + ".join(repr(h.name) for h in filter(None, [*self.parts, self.side]))

    def read(self, name: str, block: Block) -> Array:
        cells, *finer = (block.columns[heading.place] for heading in self.parts)
        if finer:
            rows = zip(cells, *finer, strict=True)
            cells = [" ".join(map(plain, row)) if all(row) else "" for row in rows]
        with located(block, self.label, cells), np.errstate(over="ignore"):
            values = self.reader.read(cells)
        if self.side is None:
            return values
        sides = block.columns[self.side.place]
        known = {s: np.nan if s in USUAL_GAPS else _sign(name, s) for s in set(sides)}
        signs = np.array([known[side] for side in sides], float)
        with located(block, repr(self.side.name), sides):
            if (is_wrong := (signs == 0) | ((signs > 0) & (values < 0))).any():
                row = int(is_wrong.argmax())
                raise CellError(row, f"is not the hemisphere of the {name} {cells[row]}.")
            return self.reader.checked(np.abs(values) * signs)


def _finer_parts(
    name: str, degrees: Heading, free: Sequence[Heading], sample: Sample
) -> list[Heading]:
    """The columns of minutes and seconds. A name such as lat_min may also be that of a minimum."""

    def named(ending: str) -> list[Heading]:
        return [heading for heading in free if heading.says(f"{name} {ending}")][:1]

    minutes, seconds = named("minutes"), named("seconds")
    if not minutes or (named("minimum") and named("maximum")):
        return []
    has_fraction = sample.some(degrees, lambda cell: re.search(r"[.,]\d*[1-9]", plain(cell)))
    return [] if has_fraction else minutes + seconds


def _may_be_a_minimum(name: str, parts: list[Heading], block: Block) -> bool:
    """Later rows can only take this doubt away."""
    if len(parts) != 2 or parts[0].says("degrees") or not parts[1].says(f"{name} minimum"):
        return False
    pairs = zip(*(block.columns[part.place] for part in parts), strict=True)
    gaps = (number_in(whole) - number_in(low) for whole, low in pairs if whole and low)
    return all(0 <= gap <= _WIDEST_BOX_DEGREES for gap in gaps)


def completed(
    name: str, column: NumberColumn, free: Sequence[Heading], sample: Sample, is_named: bool
) -> NumberColumn:
    """`free` are the columns that have no role. `is_named` says that a flag chose this one."""
    parts = [*column.parts, *_finer_parts(name, column.parts[0], free, sample)]
    if _may_be_a_minimum(name, parts, sample.block):
        if not is_named:
            raise Stop(
                f"The column {parts[1].name!r} may hold minutes of arc, or a minimum. For minutes, "
                f"rename it {parts[1].name}utes; if not, pass --ignore-column {parts[1].name!r}.",
                ignoring(parts[1].name),
            )
        parts = parts[:1]
    is_side = partial(_sign, name)
    for heading in free:
        if heading.says("other direction"):
            continue
        is_named_so = heading.says("side") or heading.says(f"{name} anything")
        if is_named_so and sample.some(heading, is_side):
            return NumberColumn(column.reader, parts, heading)
        if not sample.every(heading, is_side):
            continue
        if heading.place == parts[-1].place + 1:
            return NumberColumn(column.reader, parts, heading)
        if sample.some(heading, lambda side: is_side(side) < 0):
            raise Stop(
                f"The column {heading.name!r} may hold the hemisphere of the {name}. If so, put it "
                f"right after {parts[-1].name!r}; if not, pass --ignore-column {heading.name!r}.",
                ignoring(heading.name),
            )
    return NumberColumn(column.reader, parts)
