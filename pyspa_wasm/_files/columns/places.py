"""Columns that complete a coordinate: its hemisphere, or its minutes and seconds."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.columns.headers import Heading, name_key
from pyspa_wasm._files.columns.numbers import NumberReader
from pyspa_wasm._files.hints import MISSING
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
            cells = [" ".join(row) if all(row) else "" for row in zip(cells, *finer, strict=True)]
        with located(block, self.label, cells), np.errstate(over="ignore"):
            values = self.reader.read(cells)
        if self.side is None:
            return values
        sides = block.columns[self.side.place]
        known = _SIGNS[name] | dict.fromkeys(MISSING, np.nan)
        signs = np.array([known.get(side.casefold(), 0) for side in sides], float)
        with located(block, repr(self.side.name), sides):
            if (is_wrong := (signs == 0) | ((signs > 0) & (values < 0))).any():
                row = int(is_wrong.argmax())
                raise CellError(row, f"is not the hemisphere of the {name} {cells[row]}.")
            return self.reader.checked(np.abs(values) * signs)


def _finer_parts(name: str, degrees: Heading, free: list[Heading], block: Block) -> list[Heading]:
    """The columns of minutes and seconds. A name such as lat_min may also be that of a minimum."""
    cells = block.columns[degrees.place]
    if re.search(r"[.,]\d*[1-9]", " ".join(cells)):  # the degrees have a fraction of their own
        return []

    def named(suffix: str) -> list[Heading]:
        return [h for h in free if re.fullmatch(_STEMS[name] + suffix, name_key(h.name))][:1]

    minutes, seconds = named("m(in(ute)?s?)?"), named("s(ec(ond)?s?)?")
    if not minutes or (named("min") and named("max")):
        return []
    return minutes + seconds


def _may_be_a_minimum(parts: list[Heading], block: Block) -> bool:
    if len(parts) != 2 or "deg" in name_key(parts[0].name) or name_key(parts[1].name)[-3:] != "min":
        return False
    pairs = zip(*(block.columns[part.place] for part in parts), strict=True)
    with suppress(ValueError):
        gaps = [
            float(whole) - float(low.replace(",", ".")) for whole, low in pairs if whole and low
        ]
        return all(0 <= gap <= _WIDEST_BOX_DEGREES for gap in gaps)
    return False


def completed(
    name: str, column: NumberColumn, free: list[Heading], block: Block, is_named: bool
) -> NumberColumn:
    """`free` are the columns that have no role. `is_named` says that a flag chose this one."""
    parts, stem = [*column.parts, *_finer_parts(name, column.parts[0], free, block)], _STEMS[name]
    if _may_be_a_minimum(parts, block):
        if not is_named:
            raise ValueError(
                f"The column {parts[1].name!r} may hold minutes of arc, or a minimum. For minutes, "
                f"rename it {parts[1].name}utes; if not, pass --ignore-column {parts[1].name!r}."
            )
        parts = parts[:1]
    for heading in free:
        key, cells = name_key(heading.name), block.columns[heading.place]
        values = set(map(str.casefold, set(cells))) - MISSING
        is_of_sides = bool(re.search(f"{_SIDE_NAME}|^{stem}", key))
        is_all_sides = values <= _SIGNS[name].keys()
        if not values & _SIGNS[name].keys() or re.search(_OTHER_DIRECTION, key):
            continue
        if is_of_sides or (is_all_sides and heading.place == parts[-1].place + 1):
            return NumberColumn(column.reader, parts, heading)
        if is_all_sides and any(_SIGNS[name][value] < 0 for value in values):
            raise ValueError(
                f"The column {heading.name!r} may hold the hemisphere of the {name}. If so, put it "
                f"right after {parts[-1].name!r}; if not, pass --ignore-column {heading.name!r}."
            )
    return NumberColumn(column.reader, parts)
