"""Seeded calls of every export, as plain bytes that any runtime can replay."""

from __future__ import annotations

import json
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._calls.skyline_option import skyline_block
from pyspa_wasm._inputs.fields import POSITION_FIELDS
from pyspa_wasm._inputs.times.calendars import END_DAY, FIRST_DAY
from pyspa_wasm._runtime import abi, pool
from pyspa_wasm.skyline import Skyline

_ROWS = 1000
_RANGES = [
    *((-6e13, 6e13), (-0.9, 0.9), (-100, 8000), (-90, 90), (-180, 180), (-400, 9000), (0, 1)),
    *((300, 1100), (-50, 50), (0, 90), (-180, 180), (-18, 10), (1e6, 9e10), (0, 1), (1300, 1400)),
    (-30, 30),
]


class Step(NamedTuple):
    export: str
    block: str
    writes: list[tuple[int, bytes]]
    reads: list[tuple[int, int, str]]  # offset, count and type


def _table(rng: Any, export: str, outputs: list[str], flags: int = 0) -> Step:
    ticks = rng.integers((FIRST_DAY + 9) * 86400, (END_DAY - 9) * 86400, _ROWS)
    columns = [ticks, *(rng.uniform(low, high, _ROWS) for low, high in _RANGES)]
    columns[4][::97] = np.nan
    varying = 2 ** len(columns) - 1 | 1 << abi.INPUTS.index("altitudes")
    shape = 1, _ROWS, 0, varying, 2 ** len(outputs) - 1
    if export.startswith("spa_rows"):
        block, start, inputs = "spa_rows_block", abi.ROWS_COLUMNS_AT, abi.ROW_INPUTS
        header = abi.ROWS_HEADER.pack(*shape, flags, 0, 10**9, abi.NO_TIME, 2**62, *[0] * inputs)
    else:
        block, start, inputs = "spa_batch_block", abi.BATCH_COLUMNS_AT, abi.BATCH_INPUTS
        header = struct.pack("<5I4xq", *shape, 10**9)
    stride = abi.COLUMN_LENGTH * 8
    writes = [(start + i * stride, column.tobytes()) for i, column in enumerate(columns[:inputs])]
    reads = [(start + (inputs + i) * stride, _ROWS, kind) for i, kind in enumerate(outputs)]
    return Step(export, block, [(0, header), *writes], reads)


def steps() -> Iterator[Step]:
    rng, events = np.random.default_rng(1), ["i8"] * 5 + ["f8"] * 3
    hills = Skyline(np.sort(rng.uniform(0, 360, 30)).repeat(2), rng.uniform(-2, 40, 60))
    yield Step("spa_skyline_block", "spa_skyline_block", [(0, skyline_block(hills, None))], [])
    cells = rng.uniform(-2, 40, (_ROWS, len(hills.azimuths)))
    yield Step("spa_grid_block", "spa_grid_block", [(0, cells.tobytes())], [])
    yield _table(rng, "spa_position", ["f8"] * 12)
    for prefix in ("spa", "spa_rows"):
        yield _table(rng, f"{prefix}_events", events)
        yield _table(rng, f"{prefix}_almanac", ["f8"] * 3)
    yield _table(rng, "spa_rows_days", [*events, "i8"])
    for real, flags in (("f8", 0), ("f4", abi.FLAG_FLOAT32)):
        yield _table(rng, "spa_rows_position", [real] * len(POSITION_FIELDS), flags)
        for shade in (0, abi.FLAG_SKYLINE, abi.FLAG_GRID):
            light = [real, "i8", real, real, "i8", "i8", real, real]
            yield _table(rng, "spa_rows_sunlight", light, flags | shade)
    for _ in range(20):
        day, place = int(rng.integers(FIRST_DAY, END_DAY - 9)), rng.uniform(-90, 90, 2) * (1, 2)
        inputs = abi.DAY_INPUTS.pack(day, 4e13, *place, 100, 0.2, 67, -0.8)
        for export in ("spa_day", "spa_date"):
            reads = [(64, 5, "i8"), (104, 3, "f8"), (128, 2, "i8")]
            yield Step(export, "spa_day_block", [(0, inputs)], reads)
        clock = rng.integers((-2000, 1, 15, 0, 0, 0, -12, 0), (6000, 13, 29, 24, 60, 60, 14, 2))
        inputs = abi.SINGLE_INPUTS.pack(*clock, *place, 0, 1000, 10, 0, 67, 30, 10, 0.5, 3)
        yield Step("spa_single", "spa_single_block", [(0, inputs)], [(152, 11, "f8")])
        yield Step("spa_instant", "spa_single_block", [(0, inputs)], [(224, 2, "f8")])
        inputs = abi.SEARCH_INPUTS.pack(
            24 * day, 24 * day + 72, -1, *place, 0, 67, 900, 5, 0.5, 170
        )
        for export in ("spa_search_skyline", "spa_search_azimuth"):
            writes = [(0, inputs), (128, bytes(1024))]
            yield Step(export, "spa_search_block", writes, [(120, 129, "i8")])


def as_json(calls: list[Step]) -> bytes:
    plain = [
        {
            **step._asdict(),
            "writes": [(at, data.hex()) for at, data in step.writes],
            "reads": [(at, count * int(kind[1])) for at, count, kind in step.reads],
        }
        for step in calls
    ]
    return json.dumps(plain).encode()


def from_json(text: bytes) -> list[Step]:
    """What `replay` needs of them: each read is of plain bytes."""
    return [
        Step(
            step["export"],
            step["block"],
            [(at, bytes.fromhex(data)) for at, data in step["writes"]],
            [(at, length, "u1") for at, length in step["reads"]],
        )
        for step in json.loads(text)
    ]


def replay(calls: list[Step]) -> bytes:
    """In this Python's engine. As rows.mjs does, it gives each step's outputs, end to end."""
    kernel, outputs = pool.borrow(), []
    for step in calls:
        block = kernel.block(step.block, abi.ROWS_SIZE)
        for at, data in step.writes:
            block[at : at + len(data)] = data
        if step.reads and (status := kernel.export(step.export)()):
            raise ValueError(f"{step.export} refused its inputs, with status {status}.")
        outputs += [bytes(block[at:][: count * int(kind[1])]) for at, count, kind in step.reads]
    pool.idle.append(kernel)
    return b"".join(outputs)


def exports_at_fault(calls: list[Step], first: bytes, second: bytes) -> list[str]:
    """Processors differ in the bits of a NaN, so any two are alike."""
    faulty, at = set(), 0
    for step in calls:
        for _, count, kind in step.reads:
            a, b = (np.frombuffer(results, kind, count, at) for results in (first, second))
            if not ((a.view(f"i{kind[1]}") == b.view(f"i{kind[1]}")) | ((a != a) & (b != b))).all():
                faulty.add(step.export)
            at += a.nbytes
    return sorted(faulty)
