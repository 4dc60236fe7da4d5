"""pyspa-wasm as a contender, in its sandbox and compiled natively."""

import ctypes
import shutil
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

import pyspa_wasm
from contender import Contender, Trial, first_rows, timed
from pyspa_wasm._runtime import abi, pool
from pyspa_wasm._validation.timings import first_init_seconds
from works import ZONE, Inputs

_OTHER_DAYS = np.datetime64("5000-01-01") + np.arange(20_000)


def from_cold(rows: int, action: Callable[[], object]) -> Trial:
    """The kernel keeps its expansions by day. Push them out, so no round gains from the last."""
    trial = timed(rows, action)

    def run() -> float:
        pyspa_wasm.position(_OTHER_DAYS, 0, 0, threads=1)
        return trial.run()

    return Trial(rows, run)


class Library(Contender):
    package = "pyspa-wasm"

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        sun = pyspa_wasm.position(*inputs)
        return sun.zenith, sun.azimuth

    def positions(self, inputs: Inputs, threads: int = 1) -> Trial:
        return from_cold(inputs.rows, lambda: pyspa_wasm.position(*inputs, threads=threads))

    def events(self, inputs: Inputs) -> Trial:
        return from_cold(
            inputs.rows, lambda: pyspa_wasm.sun_events_array(*inputs, timezone=ZONE, threads=1)
        )


class TwoThreads(Library):
    def positions(self, inputs: Inputs, threads: int = 2) -> Trial:
        return super().positions(inputs, threads)


class Wasm(Library):
    def spa_all(self, inputs: Inputs, function: int = pyspa_wasm.SPA_ALL) -> Trial:
        rows, spa = first_rows(inputs, inputs.rows), pyspa_wasm.spa

        def loop() -> None:
            for when, latitude, longitude in rows:
                spa(when, latitude, longitude, function=function)

        return from_cold(len(rows), loop)

    def spa_za(self, inputs: Inputs) -> Trial:
        return self.spa_all(inputs, pyspa_wasm.SPA_ZA)

    def day(self, inputs: Inputs) -> Trial:
        rows, zone = [(t.date(), a, b) for t, a, b in first_rows(inputs, 5000)], ZoneInfo(ZONE)
        return from_cold(
            len(rows), lambda: [pyspa_wasm.sun_events(*row, timezone=zone) for row in rows]
        )

    def frame(self, inputs: Inputs) -> Trial:
        index = import_module("pandas").DatetimeIndex(inputs.times, tz="UTC")
        spa_python = import_module("pyspa_wasm.solarposition").spa_python
        site = float(inputs.latitude), float(inputs.longitude)
        # These two arguments only hold it to one thread.
        return from_cold(len(index), lambda: spa_python(index, *site, how="numba", numthreads=1))

    def start(self, inputs: Inputs) -> Trial:
        self._cache = tempfile.TemporaryDirectory()
        return Trial(1, lambda: first_init_seconds(self._cache.name)[1])


class NativeKernel:
    """Our C as a shared library, in the place of a WebAssembly instance."""

    def __init__(self, compiler: str) -> None:
        sys.path.append(str(Path(__file__).parent.parent / "emsdk-build"))
        from kernel_build import compile_kernel

        flags = ["-O3", "-march=native", "-shared", "-fPIC", "-fvisibility=hidden"]
        with tempfile.TemporaryDirectory() as folder:
            compile_kernel(compiler, flags, Path(folder, "spa.so"))
            self._library = ctypes.CDLL(str(Path(folder, "spa.so")))
        self.single = self._block("spa_single_block", abi.SINGLE_SIZE)
        self.batch = self._block("spa_batch_block", abi.BATCH_SIZE)

    def _block(self, name: str, size: int) -> memoryview:
        address = ctypes.CFUNCTYPE(ctypes.c_void_p)((name, self._library))()
        return memoryview((ctypes.c_ubyte * size).from_address(address)).cast("B")

    def export(self, name: str, *, brief: bool = True) -> Any:
        return self._library[name]


class Native(Library):
    """The same Python layers over the native kernel: what differs is the sandbox."""

    def __init__(self) -> None:
        compiler = shutil.which("clang-14") or shutil.which("clang") or shutil.which("cc")
        if compiler is None:
            raise ImportError("no C compiler")
        kernel: Any = NativeKernel(compiler)
        pool.idle.append(kernel)
