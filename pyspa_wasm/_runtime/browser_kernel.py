"""The kernel under the browser's own WebAssembly, for Pyodide.

Python there cannot see another module's memory. So it works on a mirror of that memory, and each
call copies what is in use to the kernel and back.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from struct import Struct
from typing import Any, NamedTuple, cast

from pyspa_wasm._runtime import abi
from pyspa_wasm._runtime.engine import read_kernel
from pyspa_wasm._runtime.kernel import BLOCK_SIZES, Entry, Kernel
from pyspa_wasm.errors import SpaRuntimeError

_SHAPE = Struct("<6I")  # outer, inner, varies_outer, varies_inner, fields and flags
_COLUMN_BYTES = abi.COLUMN_LENGTH * 8


class _ColumnLayout(NamedTuple):
    block: str
    columns_at: int
    inputs: int
    outputs: int  # that many are written, if the export does not read `fields`


_ROWS = partial(_ColumnLayout, "spa_rows_block", abi.ROWS_COLUMNS_AT, abi.ROW_INPUTS)
_BATCH = partial(_ColumnLayout, "spa_batch_block", abi.BATCH_COLUMNS_AT, abi.BATCH_INPUTS)
_TABLE_OF_EXPORT = {
    **dict.fromkeys(("spa_rows_position", "spa_rows_sunlight", "spa_rows_days"), _ROWS(0)),
    "spa_rows_around": _ROWS(0),
    "spa_rows_events": _ROWS(abi.EVENT_OUTPUTS),
    "spa_rows_almanac": _ROWS(3),
    "spa_position": _BATCH(0),
    "spa_events": _BATCH(abi.EVENT_OUTPUTS),
    "spa_almanac": _BATCH(3),
}
_BLOCKS_OF_EXPORT = {
    **dict.fromkeys(("spa_single", "spa_instant"), ("single",)),
    **dict.fromkeys(("spa_day", "spa_date"), ("day",)),
    "spa_search_azimuth": ("search",),
    "spa_search_skyline": ("search", "skyline"),
}


def _set_bits(bits: int) -> Iterator[int]:
    return (index for index in range(bits.bit_length()) if bits >> index & 1)


@cache
def _javascript() -> Any:
    """Pyodide's module `js`. A plain import would find a user's folder of that name first."""
    finders = (finder for finder in sys.meta_path if cast(Any, finder) is not PathFinder)
    return module_from_spec(next(filter(None, (f.find_spec("js", None) for f in finders))))


@cache
def _module(read: Callable[[], bytes]) -> Any:
    code = import_module("pyodide.ffi").to_js(memoryview(read()))
    return _javascript().WebAssembly.Module.new(code)


def instantiate(read: Callable[[], bytes]) -> tuple[Any, Any]:
    """The exports of a new instance, and a Uint8Array of its memory."""
    exports = _javascript().WebAssembly.Instance.new(_module(read)).exports
    return exports, _javascript().Uint8Array.new(exports.memory.buffer)


class BrowserKernel(Kernel):
    def __init__(self) -> None:
        self._exports, self._bytes = instantiate(read_kernel)
        self._fault = import_module("pyodide.ffi").JsException
        super().__init__(memoryview(bytearray(self._bytes.length)))

    def _pair(self, start: int, length: int) -> tuple[Any, memoryview]:
        """The same stretch of the kernel's memory and of the mirror."""
        end = start + length
        return self._bytes.subarray(start, end), self._memory[start:end]

    def _whole_block(self, name: str) -> tuple[Any, memoryview]:
        return self._pair(self.export(f"spa_{name}_block")(), BLOCK_SIZES[name])

    def _run(self, function: Any, sent: list[Any], fetched: list[Any]) -> int:
        for theirs, ours in sent:
            theirs.assign(ours)
        try:
            status = int(function())
        except self._fault as error:
            raise SpaRuntimeError(f"The kernel stopped: {error}") from error
        for theirs, ours in fetched:
            theirs.assign_to(ours)
        return status

    def _run_table(self, function: Any, table: _ColumnLayout, at: int) -> int:
        outer, inner, varies_outer, varies_inner, fields, flags = _SHAPE.unpack_from(
            self._memory, at
        )

        def column(index: int, rows: int) -> tuple[Any, memoryview]:
            start = at + table.columns_at + index * _COLUMN_BYTES
            return self._pair(start, 8 * min(rows, abi.MAX_ROWS))

        def rows_of(index: int) -> int:
            lines: int = outer if varies_outer >> index & 1 else 1
            return lines * int(inner) if varies_inner >> index & 1 else lines

        # The rows block has its constants in its header, and the batch block in their columns.
        is_rows = table.block == "spa_rows_block"
        inputs = (varies_outer | varies_inner if is_rows else -1) & (1 << table.inputs) - 1
        sent = [
            self._pair(at, table.columns_at),
            *(column(i, rows_of(i)) for i in _set_bits(inputs)),
        ]
        if is_rows and flags & (abi.FLAG_SKYLINE | abi.FLAG_GRID):
            sent.append(self._whole_block("skyline"))
        if is_rows and flags & abi.FLAG_GRID:
            sent.append(self._whole_block("grid"))
        outputs = range(table.outputs) or _set_bits(fields & (1 << abi.ROW_OUTPUTS) - 1)
        return self._run(function, sent, [column(table.inputs + i, outer * inner) for i in outputs])

    def _has(self, export: str) -> bool:
        return hasattr(self._exports, export)

    def _bind(self, name: str, brief: bool) -> Entry:
        function = getattr(self._exports, name)
        if table := _TABLE_OF_EXPORT.get(name):
            return partial(self._run_table, function, table, self.export(table.block)())
        if name.endswith(("_block", "_level")):
            return partial(int, function())
        blocks = [self._whole_block(block) for block in _BLOCKS_OF_EXPORT[name]]
        return partial(self._run, function, blocks, blocks[:1])
