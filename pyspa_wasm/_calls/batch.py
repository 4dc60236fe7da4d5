"""Runs a batch export over broadcast inputs, moving a tile at a time in and out of the kernel."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pyspa_wasm._calls.memory import check_result_fits, empty_result
from pyspa_wasm._calls.tiling import Tiling, plan_tiles
from pyspa_wasm._calls.workers import share_tiles, thread_count
from pyspa_wasm._errors import SpaRangeError, SpaRuntimeError
from pyspa_wasm._inputs.columns import Array, Box, Column, Shape, check_range
from pyspa_wasm._inputs.limits import NAME_OF_CODE
from pyspa_wasm._inputs.time_arrays import Times
from pyspa_wasm._runtime import abi, pool


class Output(NamedTuple):
    column: int
    dtype: str = "f8"


class Export(NamedTuple):
    name: str
    tile_rows: int
    rows_per_thread: int  # fewer do not repay a thread's start


class _Job(NamedTuple):
    export: str
    tiling: Tiling
    tick_ns: int
    columns: Mapping[str, Column]
    results: list[tuple[Output, Array]]


class _Table:
    """Views of one kernel's columns, for tiles with the given sides."""

    def __init__(self, job: _Job, block: memoryview, sides: Shape) -> None:
        tiling = job.tiling

        def view(column: int, dtype: str, outer: int, inner: int) -> Array:
            shape, strides = tiling.layout(sides, bool(outer), bool(inner))
            offset = abi.BATCH_COLUMNS_AT + column * abi.COLUMN_LENGTH * 8
            return np.ndarray(shape, dtype, block, offset, strides)

        self.inputs = []
        for name, column in job.columns.items():
            index = abi.INPUTS.index(name)
            outer, inner = tiling.varies_outer >> index & 1, tiling.varies_inner >> index & 1
            target = view(index, "i8" if name == "ticks" else "f8", outer, inner)
            if math.prod(column.stored) == 1:
                target[...] = column.read((slice(0, 1),) * len(column.stored))
            else:
                self.inputs.append((column, target))
        self.outputs = [
            (result, view(len(abi.INPUTS) + output.column, output.dtype, 1, 1))
            for output, result in job.results
        ]
        self.header = abi.BATCH_HEADER.pack(
            math.prod(sides[axis] for axis in tiling.outer_axes),
            math.prod(sides[axis] for axis in tiling.inner_axes),
            tiling.varies_outer,
            tiling.varies_inner,
            sum(1 << output.column for output, _ in job.results),
            job.tick_ns,
        )


def _refusal(status: int, columns: Mapping[str, Column]) -> Exception:
    name = NAME_OF_CODE.get(status, "")
    if name in columns:
        check_range(name, columns[name])
    if name:
        return SpaRangeError(f"{name} is out of range.", status)
    return SpaRuntimeError(f"The kernel refused a batch, with status {status}.")


def _work(job: _Job, tiles: Iterator[int]) -> None:
    kernel = pool.borrow()
    call = kernel.export(job.export, brief=False)
    tables: dict[Shape, _Table] = {}
    status = 0
    for tile in tiles:
        box: Box = job.tiling.box(tile)
        sides = tuple([part.stop - part.start for part in box])
        table = tables.get(sides) or tables.setdefault(sides, _Table(job, kernel.batch, sides))
        kernel.batch[: len(table.header)] = table.header
        for column, target in table.inputs:
            target[...] = column.block(box)
        if status := call():
            break
        for result, source in table.outputs:
            result[box] = source
    pool.idle.append(kernel)
    if status:
        raise _refusal(status, job.columns)


def _broadcast_shape(columns: Mapping[str, Column]) -> Shape:
    try:
        return np.broadcast_shapes(*{column.shape for column in columns.values()})
    except ValueError:
        names = {"ticks": "times", "shift_ns": "timezone"}
        shapes = {names.get(name, name): column.shape for name, column in columns.items()}
        if shapes["timezone"] == shapes["times"]:
            del shapes["timezone"]
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"These shapes do not broadcast together: {listed}. For every time at every site, "
            "give the times an axis of their own: times[:, None]."
        ) from None


def run_batch(
    export: Export,
    times: Times,
    numbers: Mapping[str, Column],
    outputs: Mapping[str, Output],
    threads: int | None,
) -> dict[str, Array]:
    columns = {"ticks": times.ticks, "shift_ns": times.shift_ns, **numbers}
    shape = _broadcast_shape(columns)
    rows = math.prod(shape)
    threads = thread_count(threads, rows // export.rows_per_thread)
    check_result_fits(shape, len(outputs))
    results = {name: empty_result(shape, output.dtype) for name, output in outputs.items()}
    if rows == 0:
        for name, column in numbers.items():
            check_range(name, column)
        return results

    tiling = plan_tiles(shape, columns, export.tile_rows)
    targets = [(outputs[name], result) for name, result in results.items()]
    job = _Job(export.name, tiling, times.tick_ns, columns, targets)
    share_tiles(lambda tiles: _work(job, tiles), math.prod(tiling.grid), threads)
    return results
