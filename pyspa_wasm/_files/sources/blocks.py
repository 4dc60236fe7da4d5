"""Rows of a table, as columns of text. Cells that had a type keep their values beside it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, SupportsInt

import numpy as np

from pyspa_wasm._files.stops import Stop, Way
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.abi import NO_TIME

Records = dict[int, list[str]]  # by the line on which each starts

# The kinds of value, and what stands in each for a cell that is not of that kind. A date is a time
# at midnight, and a clock is a time of day or a duration. A period is a time with an end.
_BLANKS = {
    "number": np.nan,
    "time_us": NO_TIME,
    "offset_us": NO_TIME,
    "date_us": NO_TIME,
    "clock_us": NO_TIME,
    "end_us": NO_TIME,
}


class TypedCells(list[str]):
    """The text is for the output and for messages. Readers take the values."""

    def __init__(self, texts: Iterable[str] = (), values: Mapping[str, Array] = {}) -> None:
        super().__init__(texts)
        self.values = dict(values)


def tidy_cell(text: str) -> str:
    return (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text).strip()


def values_of(cells: list[str], kind: str) -> Array:
    found = cells.values.get(kind) if isinstance(cells, TypedCells) else None
    return np.full(len(cells), _BLANKS[kind]) if found is None else found


def holds_periods(cells: list[str]) -> bool:
    return isinstance(cells, TypedCells) and "end_us" in cells.values


def with_values_of(source: list[str], rows: Array | None, texts: list[str]) -> list[str]:
    """The texts, with the values that those rows of the source have, or all. Row -1 has none."""
    if not isinstance(source, TypedCells):
        return texts
    if rows is None:
        return TypedCells(texts, source.values)
    values = {kind: np.append(v, _BLANKS[kind])[rows] for kind, v in source.values.items()}
    return TypedCells(texts, values)


def blanked(cells: list[str], marked: Array) -> list[str]:
    if not marked.any():
        return cells
    texts = ["" if is_marked else cell for cell, is_marked in zip(cells, marked, strict=True)]
    return with_values_of(cells, np.where(marked, -1, np.arange(len(cells))), texts)


def joined_cells(first: list[str], second: list[str]) -> list[str]:
    kinds = {kind for cells in (first, second) for kind in getattr(cells, "values", ())}
    values = {kind: np.append(values_of(first, kind), values_of(second, kind)) for kind in kinds}
    return TypedCells(first + second, values) if kinds else first + second


class Block(NamedTuple):
    lines: Sequence[int]  # the line on which each row starts
    columns: list[list[str]]

    def joined(self, other: Block) -> Block:
        columns = list(map(joined_cells, self.columns, other.columns))
        return Block([*self.lines, *other.lines], columns)

    def taken(self, rows: Sequence[int]) -> Block:
        places = np.array(rows, np.intp)
        columns = [with_values_of(c, places, [c[row] for row in rows]) for c in self.columns]
        return Block([self.lines[row] for row in rows], columns)

    def records(self) -> Records:
        return dict(zip(self.lines, map(list, zip(*self.columns, strict=True)), strict=True))

    def typed_as(self, source: Block) -> Block:
        """With the values that the same lines have in another block."""
        row_of_line = {line: row for row, line in enumerate(source.lines)}
        rows = np.array([row_of_line.get(line, -1) for line in self.lines], np.intp)
        pairs = zip(source.columns, self.columns, strict=True)
        return Block(self.lines, [with_values_of(theirs, rows, mine) for theirs, mine in pairs])


class CellError(Stop):
    """A fault in one cell of a column. The text follows the cell's value in a message."""

    def __init__(self, row: SupportsInt, fault: str, *ways: Way) -> None:
        super().__init__(fault, *ways)
        self.row = int(row)

    def among(self, rows: Array) -> CellError:
        """For a fault that was found in these rows of the column."""
        return CellError(rows[self.row], str(self), *self.ways)

    def at(self, block: Block, label: str, value: str, more: str = "") -> Stop:
        line = block.lines[self.row]
        return Stop(f"line {line}, column {label}: {value!r:.60} {self}{more}", *self.ways)


def refuse_any(marked: Array, fault: str, rows: Array | None = None) -> None:
    """`rows` are those that `marked` is about, if it is not about all."""
    if marked.any():
        raise CellError(marked.argmax() if rows is None else rows[marked.argmax()], fault)


@contextmanager
def located(block: Block, label: str, cells: list[str]) -> Iterator[None]:
    """Gives a cell's fault its line, column and value."""
    try:
        yield
    except CellError as error:
        raise error.at(block, label, cells[error.row]) from None
