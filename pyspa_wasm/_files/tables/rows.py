"""Tells a table's data from its unit rows, totals, footers and what follows them.

A row with a usable time or place is data. A line with neither is left out only where it is plainly
no data. Any other is passed on as data too, so that its reader stops the run.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter

from pyspa_wasm._files.cell_values import TOTALS, Gaps
from pyspa_wasm._files.columns.numbers import read_angle
from pyspa_wasm._files.headings.header import Header
from pyspa_wasm._files.headings.names import meaning
from pyspa_wasm._files.headings.units import UNITS, unit_key
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import Block, Records
from pyspa_wasm._files.sources.delimited import squared
from pyspa_wasm._files.stops import Stop, with_header_on
from pyspa_wasm._files.times.layouts import TO_SHAPE, find_layout
from pyspa_wasm._files.times.patterns import fits_pattern
from pyspa_wasm._inputs.numeric.number_arrays import COORDINATES
from pyspa_wasm._inputs.options import ARRAY_OPTIONS

# What a row of units has under the time: nothing, "(UTC)", "unit", "---", "TS", or "yyyy-mm-dd".
_TIME_UNIT = re.compile(
    r"(?i)|[(\[].*|units?:?|-+|ts|m?s|(utc|gmt|iso|local|date|time).*|[ymdhs\W]+"
)
_ALSO_NAMES = ("max", "min", "count", "sum", "mean")  # of a person, an animal or a site
_SIDES = {"north", "south", "east", "west"}
_DIGITS = frozenset("0123456789")
_HAS_MEANING = re.compile(r"[^\W_]|[°'%]")  # a letter, a digit, or the sign of a unit
_MOST_UNIT_ROWS = 3
_LONGEST_VALUE = 80


def _is_value(cell: str) -> bool:
    """A number, an angle such as "N 45° 30'", or a time."""
    if len(cell) > _LONGEST_VALUE:
        return False
    words = re.findall(r"[^\W\d_]{4,}", cell.lower())
    is_number = re.match(r"\W*[NSEW]?\W*\d", cell) and set(words) <= _SIDES
    return bool(is_number or find_layout(cell.translate(TO_SHAPE)))


def _is_instant(cell: str) -> bool:
    layout = find_layout(cell.translate(TO_SHAPE))
    return layout is not None and "hour" in layout.spans and not cell.isdigit()


def _is_coordinate(name: str, cell: str) -> bool:
    try:
        return abs(read_angle(name, cell)) <= ARRAY_OPTIONS[name].high
    except ValueError:
        return False


def _start_as_numbers(cells: list[str]) -> bool:
    others = set(map(itemgetter(0), cells)) - _DIGITS
    return not others or (others == {"-"} and not re.search(r"\0-(?!\d)", "\0".join(["", *cells])))


def _at(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


class Sieve:
    """`units` is the first row of units, once the first block is out."""

    def __init__(self, header: Header, hints: Hints, note: Callable[[str], None]) -> None:
        self._names, self._header_line, self._hints = header.names, header.line, hints
        self._note, self._gaps = note, Gaps(hints.missing)
        self.units: list[str] = []
        places = {role: headings[0].place for role, headings in header.roles.items()}
        self._numbers = {role: place for role, place in places.items() if role in UNITS}
        self._times = [places[r] for r in ("period", "time", "date", "year") if r in places]
        self._times = self._times or [places[r] for r in ("month", "day of year") if r in places]
        if not self._times and not header.names[0]:
            self._times = [0]  # an index without a name
        self._coordinates = {name: places[name] for name in COORDINATES if name in places}
        self._keys = [*self._times, *self._coordinates.values()]
        self._needed = 1 + max([*self._keys, *self._numbers.values()], default=0)
        if header.delimiter == " ":  # nothing shows which cell a short row lacks
            self._needed = len(header.names)
        self._rows = self._unit_rows = 0
        self._is_after_gap = False
        self._footer: Records = {}
        self._second_table: int | None = None  # its line
        self._second_tables_times = 0  # the place of that column
        self._lines_of: dict[str, list[int]] = {}  # for each note: the first line, and the count

    def _has_time(self, cells: list[str]) -> bool:
        times = [_at(cells, place) for place in self._times]
        if any(map(_is_value, times)):
            return True
        # The pattern describes one column, or the date and then the time.
        return any(fits_pattern(self._hints, text) for text in [*times, " ".join(times[::-1])])

    def _has_place(self, cells: list[str]) -> bool:
        found = [_is_coordinate(n, _at(cells, place)) for n, place in self._coordinates.items()]
        return bool(found) and all(found)

    def _looks_like_totals(self, cells: list[str]) -> bool:
        labels = [next(filter(None, cells), ""), *(_at(cells, place) for place in self._times)]
        return any(map(TOTALS.fullmatch, labels))

    def _are_units(self, cells: list[str], keys: list[str]) -> bool:
        has_number = any(cell[:1].isdigit() and "/" not in cell for cell in cells)
        if self._rows or self._unit_rows == _MOST_UNIT_ROWS or has_number:
            return False
        has_unit = any(
            cell and (not unit_key(cell) or unit_key(cell) in UNITS[role])
            for role, place in self._numbers.items()
            for cell in [_at(cells, place)]
        )
        # A row of units has a sign such as those of "W/m2", "°C" or "[h]".
        has_sign = keys[0] or self._unit_rows or re.search(r"[/°%(\[]", "".join(cells))
        return has_unit or bool(has_sign and _TIME_UNIT.fullmatch(keys[0]))

    def take_units_above(self, cells: list[str]) -> None:
        """Flight logs have them on the line before the header."""
        keys = (unit_key(_at(cells, place)) in UNITS[r] for r, place in self._numbers.items())
        if len(cells) == len(self._names) and any(keys) and not any(map(_is_value, cells)):
            self.units = cells

    def _is_header(self, cells: list[str]) -> bool:
        filled = list(filter(None, cells))
        if len(filled) < 2 or any(map(_is_value, filled)):
            return False
        return any(meaning(cell)[0] in ("time", "date", "year") for cell in filled)

    def _is_footer(self, cells: list[str], keys: list[str]) -> bool:
        filled, is_whole = list(filter(None, cells)), len(cells) == len(self._names)
        is_blank = is_whole and all(key in self._gaps for key in keys)
        if is_blank and len(filled) > 1:
            return False  # a row with a gap
        if len(filled) == 1 and cells[0] and (" " in cells[0] or not is_whole):
            # Prose. In a table of times alone, it may be a spoilt time.
            return len(self._names) > 1 or not re.search(r"\d", cells[0])
        has_values = is_whole and any(map(_is_value, filled)) and not cells[0].endswith(":")
        return bool(self._is_after_gap or self._footer) and not has_values and not is_blank

    def _is_rule(self, cells: list[str], keys: list[str]) -> bool:
        """A line with no letter or digit, unless it is a whole row with a gap for each key."""
        if any(map(_HAS_MEANING.search, cells)):
            return False
        return len(cells) != len(self._names) or not all(key in self._gaps for key in keys)

    def _kind(self, cells: list[str]) -> str:
        keys = [_at(cells, place) for place in self._keys]
        if self._is_rule(cells, keys):
            return "no letter or digit"
        if not self._keys:
            return "data"
        if self._has_time(cells) or self._has_place(cells):
            return "doubtful totals" if self._looks_like_totals(cells) else "data"
        if self._looks_like_totals(cells):
            if self._are_units(cells, keys):  # a logger's "Avg"
                return "units"
            is_a_name = not any(keys) and next(filter(None, cells)).casefold() in _ALSO_NAMES
            return "doubtful totals" if is_a_name else "totals"
        if any(map(_is_value, keys)):
            return "data"
        if cells[: len(self._names)] == self._names:
            return "a repeated header"
        if self._are_units(cells, keys):
            return "units"
        if cells[0].startswith("#") and cells[0] not in self._gaps:
            return "a comment"
        if self._rows and self._is_header(cells):
            return "table"
        return "footer" if self._rows and self._is_footer(cells, keys) else "data"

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

    def _check_second_table(self, cells: list[str]) -> None:
        """One with times of its own may be the table that was meant."""
        has_time = _is_instant(_at(cells, self._second_tables_times))
        if has_time and self._hints.header_line is None:
            line = self._second_table
            raise Stop(
                f"A second table with times starts on line {line}. Pass --header-line {line} for "
                f"it, or --header-line {self._header_line} for the first.",
                *(with_header_on(start) for start in (line, self._header_line) if start),
            )
        if self._is_header(cells):  # a further table may have them in another column
            roles = [meaning(cell)[0] for cell in cells]
            self._second_tables_times = roles.index("time") if "time" in roles else 0

    def _sift(self, records: Records) -> Records:
        data: Records = {}
        for line, cells in records.items():
            if self._second_table:
                self._check_second_table(cells)
                continue
            kind, start = self._kind(cells) if any(cells) else "gap", next(iter(self._footer), line)
            is_data = kind in ("data", "doubtful totals")
            earlier = self._after_footer(cells) if is_data and self._footer else {}
            if kind == "table" or earlier is None:
                self._second_table = line if kind == "table" else start
                self._check_second_table(cells)
                self._note(f"The second table, from line {start} on, is left out.")
                continue
            if is_data:
                data |= earlier | {line: cells}
                self._rows += 1
            if kind == "footer":
                self._footer[line] = cells
            elif kind not in ("data", "gap"):
                self._lines_of.setdefault(kind, [line, 0])[1] += 1
            if kind == "units":
                self.units = self.units if self._unit_rows else cells
                self._unit_rows += 1
            self._is_after_gap = kind in ("gap", "no letter or digit")
        return data

    def _is_all_data(self, block: Block) -> bool:
        if self._footer or self._second_table or not block.lines:
            return False
        if not self._keys:
            return any(map(all, block.columns))
        column = block.columns[self._keys[0]]
        is_dated = all(column) and _start_as_numbers(column)
        ends = ([cells[row] for cells in block.columns] for row in (0, -1))
        return is_dated and all(self._kind(cells) == "data" for cells in ends)

    def _give_notes(self) -> None:
        if self._footer and not self._second_table:
            self._note(f"The footer, from line {next(iter(self._footer))} on, is left out.")
        for kind, (line, count) in self._lines_of.items():
            more = f", as are {count - 1} more such" if count > 1 else ""
            if kind == "doubtful totals":
                self._note(f"The line {line} looks like totals, but is kept{more}.")
            else:
                self._note(f"The line {line} holds {kind}, and is left out{more}.")

    def data(self, blocks: Iterable[Block | Records]) -> Iterator[Block]:
        for found in blocks:
            if isinstance(found, Block) and self._is_all_data(found):
                self._rows, self._is_after_gap = self._rows + len(found.lines), False
                yield found
            elif records := self._sift(found.records() if isinstance(found, Block) else found):
                block = squared(records, len(self._names), self._needed)
                yield block.typed_as(found) if isinstance(found, Block) else block
        self._give_notes()
