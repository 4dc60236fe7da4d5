"""Tells a table's data from its unit rows, totals, footers and what follows them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter

from pyspa_wasm._files.sources.delimited import Block, Records, squared
from pyspa_wasm._files.tables.headers import Header, meaning
from pyspa_wasm._files.tables.numbers import MISSING, UNITS, unit_key
from pyspa_wasm._files.times.layouts import TO_SHAPE, find_layout

_TOTAL = re.compile(
    r"(?i)((grand|sub|daily|monthly|annual)\W?)?(totals?|sum(me|mary)?|gesamt|mean|average|avg"
    r"|min(imum)?|max(imum)?|count|mittel(wert)?)\b\D*"
)
_TIME_UNIT = re.compile(
    r"(?i)|[(\[].*|units?:?|-+|ts|m?s|(utc|gmt|iso|local|date|time).*|[ymdhs\W]+"
)
_SIDES = ("north", "south", "east", "west")
_DIGITS = frozenset("0123456789-")
_MOST_UNIT_ROWS = 3


def _is_value(cell: str) -> bool:
    if len(cell) > 80:
        return False
    words = re.findall(r"[^\W\d_]{4,}", cell.lower())
    is_number = re.match(r"\W*[NSEW]?\W*\d", cell) and set(words) <= set(_SIDES)
    return bool(is_number or find_layout(cell.translate(TO_SHAPE)))


class Sieve:
    """`units` is the first row of units, once the first block is out."""

    def __init__(self, header: Header, note: Callable[[str], None]) -> None:
        self._names, self._note, self.units = header.names, note, list[str]()
        places = {role: headings[0].place for role, headings in header.roles.items()}
        self._numbers = {role: place for role, place in places.items() if role in UNITS}
        keys = ("period", "time", "date", "year", "month", "latitude", "longitude")
        self._keys = [places[role] for role in keys if role in places]
        self._keys += [0] if not header.names[0] and len(self._keys) < 3 else []
        self._needed = 1 + max(
            (places[role] for role in (*keys, *UNITS) if role in places), default=0
        )
        self._rows = self._unit_rows = 0
        self._is_after_gap = False
        self._footer: Records = {}
        self._left_out: dict[str, list[int]] = {}

    def _are_units(self, cells: list[str], keys: list[str]) -> bool:
        if (
            self._rows
            or self._unit_rows == _MOST_UNIT_ROWS
            or any(c[:1].isdigit() and "/" not in c for c in cells)
        ):
            return False
        has_unit = any(
            cell and (not unit_key(cell) or unit_key(cell) in UNITS[role])
            for role, place in self._numbers.items()
            for cell in cells[place : place + 1]
        )
        has_sign = keys[0] or self._unit_rows or re.search(r"[/°%(\[]", "".join(cells))
        return has_unit or bool(has_sign and _TIME_UNIT.fullmatch(keys[0]))

    def _kind(self, cells: list[str]) -> str:
        keys = [cells[place] if place < len(cells) else "" for place in self._keys]
        filled = list(filter(None, cells))
        if keys and not _is_value(keys[0]) and _TOTAL.fullmatch(filled[0]):
            return "units" if self._are_units(cells, keys) else "totals"  # a logger's "Avg"
        if not keys or any(map(_is_value, keys)):
            return "data"
        if cells[: len(self._names)] == self._names:
            return "a repeated header"
        if self._are_units(cells, keys):
            return "units"
        if cells[0].startswith("#") and cells[0].casefold() not in MISSING:
            return "a comment"
        if self._rows and len(filled) > 1 and not any(map(_is_value, filled)):
            has_time = any(meaning(cell)[0] in ("time", "date", "year") for cell in filled)
            if has_time and len(cells) > 1:
                return "table"
        is_blank = all(key.casefold() in MISSING for key in keys)
        is_prose = (
            len(filled) == 1 and cells[0] and (" " in cells[0] or len(cells) < len(self._names))
        )
        is_apart = (self._is_after_gap or self._footer) and not (
            is_blank and len(cells) == len(self._names)
        )
        return "footer" if self._rows and (is_prose or is_apart) else "data"

    def _is_timeless_row(self, cells: list[str]) -> bool:
        return len(cells) == len(self._names) and not any(cells[place] for place in self._keys)

    def _after_footer(self, cells: list[str]) -> Records | None:
        """Data has come after all. Gives the rows that were no footer, or None for a new table."""
        footer, self._footer = self._footer, {}
        if all(map(self._is_timeless_row, footer.values())):
            return footer
        line, text = next(iter(footer.items()))
        is_ours = len(cells) == len(self._names) and any(_is_value(cells[p]) for p in self._keys)
        if is_ours or len(text) < 2 or not all(text):
            raise ValueError(
                f"line {line} is neither a row nor the table's end: "
                f"{' '.join(text).strip()!r:.60}. Delete it, or start it with #."
            )
        return None

    def _sift(self, records: Records) -> tuple[Records, bool]:
        """The data, and whether the table goes on."""
        data: Records = {}
        for line, cells in records.items():
            kind, start = self._kind(cells) if any(cells) else "gap", next(iter(self._footer), line)
            earlier = self._after_footer(cells) if kind == "data" and self._footer else {}
            if kind == "table" or earlier is None:
                self._note(f"The second table, from line {start} on, is left out.")
                return data, False
            if kind == "data":
                data |= earlier | {line: cells}
                self._rows += 1
            elif kind == "footer":
                self._footer[line] = cells
            elif kind != "gap":
                self._left_out.setdefault(kind, [line, 0])[1] += 1
            if kind == "units":
                self.units, self._unit_rows = self.units or cells, self._unit_rows + 1
            self._is_after_gap = kind == "gap"
        return data, True

    def _is_all_data(self, block: Block) -> bool:
        if self._footer or not self._keys:
            return not self._footer
        column = block.columns[self._keys[0]]
        is_dated = all(column) and _DIGITS.issuperset(map(itemgetter(0), column))
        return is_dated and _is_value(column[0]) and _is_value(column[-1])

    def data(self, blocks: Iterable[Block | Records]) -> Iterator[Block]:
        for found in blocks:
            if isinstance(found, Block) and self._is_all_data(found):
                self._rows, self._is_after_gap = self._rows + len(found.lines), False
                yield found
                continue
            if isinstance(found, Block):
                found = dict(
                    zip(found.lines, map(list, zip(*found.columns, strict=True)), strict=True)
                )
            records, goes_on = self._sift(found)
            if records:
                yield squared(records, len(self._names), self._needed)
            if not goes_on:
                break
        else:
            for line in list(self._footer)[:1]:
                self._note(f"The footer, from line {line} on, is left out.")
        for kind, (line, count) in self._left_out.items():
            more = f", as are {count - 1} more such" * (count > 1)
            self._note(f"The line {line} holds {kind}, and is left out{more}.")
