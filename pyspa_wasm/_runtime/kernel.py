"""One instance of spa.wasm."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyspa_wasm._forks import no_fork
from pyspa_wasm._runtime import abi, raw_call
from pyspa_wasm._runtime.engine import quiet_at_exit

if TYPE_CHECKING:
    from wasmtime import Engine, Module

_BLOCK_SIZES = {
    "rows": abi.ROWS_SIZE,
    "day": abi.DAY_SIZE,
    "skyline": abi.SKYLINE.size,
    "search": abi.SEARCH_SIZE,
}
_checked: set[str] = set()  # exports whose type is known: all instances are of one module


class Kernel:
    """The instance's memory blocks and its exports. It serves one call at a time."""

    def __init__(self, engine: Engine, module: Module) -> None:
        import wasmtime

        self._store = quiet_at_exit(wasmtime.Store)(engine)
        self._exports: Any = wasmtime.Instance(self._store, module, []).exports(self._store)
        self._calls: dict[str, raw_call.Call] = {}

        exported: Any = self._exports["memory"]
        memory = exported.get_buffer_ptr(self._store)
        memory.store = self._store  # a view that outlives this object must not dangle
        self._memory = memoryview(memory).cast("B")
        self.single = self.block("spa_single_block", abi.SINGLE_SIZE)
        self.views: dict[Any, Any] = {}  # of the rows block, kept here by those who make them
        self.run_single = self.export("spa_single")

    def __getattr__(self, name: str) -> memoryview:
        """A block is found when first used. `cached_property` would hold a lock across a fork."""
        if name not in _BLOCK_SIZES:
            raise AttributeError(name)
        block = vars(self)[name] = self.block(f"spa_{name}_block", _BLOCK_SIZES[name])
        return block

    def block(self, export: str, size: int) -> memoryview:
        return self._memory[self.export(export)() :][:size]

    def export(self, name: str, *, brief: bool = True) -> raw_call.Call:
        key = name if brief else f"{name} without the GIL"
        if key not in self._calls:
            with no_fork():
                self._calls[key] = raw_call.bind(
                    self._store, self._exports[name], brief=brief, is_checked=name in _checked
                )
                _checked.add(name)
        return self._calls[key]
