"""Columns that complete a coordinate: its hemisphere, or its minutes and seconds."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.sources.delimited import Block, CellError, located
from pyspa_wasm._files.tables.headers import Heading, name_key
from pyspa_wasm._files.tables.numbers import MISSING, NumberReader
from pyspa_wasm._inputs.columns import Array

_SIGNS = {
    "latitude": {"n": 1, "north": 1, "s": -1, "south": -1},
    "longitude": {"e": 1, "east": 1, "w": -1, "west": -1},
}
_STEMS = {"latitude": "(gps)?lat(itude)?", "longitude": "(gps)?(lon|lng|long|longitude)"}
_SIDE_NAME = r"hemi|ref$|^[ns]{2}(ind|$)|^[ew]{2}(ind|$)|^(north|south|east|west){2}$"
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
            for row in np.flatnonzero((signs == 0) | ((signs > 0) & (values < 0)))[:1]:
                raise CellError(row, f"is not the hemisphere of the {name} {cells[row]}.")
            return self.reader.checked(np.abs(values) * signs)


def completed(name: str, column: NumberColumn, free: list[Heading], block: Block) -> NumberColumn:
    """`free` are the columns that have no role."""
    parts, stem = list(column.parts), _STEMS[name]
    are_whole = not re.search(r"[.,]\d*[1-9]", " ".join(block.columns[parts[0].place]))
    for unit in ("m(in(ute)?s?)?", "s(ec(ond)?s?)?") if are_whole else ():
        parts += [h for h in free if re.fullmatch(stem + unit, name_key(h.name))][:1]
    for heading in free:
        key, cells = name_key(heading.name), block.columns[heading.place]
        values = set(map(str.casefold, set(cells))) - MISSING
        is_named = bool(re.search(f"{_SIDE_NAME}|^{stem}", key))
        is_all_sides = values <= _SIGNS[name].keys()
        if not values & _SIGNS[name].keys() or re.search(_OTHER_DIRECTION, key):
            continue
        if is_named or (is_all_sides and heading.place == parts[-1].place + 1):
            return NumberColumn(column.reader, parts, heading)
        if is_all_sides and any(_SIGNS[name][value] < 0 for value in values):
            raise ValueError(
                f"The column {heading.name!r} may hold the hemisphere of the {name}. If so, put it "
                f"right after {parts[-1].name!r}; if not, pass --ignore-column {heading.name!r}."
            )
    return NumberColumn(column.reader, parts)
