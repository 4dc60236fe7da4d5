"""A sheet of an xlsx workbook."""

from __future__ import annotations

import datetime as dt
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby, islice
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from pyspa_wasm._extras import require
from pyspa_wasm._files.hints import MOST_TITLE_LINES
from pyspa_wasm._files.sources.blocks import Block, Records, TypedCells, tidy_cell, values_of
from pyspa_wasm._files.sources.delimited import squared
from pyspa_wasm._files.sources.records import safe_xml_parser
from pyspa_wasm._inputs.intervals.durations import clock_text
from pyspa_wasm._inputs.times.instants import MICROSECOND
from pyspa_wasm._inputs.times.zones import EPOCH

_LARGEST_WORKBOOK = 10**9
_BLOCK_ROWS = 2048
# The colours, locales and quoted words of a number format, as in [$-409]h:mm "Uhr".
_NOT_CODES = re.compile(r'\[.*?\]|".*?"')
# A time of day that has passed 24:00 is given as a date just after these, in the two date systems.
_DAY_ZERO = {1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}


class Cell(NamedTuple):
    text: str
    kind: str = ""  # of blocks.py
    value: float = 0


def _check_archive(file: IO[bytes]) -> None:
    def stop(*_: object) -> None:
        raise StopIteration  # entities can only be declared before the first element

    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_WORKBOOK:
            raise ValueError("The workbook unpacks to over 1 GB. Save its sheet as CSV.")
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise ValueError(
                "The input is a zip file, but no .xlsx workbook. Unpack it, or save as CSV."
            )
        for member in archive.infolist():
            parser = safe_xml_parser()
            parser.StartElementHandler = stop
            with archive.open(member) as part, suppress(StopIteration, expat.ExpatError):
                parser.ParseFile(part)


def _clock_cell(clock: dt.timedelta) -> Cell:
    return Cell(clock_text(round(clock.total_seconds())), "clock_us", clock // MICROSECOND)


def _read_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, dt.timedelta):
        return _clock_cell(value)
    if isinstance(value, dt.time):
        clock = dt.datetime.combine(EPOCH, value) - EPOCH
        return Cell(str(value), "clock_us", clock // MICROSECOND)
    if isinstance(value, dt.datetime):
        codes = _NOT_CODES.sub("", cell.number_format.lower())
        if value.year in _DAY_ZERO and "d" not in codes and "y" not in codes:
            return _clock_cell(value - _DAY_ZERO[value.year])
        if "h" in codes or value.time() != dt.time():
            return Cell(str(value), "time_us", (value - EPOCH) // MICROSECOND)
        return Cell(str(value.date()), "date_us", (value - EPOCH) // MICROSECOND)
    if type(value) in (int, float) and abs(value) < 1e300:
        return Cell(str(value), "number", value)
    return Cell("" if value is None else tidy_cell(str(value)))


def _sheet_rows(sheet: Any) -> Iterator[list[Cell]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    width = 0
    for cells in sheet.iter_rows():
        row = list(map(_read_cell, cells))
        while row and not row[-1].text:
            row.pop()
        width = max(width, len(row))
        yield row + [Cell("")] * (width - len(row))


def texts_of(row: list[Cell]) -> list[str]:
    return [cell.text for cell in row]


def _likeliest_sheet(sheets: dict[str, Any], rank: Callable[[list[str]], Any]) -> str:
    def best_rank(title: str) -> Any:
        rows = islice(_sheet_rows(sheets[title]), MOST_TITLE_LINES)
        return max((rank(texts_of(row)) for row in rows), default=())[:2]

    return max((title for title in sheets if sheets[title].sheet_state == "visible"), key=best_rank)


def workbook_rows(
    file: IO[bytes], name: str | None, note: Callable[[str], None], rank: Callable[[list[str]], Any]
) -> Iterator[list[Cell]]:
    try:
        _check_archive(file)
        warnings.filterwarnings("ignore", module="openpyxl")  # on what it would not write back
        book = require("openpyxl", "xlsx").load_workbook(file, read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if name is None:
            name = _likeliest_sheet(sheets, rank)
            if len(sheets) > 1:
                note(f"The sheet {name!r} is read, and the others are left out. See --sheet.")
        if name not in sheets:
            raise ValueError(f"--sheet is {name!r}, and the workbook has {', '.join(sheets):.300}.")
        yield from _sheet_rows(sheets[name])
    except (zipfile.BadZipFile, KeyError, SyntaxError, EOFError, RuntimeError, TypeError) as error:
        raise ValueError(
            f"The workbook cannot be read: {error}. Save it again, or as CSV."
        ) from None


def workbook_blocks(
    rows: Iterator[list[Cell]], first_line: int, width: int
) -> Iterator[Block | Records]:
    """Rows with cells beyond the header come as records, for the sieve to judge."""
    numbered = enumerate(rows, first_line)
    for is_too_long, group in groupby(numbered, lambda pair: any(texts_of(pair[1][width:]))):
        while some := dict(islice(group, _BLOCK_ROWS)):
            records = {line: texts_of(row) for line, row in some.items()}
            if is_too_long:
                yield records
            else:
                yield _with_values(squared(records, width, 0), list(some.values()))


def _with_values(block: Block, rows: list[list[Cell]]) -> Block:
    columns: list[list[str]] = []
    for place, texts in enumerate(block.columns):
        column = TypedCells(texts)
        for number, row in enumerate(rows):
            if place < len(row) and (kind := row[place].kind):
                if kind not in column.values:
                    column.values[kind] = values_of(texts, kind)
                column.values[kind][number] = row[place].value
        columns.append(column)
    return Block(block.lines, columns)
