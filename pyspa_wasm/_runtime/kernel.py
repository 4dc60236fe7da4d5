"""One instance of spa.wasm, whichever engine hosts it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from pyspa_wasm._runtime import abi
from pyspa_wasm.errors import SpaRuntimeError

Entry = Callable[[], int]

BLOCK_SIZES = {
    "single": abi.SINGLE_SIZE,
    "rows": abi.ROWS_SIZE,
    "day": abi.DAY_SIZE,
    "skyline": abi.SKYLINE_SIZE,
    "grid": abi.MAX_GRID_ALTITUDES * 8,
    "search": abi.SEARCH_SIZE,
}


class Kernel(ABC):
    """The instance's memory blocks and its exports. It serves one call at a time."""

    def __init__(self, memory: memoryview) -> None:
        self._memory = memory
        self._calls: dict[str, Entry] = {}
        self.views: dict[Any, Any] = {}  # of the rows block, kept here by those who make them
        self._check_level()
        self.single = self.block("spa_single_block", abi.SINGLE_SIZE)
        self.run_single = self.export("spa_single")

    def _check_level(self) -> None:
        level = self.export("spa_interface_level")() if self._has("spa_interface_level") else 0
        if level < abi.INTERFACE_LEVEL:
            raise SpaRuntimeError(
                f"spa.wasm has interface level {level}, and this package needs "
                f"{abi.INTERFACE_LEVEL}: it is from an older release. Reinstall pyspa-wasm."
            )

    def __getattr__(self, name: str) -> memoryview:
        """A block is found when first used. `cached_property` would hold a lock across a fork."""
        if name not in BLOCK_SIZES:
            raise AttributeError(name)
        block = vars(self)[name] = self.block(f"spa_{name}_block", BLOCK_SIZES[name])
        return block

    def block(self, export: str, size: int) -> memoryview:
        return self._memory[self.export(export)() :][:size]

    def export(self, name: str, *, brief: bool = True) -> Entry:
        """A `brief` call keeps the GIL, since handing it over would cost more than the call."""
        key = name if brief else f"{name} without the GIL"
        if key not in self._calls:
            self._calls[key] = self._bind(name, brief)
        return self._calls[key]

    @abstractmethod
    def _has(self, export: str) -> bool: ...

    @abstractmethod
    def _bind(self, name: str, brief: bool) -> Entry: ...
