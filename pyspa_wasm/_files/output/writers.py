"""The output formats. Each writes a stream of sheets, all with the same columns, as UTF-8."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Any, BinaryIO

import numpy as np

from pyspa_wasm._extras import require
from pyspa_wasm._files.output.cells import (
    Cells,
    Instants,
    Sheet,
    Typed,
    is_numeric,
    texts,
    unique_names,
)
from pyspa_wasm._inputs.times.zones import fixed_offset

# What a spreadsheet would run, at the start of a cell. A signed number or a lone sign is safe.
_FORMULA = re.compile(r"\0(?=[=@\uff1d]|[+-](?![\d.,]*(?:[eE][+-]?\d+)?\0))")
_TABLE_DECIMALS = {"distance": 8}
_PARQUET_GROUP_ROWS = 1 << 17


def _are_numbers(text: str) -> bool:
    """Much quicker than the search for a formula."""
    return not text.replace("\0-", "").encode(errors="replace").translate(None, b"0123456789.\0")


def _csv_cells(cells: list[str]) -> list[str]:
    text = "\0".join(["", *cells, ""])
    has_signs = any(mark in text for mark in ("=", "@", "\uff1d", "\0+", "\0-"))
    if has_signs and not _are_numbers(text) and _FORMULA.search(text):
        cells = ["'" + cell if _FORMULA.match(f"\0{cell}\0") else cell for cell in cells]
    if any(mark in text for mark in '",\n'):
        needs_quotes = re.compile('[",\n]').search
        return ['"' + c.replace('"', '""') + '"' if needs_quotes(c) else c for c in cells]
    return cells


def _put(out: BinaryIO, lines: Iterable[str]) -> None:
    out.write("\n".join([*lines, ""]).encode(errors="replace"))


def write_csv(sheets: Iterable[Sheet], out: BinaryIO) -> None:
    for number, sheet in enumerate(sheets):
        if number == 0:
            _put(out, [",".join(_csv_cells([name for name, _ in sheet]))])
        columns = [_csv_cells(c) if isinstance(c, list) else texts(c) for _, c in sheet]
        _put(out, map(",".join, zip(*columns, strict=True)))


def _json_rows(sheet: Sheet) -> Iterator[str]:
    quote = json.JSONEncoder(ensure_ascii=False).encode
    keys = (quote(name).replace("%", "%%") for name in unique_names(name for name, _ in sheet))
    template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    columns = [
        [text or "null" for text in texts(column)]
        if is_numeric(column)
        else [quote(text) if text else "null" for text in texts(column)]
        for _, column in sheet
    ]
    return map(template.__mod__, zip(*columns, strict=True))


def write_jsonl(sheets: Iterable[Sheet], out: BinaryIO) -> None:
    for sheet in sheets:
        _put(out, _json_rows(sheet))


def write_json_list(groups: Iterable[Iterable[str]], out: BinaryIO, opening: str = "[") -> None:
    """Nothing is written until the first group is there, so an early error leaves no fragment."""
    separator = opening + "\n"
    for rows in groups:
        if text := ",\n".join(rows):
            out.write((separator + text).encode(errors="replace"))
            separator = ",\n"
    out.write(b"\n]" if separator == ",\n" else f"{opening}]".encode())


def write_json(sheets: Iterable[Sheet], out: BinaryIO) -> None:
    write_json_list(map(_json_rows, sheets), out)
    out.write(b"\n")


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _table_cells(name: str, column: Cells) -> list[str]:
    cells = texts(column, _TABLE_DECIMALS.get(name, 5))
    if isinstance(column, list):
        return list(map(_printable, cells))
    return [cell.replace("T", " ").replace("_", " ") or "-" for cell in cells]


def write_table(sheets: Iterable[Sheet], out: BinaryIO) -> None:
    """A lone row that is too wide for a terminal is written downward."""
    sheets, widths = iter(sheets), list[int]()
    sheet = next(sheets, None)
    while sheet is not None:
        names = [_printable(name) for name, _ in sheet]
        columns = [_table_cells(*pair) for pair in sheet]
        is_first = not widths
        aligns = [">" if is_numeric(column) else "<" for _, column in sheet]
        widths = [
            max(width, *map(len, ["", *cells]))
            for width, cells in zip(widths or map(len, names), columns, strict=True)
        ]
        sheet = next(sheets, None)
        if (
            is_first
            and sheet is None
            and len(columns[0]) == 1
            and sum(widths) + 2 * len(widths) > 80
        ):
            width = max(map(len, names))
            _put(out, (f"{n:{width}}  {c[0]}" for n, c in zip(names, columns, strict=True)))
            return
        template = "  ".join(f"{{:{a}{w}}}" for a, w in zip(aligns, widths, strict=True))
        rows = [*([names] if is_first else []), *zip(*columns, strict=True)]
        _put(out, (template.format(*row).rstrip() for row in rows))


def _arrow_array(arrow: Any, column: Cells) -> Any:
    if isinstance(column, Typed):
        return column.arrow
    if isinstance(column, Instants):
        offset = fixed_offset(column.zone)
        # Arrow cannot name an offset with seconds.
        zone = "UTC" if offset is not None and offset.total_seconds() % 60 else column.zone
        times = arrow.array(column.utc_us.view("M8[us]"), from_pandas=True)
        return times.cast(arrow.timestamp("us", zone))
    if isinstance(column, np.ndarray) and column.dtype.kind != "U":
        return arrow.array(column, from_pandas=True)
    return arrow.array([text or None for text in texts(column)], arrow.string())


def write_parquet(sheets: Iterable[Sheet], out: BinaryIO) -> None:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    with ExitStack() as stack:
        writer, group = None, []
        for sheet in sheets:
            arrays = [_arrow_array(arrow, column) for _, column in sheet]
            group.append(arrow.table(arrays, names=unique_names(name for name, _ in sheet)))
            writer = writer or stack.enter_context(parquet.ParquetWriter(out, group[0].schema))
            if sum(map(len, group)) >= _PARQUET_GROUP_ROWS:
                writer.write_table(arrow.concat_tables(group))
                group.clear()
        if writer and group:
            writer.write_table(arrow.concat_tables(group))


WRITERS: dict[str, Callable[[Iterable[Sheet], BinaryIO], None]] = {
    "table": write_table,
    "csv": write_csv,
    "json": write_json,
    "jsonl": write_jsonl,
    "parquet": write_parquet,
}
