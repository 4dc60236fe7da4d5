"""A user's CSV file, as blocks of its own cells and the inputs that they give."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import BinaryIO, NamedTuple

import numpy as np

from pyspa_wasm._files.delimited import Block, read_blocks
from pyspa_wasm._files.headers import COLUMN_FLAGS, Header, Heading, find_header, only_heading
from pyspa_wasm._files.numbers import NumberReader, decimal_marks
from pyspa_wasm._files.table_times import located, timed_blocks, zone_in_header
from pyspa_wasm._files.text_stream import whole_lines
from pyspa_wasm._files.time_cells import TimeReader
from pyspa_wasm._files.time_source import TimeSource, choose_time_source
from pyspa_wasm._files.units import FLAG_UNITS, UNITS, unit_key
from pyspa_wasm._inputs.columns import Array

_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Hints:
    """What the user has said about the file. The rest is found from the file itself."""

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    zone: dt.tzinfo | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_format: str | None = None


class Rows(NamedTuple):
    cells: list[list[str]]
    utc_us: Array | None
    numbers: dict[str, Array]


def _unit(name: str, heading: Heading, hints: Hints) -> str | None:
    key = unit_key(hints.units.get(name, heading.remark))
    if key and key not in UNITS[name] and name in FLAG_UNITS:
        raise ValueError(
            f"The unit of the column {heading.name!r} is not known. Give it with --{name}-unit, "
            f'or leave the column out with {COLUMN_FLAGS[name]} "".'
        )
    return key if key in UNITS[name] else None


def _decimal(header: Header, block: Block, heading: Heading) -> str | None:
    """The mark that the column shows, or else the rest of the table."""
    samples = [column[:_SAMPLE_ROWS] for column in block.columns]
    marks = decimal_marks(samples[heading.place])
    if not marks:
        marks = decimal_marks(chain.from_iterable(samples))
        for name in {"latitude", "longitude", "temperature"} & set(header.roles):
            # These stay under a thousand, so 39,742 shows the mark too.
            marks |= decimal_marks(cell + "0" for cell in samples[header.roles[name][0].place])
    if not marks and header.delimiter != ";" and "," not in "".join(samples[heading.place]):
        return "."
    return marks.pop() if len(marks) == 1 else None


class UserTable:
    """Reads the header and the first block at once, and the rest as it is iterated."""

    def __init__(self, source: BinaryIO, hints: Hints, note: Callable[[str], None]) -> None:
        pieces = whole_lines(source, hints.encoding, note)
        head = next(pieces, "")
        header = find_header(head, hints.delimiter, hints.columns)
        *above, _, body = head.split("\n", header.line)
        if any(line.strip(header.delimiter + " ") for line in above):
            note(f"The header is on line {header.line}; what stands above it is left out.")
        self._headings = {
            name: only_heading(header.roles[name], name) for name in UNITS if name in header.roles
        }
        needed = 1 + max((h.place for hs in header.roles.values() for h in hs), default=0)
        shape = header.delimiter, len(header.names), needed
        blocks = read_blocks(chain([body], pieces), header.line + 1, *shape)
        first = next(blocks, Block([], [[] for _ in header.names]))

        self.names = header.names
        self._blocks = chain([first], blocks)
        self._time: TimeSource | None = choose_time_source(header, first, hints.columns)
        self._zone = (self._time and zone_in_header(self._time)) or hints.zone
        self._time_reader = TimeReader(hints.date_order, hints.time_format)
        self._readers = {}
        self.sources = {"time": self._time.label} if self._time else {}
        if self._time and self._zone is not hints.zone:
            self.sources["time"] += f" in {self._zone}"
        for name, heading in self._headings.items():
            decimal = hints.decimal or _decimal(header, first, heading)
            self._readers[name] = NumberReader(name, _unit(name, heading, hints), decimal)
            self.sources[name] = repr(heading.name)

    def _numbers(self, block: Block) -> dict[str, Array]:
        numbers = {}
        for name, heading in self._headings.items():
            cells = block.columns[heading.place]
            with located(block, repr(heading.name), cells), np.errstate(over="ignore"):
                numbers[name] = self._readers[name].read(cells)
        return numbers

    def __iter__(self) -> Iterator[Rows]:
        if self._time is None:
            return (Rows(block.columns, None, self._numbers(block)) for block in self._blocks)
        timed = timed_blocks(self._blocks, self._time, self._time_reader, self._zone)
        return (Rows(block.columns, utc_us, self._numbers(block)) for block, utc_us in timed)
