"""Columns that complete a coordinate: its hemisphere, or its minutes and seconds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.cell_values import USUAL_GAPS, number_in, plain
from pyspa_wasm._files.columns.headers import Heading, name_key
from pyspa_wasm._files.columns.numbers import NumberReader
from pyspa_wasm._files.columns.sample import Sample
from pyspa_wasm._files.sources.blocks import Block, CellError, located
from pyspa_wasm._inputs.columns import Array

_SIGNS = {
    "latitude": {"n": 1, "north": 1, "s": -1, "south": -1},
    "longitude": {"e": 1, "east": 1, "w": -1, "west": -1},
}
_STEMS = {"latitude": "(gps)?lat(itude)?", "longitude": "(gps)?(lon|lng|long|longitude)"}
# Such as "hemisphere", "GPSLatitudeRef", "N/S indicator" or "north_south", as name_key spells them.
_SIDE_NAME = r"hemi|ref$|^[ns]{2}(ind|$)|^[ew]{2}(ind|$)|^(north|south|east|west){2}$"
_WIDEST_BOX_DEGREES = 15
_OTHER_DIRECTION = r"wind|wd|heading|aspect|course|facing|bearing|orient|sex|size|flag"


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

    def named(suffix: str) -> list[Heading]:
        return [h for h in free if re.fullmatch(_STEMS[name] + suffix, name_key(h.name))][:1]

    minutes, seconds = named("m(in(ute)?s?)?"), named("s(ec(ond)?s?)?")
    if not minutes or (named("min") and named("max")):
        return []
    has_fraction = sample.some(degrees, lambda cell: re.search(r"[.,]\d*[1-9]", plain(cell)))
    return [] if has_fraction else minutes + seconds


def _may_be_a_minimum(parts: list[Heading], block: Block) -> bool:
    """Later rows can only take this doubt away."""
    if len(parts) != 2 or "deg" in name_key(parts[0].name) or name_key(parts[1].name)[-3:] != "min":
        return False
    pairs = zip(*(block.columns[part.place] for part in parts), strict=True)
    gaps = (number_in(whole) - number_in(low) for whole, low in pairs if whole and low)
    return all(0 <= gap <= _WIDEST_BOX_DEGREES for gap in gaps)


def completed(
    name: str, column: NumberColumn, free: Sequence[Heading], sample: Sample, is_named: bool
) -> NumberColumn:
    """`free` are the columns that have no role. `is_named` says that a flag chose this one."""
    parts, stem = [*column.parts, *_finer_parts(name, column.parts[0], free, sample)], _STEMS[name]
    if _may_be_a_minimum(parts, sample.block):
        if not is_named:
            raise ValueError(
                f"The column {parts[1].name!r} may hold minutes of arc, or a minimum. For minutes, "
                f"rename it {parts[1].name}utes; if not, pass --ignore-column {parts[1].name!r}."
            )
        parts = parts[:1]
    is_side = partial(_sign, name)
    for heading in free:
        key = name_key(heading.name)
        if re.search(_OTHER_DIRECTION, key):
            continue
        if re.search(f"{_SIDE_NAME}|^{stem}", key) and sample.some(heading, is_side):
            return NumberColumn(column.reader, parts, heading)
        if not sample.every(heading, is_side):
            continue
        if heading.place == parts[-1].place + 1:
            return NumberColumn(column.reader, parts, heading)
        if sample.some(heading, lambda side: is_side(side) < 0):
            raise ValueError(
                f"The column {heading.name!r} may hold the hemisphere of the {name}. If so, put it "
                f"right after {parts[-1].name!r}; if not, pass --ignore-column {heading.name!r}."
            )
    return NumberColumn(column.reader, parts)
