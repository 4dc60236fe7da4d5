"""Workbooks and Parquet, whose cells have types, as rows of text."""

from __future__ import annotations

import datetime as dt
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import IO, Any
from xml.parsers import expat

from pyspa_wasm._extras import require
from pyspa_wasm._files.sources.delimited import check_width
from pyspa_wasm._files.sources.records import safe_xml_parser

_LARGEST_WORKBOOK = 10**9
_BATCH_CELLS = 1 << 16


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


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.datetime):
        shows_clock = "h" in re.sub(r'\[.*?\]|".*?"', "", cell.number_format.lower())
        return str(value if shows_clock or value.time() != dt.time() else value.date())
    return "" if value is None else str(value)


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    width = 0
    for cells in sheet.iter_rows():
        texts = list(map(_cell_text, cells))
        while texts and not texts[-1]:
            texts.pop()
        width = max(width, len(texts))
        yield texts + [""] * (width - len(texts))


def workbook_rows(
    file: IO[bytes], name: str | None, note: Callable[[str], None], rank: Callable[[list[str]], Any]
) -> Iterator[list[str]]:
    try:
        _check_archive(file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles
            book = require("openpyxl", "xlsx").load_workbook(file, read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if name is None:
            shown = [title for title in sheets if sheets[title].sheet_state == "visible"]
            ranks = {
                t: max(map(rank, islice(_sheet_rows(sheets[t]), 200)), default=()) for t in shown
            }
            name = max(shown, key=lambda title: ranks[title][:2])
            if len(sheets) > 1:
                note(f"The sheet {name!r} is read, and the others are left out. See --sheet.")
        if name not in sheets:
            raise ValueError(f"--sheet is {name!r}, and the workbook has {', '.join(sheets):.300}.")
        yield from _sheet_rows(sheets[name])
    except (zipfile.BadZipFile, KeyError, SyntaxError, EOFError, RuntimeError, TypeError) as error:
        raise ValueError(
            f"The workbook cannot be read: {error}. Save it again, or as CSV."
        ) from None


def _column_texts(arrow: Any, column: Any) -> list[str]:
    with suppress(arrow.ArrowException):
        return list(column.cast(arrow.string()).fill_null("").to_pylist())
    return ["" if value is None else str(value) for value in column.to_pylist()]


def parquet_rows(file: IO[bytes]) -> Iterator[Sequence[str]]:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    try:
        table = parquet.ParquetFile(file, buffer_size=1 << 16, pre_buffer=False)
        check_width(len(names := table.schema_arrow.names))
        yield names
        for batch in table.iter_batches(_BATCH_CELLS // len(names) + 1, use_threads=False):
            yield from zip(*(_column_texts(arrow, column) for column in batch.columns), strict=True)
    except arrow.ArrowException as error:
        raise ValueError(f"The Parquet file cannot be read: {error}") from None
