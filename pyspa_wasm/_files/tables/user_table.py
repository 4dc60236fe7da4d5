"""A user's table, as blocks of its own cells and the inputs that they give."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from pyspa_wasm._files.columns.headers import (
    COLUMN_FLAGS,
    Header,
    Heading,
    find_header,
    find_roles,
    only_heading,
)
from pyspa_wasm._files.columns.numbers import (
    FLAG_UNITS,
    UNITS,
    NumberReader,
    decimal_marks,
    unit_key,
)
from pyspa_wasm._files.columns.places import NumberColumn, completed
from pyspa_wasm._files.hints import MOST_TITLE_LINES, Hints
from pyspa_wasm._files.sources.blocks import Block, values_of
from pyspa_wasm._files.sources.delimited import read_blocks
from pyspa_wasm._files.sources.opening import Source
from pyspa_wasm._files.tables.formats import Preamble
from pyspa_wasm._files.tables.rows import Sieve
from pyspa_wasm._files.times.timeline import Timeline
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.text import split_line

_SAMPLE_ROWS = 200


def _unit(name: str, heading: Heading, hints: Hints, note: Callable[[str], None]) -> str | None:
    stated = unit_key(heading.remark)
    key = unit_key(hints.units.get(name, heading.remark))
    # A sign alone, such as the ' of feet, leaves no key.
    is_a_sign = name not in hints.units and re.fullmatch(r"[^\w°º˚\s?-]+", heading.remark)
    if (is_a_sign or (key and key not in UNITS[name])) and name in FLAG_UNITS:
        raise ValueError(
            f"The unit of the column {heading.name!r} is not known. Give it with --{name}-unit, "
            f'or leave the column out with {COLUMN_FLAGS[name]} "".'
        )
    if stated in UNITS[name] and UNITS[name][stated] != UNITS[name].get(key):
        note(
            f"The file gives the {name} in {heading.remark}; --{name}-unit "
            f"{hints.units[name]} overrides it."
        )
    return key if key in UNITS[name] else None


def _written_cells(column: list[str]) -> list[str]:
    """A typed number says nothing of how its owner writes one."""
    is_text = np.isnan(values_of(column, "number"))
    return list(compress(column[:_SAMPLE_ROWS], is_text))


def _decimal(header: Header, block: Block, heading: Heading) -> str | None:
    """The mark that the column shows, or else the rest of the table."""
    samples = [_written_cells(column) for column in block.columns]
    marks = decimal_marks(samples[heading.place])
    if not marks:
        marks = decimal_marks(chain.from_iterable(samples))
        for name in {"latitude", "longitude", "temperature"} & set(header.roles):
            # These stay under a thousand, so 39,742 shows the mark too.
            marks |= decimal_marks(cell + "0" for cell in samples[header.roles[name][0].place])
    if not marks and header.delimiter != ";" and "," not in "".join(samples[heading.place]):
        return "."
    return marks.pop() if len(marks) == 1 else None


def _first_lines(pieces: Iterator[str], count: int) -> tuple[list[str], str]:
    """Up to that many lines, and the rest of the piece in which they end."""
    head = ""
    while head.count("\n") < count and len(head) < 4_000_000 and (piece := next(pieces, "")):
        head += piece
    *lines, rest = head.split("\n", count)
    return lines, rest


class UserTable:
    """Reads the header and the first block at once, and the rest as it is iterated."""

    def __init__(
        self,
        text: Source,
        hints: Hints,
        note: Callable[[str], None],
        *,
        takes_dates: Callable[[dict[str, str]], bool],
    ) -> None:
        hints = replace(hints, delimiter=text.delimiter or hints.delimiter)
        lines, rest = _first_lines(text.pieces, max(MOST_TITLE_LINES, hints.header_line or 0))
        preamble = Preamble(lines[:MOST_TITLE_LINES])
        known, is_ours = preamble.format, text.header_line == 0
        header = find_header(
            lines, 1 if is_ours else hints.header_line or preamble.header_line, hints
        )
        below = lines[header.line :]
        if known and known.names:
            row = next(filter(None, below), "")
            mark = hints.delimiter or next((mark for mark in "\t;|" if mark in row), ",")
            width = len(split_line(row, mark))
            names = [*known.names, *[""] * width][: max(width, 10)]
            header = header._replace(delimiter=mark, names=names)
        if known:
            note(f"The input is in the format {known.name}.")
        elif any(line.strip(header.delimiter + " ") for line in lines[: header.line - 1]):
            note(f"The header is on line {header.line}; what stands above it is left out.")
        self.names, self.facts = header.names, preamble.facts(header.line)
        stated = preamble.headings(header.names)
        header = header._replace(roles=find_roles(header.names, hints, stated))

        body = chain(["".join(f"{line}\n" for line in below) + rest], text.pieces)
        shape = header.delimiter, len(header.names), hints.has_quotes or bool(text.delimiter)
        if text.typed_rows:
            rows = text.typed_rows(header.line, len(header.names))
        else:
            rows = read_blocks(body, 1 if is_ours else header.line + 1, *shape)
        sieve = Sieve(header, hints, note)
        blocks = sieve.data(rows)
        first = next(blocks, Block([], [[] for _ in header.names]))
        units = dict(enumerate(unit.strip("()[] ") for unit in sieve.units))
        for role, headings in header.roles.items():
            header.roles[role] = [
                h._replace(remark=h.remark or units.get(h.place, "")) for h in headings
            ]

        taken = {heading.place for headings in header.roles.values() for heading in headings}
        ignored = set(map(str.casefold, hints.ignored))
        free = [
            Heading(i, n, "")
            for i, n in enumerate(header.names)
            if i not in taken and n.casefold() not in ignored
        ]
        if "more_sites" in self.facts and not {"latitude", "longitude"} <= header.roles.keys():
            raise ValueError(
                "The lines above the header give several sites. Put each site in a file of its "
                "own, or add the columns latitude and longitude to the table."
            )
        self.others = [heading._replace(remark=units.get(heading.place, "")) for heading in free]
        self.format_name = known.name if known else ""
        self.timeline = Timeline(
            header, first, free, hints, self.facts, note, takes_dates(self.facts)
        )
        self.columns: dict[str, NumberColumn] = {}
        for name in filter(header.roles.__contains__, UNITS):
            heading = only_heading(header.roles[name], name)
            codes = self.facts.get("missing" if name in FLAG_UNITS else "no_place", "").split()
            if codes and name not in FLAG_UNITS:  # one for the latitude, and one for the longitude
                codes = [codes[1] if name == "longitude" else codes[0]]
            decimal = hints.decimal or _decimal(header, first, heading)
            reader = NumberReader(
                name, _unit(name, heading, hints, note), decimal, [*codes, *hints.missing]
            )
            column = NumberColumn(reader, [heading])
            self.columns[name] = (
                column
                if name in FLAG_UNITS
                else completed(name, column, free, first, name in hints.columns)
            )
        self.blocks = chain([first], blocks)

    def numbers(self, block: Block) -> dict[str, Array]:
        """NaN where a cell is empty, or holds a code for a gap."""
        return {name: column.read(name, block) for name, column in self.columns.items()}
