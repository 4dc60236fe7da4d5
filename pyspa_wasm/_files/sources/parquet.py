"""The columns of a Parquet file."""

from __future__ import annotations

import base64
import datetime as dt
import json
import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np

from pyspa_wasm._extras import require
from pyspa_wasm._files.sources.blocks import Block, TypedCells, tidy_cell
from pyspa_wasm._files.sources.delimited import check_width
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.intervals.durations import clock_text, offset_text
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._inputs.time_arrays.offsets import offsets_us
from pyspa_wasm._inputs.times.instants import UNIT_NS
from pyspa_wasm._inputs.times.zones import read_zone
from pyspa_wasm._runtime.abi import NO_TIME

_BATCH_CELLS = 1 << 16
_FAR_BEYOND_US = 2**62


@contextmanager
def _plain_errors(arrow: Any) -> Iterator[None]:
    try:
        yield
    except arrow.ArrowException as error:
        raise ValueError(f"The Parquet file cannot be read: {error}") from None


def _text(value: Any) -> str:
    """Bytes that are no text, such as a geometry, are written in hexadecimal."""
    if not isinstance(value, bytes):
        return "" if value is None else str(value)
    text = value.decode(errors="replace")
    return value.hex() if re.search("[\0-\x08\ufffd]", text) else text


def _texts(arrow: Any, column: Any) -> list[str]:
    with suppress(arrow.ArrowException):
        if "binary" not in str(column.type):
            return list(column.cast(arrow.string()).fill_null("").to_pylist())
    return list(map(_text, column.to_pylist()))


def _microseconds(arrow: Any, column: Any, unit_ns: int) -> Array:
    whole = arrow.int32() if column.type.bit_width == 32 else arrow.int64()
    counts = np.asarray(column.view(whole).fill_null(0), np.int64)
    if unit_ns < 1000:
        values = counts // 1000
    else:
        most = _FAR_BEYOND_US // (unit_ns // 1000)
        values = counts.clip(-most, most) * (unit_ns // 1000)
    return np.where(np.asarray(column.is_null()), NO_TIME, values)


def _zone(name: str) -> dt.tzinfo:
    """The instants are right whatever the zone, so one that is not known is shown as UTC."""
    try:
        return read_zone(name)
    except ValueError:
        return dt.timezone.utc


def _offset_suffix(offset_us: int) -> str:
    text = offset_text(offset_us)
    return text.replace(":", "") if text.count(":") == 1 else text


def _timestamps(arrow: Any, column: Any) -> TypedCells:
    unit, zone = column.type.unit, column.type.tz
    times_us = _microseconds(arrow, column, UNIT_NS[unit])
    if zone is None:
        return TypedCells(_texts(arrow, column), {"time_us": times_us})
    # Arrow's own offsets are wrong after 2037, and it may have no zone database.
    is_gap = times_us == NO_TIME
    shifts_us = np.where(is_gap, 0, offsets_us(_zone(zone), times_us))
    ticks = np.asarray(column.view(arrow.int64()).fill_null(0)) + shifts_us * 1000 // UNIT_NS[unit]
    clocks = _texts(arrow, arrow.array(ticks, arrow.timestamp(unit), mask=is_gap))
    ends = {
        us: "Z" if zone == "UTC" else _offset_suffix(us) for us in np.unique(shifts_us).tolist()
    }
    texts = [
        clock and clock + ends[us] for clock, us in zip(clocks, shifts_us.tolist(), strict=True)
    ]
    offsets = np.where(is_gap, NO_TIME, shifts_us)
    return TypedCells(texts, {"time_us": times_us + shifts_us, "offset_us": offsets})


def _period_frequency(field: Any) -> str | None:
    """Arrow knows the type only once pandas has registered it. Until then it is metadata."""
    if getattr(field.type, "extension_name", "") == "pandas.period":
        return str(field.type.freq)
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(metadata[b"ARROW:extension:metadata"])["freq"])
    return None


def _periods(counts: Any, frequency: str) -> TypedCells:
    pandas = require("pandas", "pandas")
    ordinals = np.asarray(counts.fill_null(NO_TIME))
    periods = pandas.arrays.PeriodArray(ordinals, dtype=pandas.PeriodDtype(frequency))
    starts, lasts = (periods.asfreq("us", side).asi8 for side in ("start", "end"))
    texts = ["" if period is pandas.NaT else str(period) for period in periods]
    return TypedCells(texts, {"time_us": starts, "end_us": lasts + (lasts != NO_TIME)})


def _cells(arrow: Any, field: Any, column: Any) -> list[str]:
    kinds = arrow.types
    if frequency := _period_frequency(field):
        return _periods(getattr(column, "storage", column), frequency)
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
    return list(map(tidy_cell, texts))


def _duration_text(microseconds: int) -> str:
    seconds, fraction = divmod(abs(microseconds), SECOND_US)
    text = clock_text(seconds) + (f".{fraction:06}" if fraction else "")
    return f"-{text}" if microseconds < 0 else text


def _of_int96(wrapped: TypedCells, whole: TypedCells, is_utc: bool) -> TypedCells:
    """As nanoseconds it wraps around outside the years 1678 to 2261, and otherwise loses digits."""
    times_us = whole.values["time_us"]
    is_right = wrapped.values["time_us"] == times_us
    zone = {"offset_us": np.where(times_us == NO_TIME, NO_TIME, 0)} if is_utc else {}
    return TypedCells(np.where(is_right, wrapped, whole).tolist(), zone | whole.values)


def _known_clocks(arrow: Any, table: Any, int96: list[str]) -> tuple[set[str], set[str]]:
    """INT96 has no zone. Of such columns: those that the writer says are in UTC, and are naive."""
    notes = (table.metadata.metadata or {}) if int96 else {}
    if any(key.startswith(b"org.apache.spark") for key in notes):
        return set(int96), set()
    in_utc = set()
    if written := notes.get(b"ARROW:schema"):
        with _plain_errors(arrow):
            fields = arrow.ipc.read_schema(arrow.py_buffer(base64.b64decode(written)))
        in_utc = {field.name for field in fields if getattr(field.type, "tz", None)}
    described = json.loads(notes.get(b"pandas", "{}")).get("columns", [])
    of_pandas = {column["field_name"]: column["pandas_type"] for column in described}
    in_utc |= {name for name in int96 if of_pandas.get(name) == "datetimetz"}
    return in_utc, {name for name in int96 if of_pandas.get(name) == "datetime"}


class ParquetRows(NamedTuple):
    names: list[str]
    blocks: Iterator[Block]  # the first row is on line 1
    mostly_in_utc: frozenset[int]  # the places of INT96 times that may be on a local clock
    arrow_rows: Callable[[Array], list[Any]]  # the columns as they are, for lines that go forward


def read_parquet(file: IO[bytes], keeps_types: bool = False) -> ParquetRows:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    opened = partial(parquet.ParquetFile, file, buffer_size=1 << 16, pre_buffer=False)
    with _plain_errors(arrow):
        table = opened()
    schema, names = table.schema_arrow, table.schema_arrow.names
    check_width(len(names))
    int96 = [c.path for c in table.schema if c.physical_type == "INT96" and c.path in names]
    in_utc, naive = _known_clocks(arrow, table, int96)
    unsaid = [name for name in int96 if name not in in_utc | naive]
    held: deque[tuple[int, list[Any]]] = deque(maxlen=None if keeps_types else 0)

    def blocks() -> Iterator[Block]:
        line, how = 1, {"batch_size": _BATCH_CELLS // len(names) + 1, "use_threads": False}
        with _plain_errors(arrow):
            coarse = opened(coerce_int96_timestamp_unit="us").iter_batches(columns=int96, **how)
            for batch in table.iter_batches(**how):
                columns: list[Any] = list(map(partial(_cells, arrow), schema, batch.columns))
                typed = list(batch.columns)
                for name, column in zip(int96, next(coarse).columns if int96 else (), strict=True):
                    place, whole = names.index(name), _timestamps(arrow, column)
                    columns[place] = _of_int96(columns[place], whole, name in in_utc)
                    typed[place] = column.cast(
                        arrow.timestamp("us", "UTC" if name in in_utc else None)
                    )
                held.append((line, typed))
                yield Block(range(line, line + len(batch)), columns)
                line += len(batch)

    def arrow_rows(lines: Array) -> list[Any]:
        if not len(lines):
            return list(schema.empty_table().columns)
        while len(held) > 1 and held[1][0] <= lines[0]:
            held.popleft()
        parts = zip(*(typed for _, typed in held), strict=True)
        return [arrow.chunked_array(part).take(lines - held[0][0]) for part in parts]

    return ParquetRows(names, blocks(), frozenset(map(names.index, unsaid)), arrow_rows)
