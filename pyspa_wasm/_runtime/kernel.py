"""One instance of spa.wasm, whichever engine hosts it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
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


class _BlockOnDemand:
    """A block that is found when first used.

    `cached_property` would hold a lock across a fork, and `__getattr__` would slow the reading of
    every other attribute.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, kernel: Kernel, owner: type) -> memoryview:
        block = kernel.block(f"spa_{self._name}_block", BLOCK_SIZES[self._name])
        setattr(kernel, self._name, block)
        return block


class Kernel(ABC):
    """The instance's memory blocks and its exports. It serves one call at a time."""

    rows = _BlockOnDemand()
    day = _BlockOnDemand()
    skyline = _BlockOnDemand()
    grid = _BlockOnDemand()
    search = _BlockOnDemand()

    def __init__(self, memory: memoryview) -> None:
        self._memory = memory
        self._calls: dict[str, Entry] = {}
        self.views: dict[Any, Any] = {}  # of the rows block, kept here by those who make them
        self._check_level()
        self.single = self.block("spa_single_block", abi.SINGLE_SIZE)
        self.write_single = partial(abi.SINGLE_INPUTS.pack_into, self.single, 0)
        self.run_single = self.export("spa_single")
        outputs = self.single[abi.SINGLE_OUTPUTS_AT :][: abi.SINGLE_OUTPUTS.size]
        self.read_single = partial(abi.SINGLE_OUTPUTS.unpack, outputs)

    def _check_level(self) -> None:
        level = self.export("spa_interface_level")() if self._has("spa_interface_level") else 0
        if level < abi.INTERFACE_LEVEL:
            raise SpaRuntimeError(
                f"spa.wasm has interface level {level}, and this package needs "
                f"{abi.INTERFACE_LEVEL}: it is from an older release. Reinstall pyspa-wasm."
            )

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
