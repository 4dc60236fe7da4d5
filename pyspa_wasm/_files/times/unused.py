"""Where a table lacks a time or a place: what its header and its unused columns show."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import islice

from pyspa_wasm._files.cell_values import USUAL_GAPS, plain
from pyspa_wasm._files.headings.header import Header, is_a_value
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.stops import Stop, Way, naming
from pyspa_wasm._files.times.layouts import TO_SHAPE, find_clock_layout, find_layout, month_named

_CELLS_LOOKED_AT, _MOST_NAMED, _FEWEST_ACROSS = 20, 4, 3
# Unix time, or a date and time with no marks. Nine digits are more often a ship's number.
_LONG_COUNT = re.compile(r"\d{10}(\d{2,3}|\d{6}|\d{9})?(\.\d+)?")
_PACKED_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")
_PACKED_CLOCK = re.compile(r"([01]\d|2[0-4])[0-5]\d")


def _is_date(cell: str) -> bool:
    layout = find_layout(cell.translate(TO_SHAPE))
    is_a_number = cell.isdigit() and not _PACKED_DATE.fullmatch(cell)
    return layout is not None and "hour" not in layout.spans and not is_a_number


def _is_date_or_time(cell: str) -> bool:
    layout = find_layout(cell.translate(TO_SHAPE))
    has_hour = layout is not None and "hour" in layout.spans
    return has_hour or _is_date(cell) or bool(_LONG_COUNT.fullmatch(cell))


def _is_clock(cell: str) -> bool:
    if re.fullmatch(r"[\d.+-]+", cell):
        return bool(_PACKED_CLOCK.fullmatch(cell))
    return find_clock_layout(cell.translate(TO_SHAPE)) is not None


def _layout_fault(header: Header) -> str:
    """Why no flag can help, if the header shows that."""
    names = [name for name in header.names if name]
    times = [name for name in names if _is_date_or_time(name) or _is_clock(name)]
    across = times + [name for name in names if month_named(name.removesuffix("."))]
    if len(across) >= _FEWEST_ACROSS:
        return (
            f"Times run across the page, as in {', '.join(map(repr, across[:_FEWEST_ACROSS]))}. "
            "Give each time a row of its own, as pandas.melt does."
        )
    has_values = any(map(_is_date_or_time, names)) or 2 * sum(map(is_a_value, names)) > len(names)
    if has_values and not header.roles:
        return (
            f"The table has no header: line {header.line} holds values. Put a line of names above "
            "it, such as time,lat,lon."
        )
    return ""


class Unused:
    """The columns that have no role, by what their first cells are."""

    def __init__(self, header: Header, first: Block) -> None:
        self._header, self._first = header, first

    def _cells(self, heading: Heading) -> list[str]:
        cells = (cell for cell in self._first.columns[heading.place] if cell not in USUAL_GAPS)
        return list(map(plain, islice(cells, _CELLS_LOOKED_AT)))

    def _holding(self, test: Callable[[str], bool]) -> list[Heading]:
        columns = ((heading, self._cells(heading)) for heading in self._header.free if heading.name)
        found = (heading for heading, cells in columns if 2 * sum(map(test, cells)) > len(cells))
        return list(islice(found, _MOST_NAMED))

    @property
    def dates(self) -> list[Heading]:
        """With or without a time of day."""
        return self._holding(_is_date_or_time)

    def ways_to_a_date(self) -> list[Way]:
        return [naming("date", heading.name) for heading in self.dates]

    def ways_to_a_time_of_day(self) -> list[Way]:
        return [naming("time", heading.name) for heading in self._holding(_is_clock)]

    def ways_to_a_time(self) -> list[Way]:
        bare = self._holding(_is_date)
        return [naming("date" if h in bare else "time", h.name) for h in self.dates]

    def listed(self) -> str:
        found = sorted({*self.dates, *self._holding(_is_clock)})
        columns = ", ".join(f"{h.name!r} ({self._cells(h)[0]:.30})" for h in found)
        return f"Unused columns with dates or clock times: {columns}." if found else ""

    def stop(self, lack: str, advice: str, ways: Sequence[Way]) -> Stop:
        if fault := _layout_fault(self._header):
            return Stop(f"{lack} {fault}")
        return Stop(" ".join(filter(None, [lack, advice, self.listed()])), *ways)
