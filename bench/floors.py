"""What no Python could save: the kernel alone, and a plain copy of the same bytes in and out."""

from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

import contender
from ours import Library, Wasm
from pyspa_wasm._runtime import pool
from works import Inputs


class KernelAlone(Wasm):
    """The same calls, timed by a clock that runs only while the kernel does."""

    has_positions = False

    def __init__(self) -> None:
        self._seconds = 0.0
        self._cost_of_reading = min(abs(perf_counter() - perf_counter()) for _ in range(100))
        kernel: Any = pool.borrow()
        export = kernel.export
        kernel.export = lambda name, **how: partial(self._timed, export(name, **how))
        pool.idle.append(kernel)
        contender.clock = lambda: self._seconds

    def _timed(self, entry: Callable[[], int]) -> int:
        start = perf_counter()
        status = entry()
        self._seconds += perf_counter() - start - self._cost_of_reading
        return status


class Float32KernelAlone(KernelAlone):
    dtype = "float32"


class Copies(Library):
    has_positions = False

    def action(self, inputs: Inputs, fields: Any = ("zenith", "azimuth")) -> Callable[[], Any]:
        results = super().action(inputs, fields)()
        arrays = [array for array in (*inputs, *results.values()) if array.ndim]
        return lambda: [array.copy() for array in arrays]


class Float32Copies(Copies):
    dtype = "float32"
