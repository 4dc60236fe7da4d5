"""Lines of delimited text, as blocks of columns."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from pyspa_wasm._files.text_stream import LONGEST_LINE, long_line_error


class Block(NamedTuple):
    lines: Sequence[int]  # the line on which each row starts
    columns: list[list[str]]

    def joined(self, other: Block) -> Block:
        pairs = zip(self.columns, other.columns, strict=True)
        return Block([*self.lines, *other.lines], [mine + theirs for mine, theirs in pairs])


class CellError(ValueError):
    """A fault in one cell of a column. The text follows the cell's value in a message."""

    def __init__(self, row: int, fault: str) -> None:
        super().__init__(fault)
        self.row = int(row)


def split_line(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _plain_block(text: str, first_line: int, delimiter: str, width: int) -> Block | None:
    """The usual case, four times as fast: no quotes, no empty rows and no ragged ones."""
    if '"' in text:
        return None
    lines = text[:-1].split("\n")
    if set(map(str.count, lines, repeat(delimiter))) != {width - 1}:
        return None
    cells = list(map(str.strip, delimiter.join(lines).split(delimiter)))
    columns = [cells[place::width] for place in range(width)]
    if not any(map(all, columns)):
        return None
    return Block(range(first_line, first_line + len(lines)), columns)


def _records(text: str, first_line: int, delimiter: str) -> tuple[dict[int, list[str]], str]:
    """The records by line number, and the text of a last one whose quote is still open."""
    lines = [line + "\n" for line in text[:-1].split("\n")]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    records, done = {}, 0
    try:
        for cells in reader:
            records[first_line + done] = list(map(str.strip, cells))
            done = reader.line_num
    except csv.Error as error:
        if "end of data" in str(error):
            return records, "".join(lines[done:])
        if "field limit" in str(error):
            raise long_line_error(first_line + done) from None
        unpadded = re.sub(rf'" +(?=[{re.escape(delimiter)}\n])', '"', text)
        if unpadded != text:
            return _records(unpadded, first_line, delimiter)
        raise ValueError(
            f"line {first_line + done} has a quote out of place: {lines[done].strip()!r:.60}. "
            'Within a quoted cell, write a quote twice: "".'
        ) from None
    return records, ""


def _squared(records: dict[int, list[str]], width: int, needed: int) -> Block:
    rows = {line: cells for line, cells in records.items() if any(cells)}
    for line, cells in rows.items():
        if len(cells) < needed or any(cells[width:]):
            raise ValueError(
                f"line {line} has {len(cells)} cell(s) and the header has {width}: {cells!r:.80}. "
                "Give each row a cell for every column, and quote a cell that holds the delimiter."
            )
        cells += [""] * (width - len(cells))
    return Block(list(rows), [[cells[place] for cells in rows.values()] for place in range(width)])


def read_blocks(
    pieces: Iterable[str], first_line: int, delimiter: str, width: int, needed: int
) -> Iterator[Block]:
    """Cells are trimmed and empty rows dropped. A row may stop short after `needed` cells."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    line, unfinished = first_line, ""
    for piece in filter(None, pieces):
        text, unfinished = unfinished + piece, ""
        block = _plain_block(text, line, delimiter, width)
        if block is None:
            records, unfinished = _records(text, line, delimiter)
            block = _squared(records, width, needed)
        line += text.count("\n") - unfinished.count("\n")
        if len(unfinished) > LONGEST_LINE:
            raise long_line_error(line)
        if block.lines:
            yield block
    if unfinished:
        raise ValueError(f"line {line} opens a quote that is never closed: {unfinished!r:.60}")
