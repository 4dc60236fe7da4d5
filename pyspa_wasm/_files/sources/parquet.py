"""The columns of a Parquet file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

import numpy as np

from pyspa_wasm._extras import require
from pyspa_wasm._files.sources.blocks import Block, TypedCells
from pyspa_wasm._files.sources.delimited import check_width
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.durations import clock_text, offset_text
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._inputs.times.instants import UNIT_NS
from pyspa_wasm._runtime.abi import NO_TIME

_BATCH_CELLS = 1 << 16
_FAR_BEYOND_US = 2**62


@contextmanager
def _plain_errors(arrow: Any) -> Iterator[None]:
    try:
        yield
    except arrow.ArrowException as error:
        raise ValueError(f"The Parquet file cannot be read: {error}") from None


def _texts(arrow: Any, column: Any) -> list[str]:
    with suppress(arrow.ArrowException):
        return list(column.cast(arrow.string()).fill_null("").to_pylist())
    return ["" if value is None else str(value) for value in column.to_pylist()]


def _microseconds(arrow: Any, column: Any, unit_ns: int) -> Array:
    whole = arrow.int32() if column.type.bit_width == 32 else arrow.int64()
    counts = np.asarray(column.view(whole).fill_null(0), np.int64)
    if unit_ns < 1000:
        values = counts // 1000
    else:
        most = _FAR_BEYOND_US // (unit_ns // 1000)
        values = counts.clip(-most, most) * (unit_ns // 1000)
    return np.where(np.asarray(column.is_null()), NO_TIME, values)


def _timestamps(arrow: Any, column: Any) -> TypedCells:
    times_us, texts = _microseconds(arrow, column, UNIT_NS[column.type.unit]), _texts(arrow, column)
    if column.type.tz is None:
        return TypedCells(texts, {"time_us": times_us})
    local = require("pyarrow.compute", "parquet").local_timestamp(column)
    wall_us = _microseconds(arrow, local, UNIT_NS[column.type.unit])
    offsets_us = np.where(times_us == NO_TIME, NO_TIME, wall_us - times_us)
    # Arrow's text leaves out the seconds of an offset, which the early zones have.
    for row in np.flatnonzero((offsets_us % (60 * SECOND_US) != 0) & (times_us != NO_TIME)):
        texts[row] = texts[row][:-5] + offset_text(int(offsets_us[row]))
    return TypedCells(texts, {"time_us": wall_us, "offset_us": offsets_us})


def _holds_periods(field: Any) -> bool:
    """Arrow knows the type only once pandas has registered it. Until then it is metadata."""
    unregistered = (field.metadata or {}).get(b"ARROW:extension:name", b"").decode(errors="replace")
    name: str = getattr(field.type, "extension_name", unregistered)
    return name == "pandas.period"


def _cells(arrow: Any, field: Any, column: Any) -> list[str]:
    kinds = arrow.types
    if _holds_periods(field):
        counts = getattr(column, "storage", column)
        return TypedCells(_texts(arrow, counts), {"period": np.asarray(counts.fill_null(NO_TIME))})
    if kinds.is_dictionary(column.type):
        column = column.dictionary_decode()
    if kinds.is_timestamp(column.type):
        return _timestamps(arrow, column)
    if kinds.is_duration(column.type):
        lengths_us = _microseconds(arrow, column, UNIT_NS[column.type.unit])
        texts = ["" if us == NO_TIME else _duration_text(us) for us in lengths_us.tolist()]
        return TypedCells(texts, {"clock_us": lengths_us})
    texts = _texts(arrow, column)
    if kinds.is_time(column.type):
        return TypedCells(
            texts, {"clock_us": _microseconds(arrow, column, UNIT_NS[column.type.unit])}
        )
    if kinds.is_date(column.type):
        days = column.cast(arrow.date32())
        return TypedCells(texts, {"date_us": _microseconds(arrow, days, DAY_US * 1000)})
    if kinds.is_floating(column.type) or kinds.is_integer(column.type):
        return TypedCells(texts, {"number": np.asarray(column, float)})
    if kinds.is_decimal(column.type):
        return TypedCells(texts, {"number": np.asarray(column.cast(arrow.float64()), float)})
    return [text.replace("\r\n", "\n").replace("\r", "\n").strip() for text in texts]


def _duration_text(microseconds: int) -> str:
    seconds, fraction = divmod(abs(microseconds), SECOND_US)
    text = clock_text(seconds) + (f".{fraction:06}" if fraction else "")
    return f"-{text}" if microseconds < 0 else text


def read_parquet(file: IO[bytes]) -> tuple[list[str], Iterator[Block]]:
    """The columns' names, and the rows. The first is on line 1."""
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    with _plain_errors(arrow):
        table = parquet.ParquetFile(file, buffer_size=1 << 16, pre_buffer=False)
    schema = table.schema_arrow
    names = schema.names
    check_width(len(names))

    def blocks() -> Iterator[Block]:
        line = 1
        with _plain_errors(arrow):
            for batch in table.iter_batches(_BATCH_CELLS // len(names) + 1, use_threads=False):
                fields = zip(schema, batch.columns, strict=True)
                columns = [_cells(arrow, field, column) for field, column in fields]
                yield Block(range(line, line + len(batch)), columns)
                line += len(batch)

    return names, blocks()
