"""pyspa-wasm as a contender, in its sandbox and compiled natively."""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial, partialmethod
from importlib import import_module
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

import pyspa_wasm
from contender import (
    OnArrays,
    Trial,
    first_rows,
    from_cold,
    from_warm,
    mean_cosine_error,
    mean_on_a_panel,
    minutes_of,
    often,
    timed,
)
from days import OurDays
from fleet_calls import OurFleet
from pyspa_wasm import position
from pyspa_wasm._runtime import abi, pool
from pyspa_wasm._validation.timings import first_init_seconds
from works import SKYLINE, YEAR_SECONDS, ZONE, Inputs

_HOUR: Any = {"interval": "1h", "label": "start", "threads": 1}


class Library(OnArrays):
    package = "pyspa-wasm"
    dtype, threads = "float64", 1

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        sun = position(*inputs, dtype=self.dtype)
        return sun.zenith.astype(float), sun.azimuth.astype(float)

    def action(self, inputs: Inputs, fields: Any = ("zenith", "azimuth")) -> Callable[[], Any]:
        times, dtype, threads = inputs.times, self.dtype, self.threads
        latitude, longitude = (part if part.ndim else float(part) for part in inputs[1:])
        return lambda: position(
            times, latitude, longitude, fields=fields, dtype=dtype, threads=threads
        )

    def positions(self, inputs: Inputs) -> Trial:
        return from_cold(inputs.rows, self.action(inputs))

    def cosines(self, inputs: Inputs) -> Trial:
        return often(inputs.rows, self.action(inputs, "cos_zenith"))


class Float32(Library):
    dtype = "float32"


class TwoThreads(Library):
    threads = 2


class Wasm(Library, OurDays, OurFleet):
    def events(self, inputs: Inputs) -> Trial:
        return from_cold(
            inputs.rows, lambda: pyspa_wasm.sun_events_array(*inputs, timezone=ZONE, threads=1)
        )

    def stored_events(self, inputs: Inputs) -> Trial:
        return from_warm(
            inputs.rows, lambda: pyspa_wasm.sun_events_array(*inputs, timezone=ZONE, threads=1)
        )

    def in_ten_years(self, inputs: Inputs) -> Trial:
        seconds = inputs.times.view(np.int64) % (10 * YEAR_SECONDS)
        return self.positions(inputs._replace(times=seconds.view(inputs.times.dtype)))

    def vectors(self, inputs: Inputs) -> Trial:
        return from_cold(inputs.rows, self.action(inputs, ("cos_east", "cos_north", "cos_zenith")))

    def with_auto(self, inputs: Inputs) -> Trial:
        return from_cold(inputs.rows, lambda: position(*inputs, delta_t="auto", threads=1))

    def mean_cosines(self, inputs: Inputs) -> Trial:
        def action() -> Any:
            return pyspa_wasm.sunlight(*inputs, **_HOUR, fields="mean_cos_zenith").mean_cos_zenith

        return from_cold(inputs.rows, action)._replace(error=mean_cosine_error(inputs, action()))

    def hours_of_sun(self, inputs: Inputs, **options: Any) -> Trial:
        index = import_module("pandas").DatetimeIndex(inputs.times, tz="UTC")
        site = float(inputs.latitude), float(inputs.longitude)
        return often(
            len(index), lambda: pyspa_wasm.sunlight(index, site[0], site[1], **_HOUR, **options)
        )

    def behind_skyline(self, inputs: Inputs) -> Trial:
        return self.hours_of_sun(inputs, skyline=pyspa_wasm.Skyline(*SKYLINE))

    def on_a_panel(self, inputs: Inputs) -> Trial:
        return self.hours_of_sun(inputs, slope=30.0, fields="mean_cos_incidence")

    def on_a_panel_by_minutes(self, inputs: Inputs) -> Trial:
        minutes, fields = minutes_of(inputs), ("incidence", "true_altitude")

        def action() -> Any:
            sun = position(minutes, *inputs[1:], slope=30, fields=fields, threads=1)
            return mean_on_a_panel(np.cos(np.radians(sun.incidence)), sun.true_altitude)

        return often(inputs.rows, action)

    def _listed(self, inputs: Inputs, as_text: bool, by_pandas: bool) -> Trial:
        aware = [row[0].astimezone(ZoneInfo(ZONE)) for row in first_rows(inputs, inputs.rows)]
        times = [time.isoformat() for time in aware] if as_text else aware
        read = partial(import_module("pandas").to_datetime, utc=True) if by_pandas else list
        return timed(len(times), lambda: position(read(times), 40.0, -105.0, threads=1))

    datetimes = partialmethod(_listed, as_text=False, by_pandas=False)
    datetimes_by_pandas = partialmethod(_listed, as_text=False, by_pandas=True)
    texts = partialmethod(_listed, as_text=True, by_pandas=False)
    texts_by_pandas = partialmethod(_listed, as_text=True, by_pandas=True)

    def spa_all(
        self,
        inputs: Inputs,
        function: int = pyspa_wasm.SPA_ALL,
        time: Callable[[Any], Any] = lambda when: when,
        number: Callable[[float], Any] = float,
        zone: str | None = None,
    ) -> Trial:
        rows = [(time(t), number(a), number(b)) for t, a, b in first_rows(inputs, inputs.rows)]
        spa = pyspa_wasm.spa

        def loop() -> None:
            for when, latitude, longitude in rows:
                spa(when, latitude, longitude, function=function, timezone=zone)

        return from_cold(len(rows), loop)

    def bare_za(self, inputs: Inputs) -> Trial:
        """What no `spa()` in Python can do without: from a datetime to the kernel, and back."""
        rows, kernel = first_rows(inputs, inputs.rows), pool.borrow()
        write, run, read = kernel.write_single, kernel.run_single, kernel.read_single

        def bare(t: Any, latitude: float, longitude: float) -> Any:
            write(t.year, t.month, t.day, t.hour, t.minute, t.second + t.microsecond / 1e6,
                  t.tzinfo.utcoffset(t).seconds / 3600, 1.0, latitude, longitude,
                  0.0, 1013.25, 15.0, 0.0, 67.0, 0.0, 0.0, 0.5667, 0.0)  # fmt: skip
            run()
            return tuple.__new__(pyspa_wasm.SpaResult, read())

        def loop() -> None:
            for when, latitude, longitude in rows:
                bare(when, latitude, longitude)

        assert bare(*rows[0])[:3] == pyspa_wasm.spa(*rows[0])[:3]
        return timed(len(rows), loop)

    spa_za = partialmethod(spa_all, function=pyspa_wasm.SPA_ZA)
    spa_numpy = partialmethod(spa_all, number=np.float64)
    spa_text = partialmethod(spa_all, time=lambda when: when.isoformat())
    spa_timestamp = partialmethod(
        spa_all, time=lambda when: import_module("pandas").Timestamp(when)
    )
    spa_zone = partialmethod(spa_all, time=lambda when: when.replace(tzinfo=None), zone=ZONE)

    def day(self, inputs: Inputs) -> Trial:
        rows = [(t.date(), a, b) for t, a, b in first_rows(inputs, inputs.rows)]
        zone = ZoneInfo(ZONE)
        return from_cold(
            len(rows), lambda: [pyspa_wasm.sun_events(*row, timezone=zone) for row in rows]
        )

    def frame(self, inputs: Inputs) -> Trial:
        index = import_module("pandas").DatetimeIndex(inputs.times, tz="UTC")
        spa_python = import_module("pyspa_wasm.solarposition").spa_python
        site = float(inputs.latitude), float(inputs.longitude)
        # These two arguments only hold it to one thread.
        timer = from_cold if len(index) > 10_000 else often
        return timer(len(index), lambda: spa_python(index, *site, how="numba", numthreads=1))

    def start(self, inputs: Inputs) -> Trial:
        self._cache = tempfile.TemporaryDirectory()
        return Trial(1, lambda: first_init_seconds(self._cache.name)[1])


class NativeKernel:
    """Our C as a shared library, in the place of a WebAssembly instance."""

    def __init__(self, compiler: str) -> None:
        sys.path.append(str(Path(__file__).parent.parent / "emsdk-build"))
        from kernel_build import compile_kernel

        flags = ["-O3", "-march=native", "-shared", "-fPIC", "-fvisibility=hidden", "-lm"]
        with tempfile.TemporaryDirectory() as folder:
            compile_kernel(compiler, flags, Path(folder, "spa.so"))
            self._library = ctypes.CDLL(str(Path(folder, "spa.so")))
        self.single = self._block("spa_single_block", abi.SINGLE_SIZE)
        self.rows = self._block("spa_rows_block", abi.ROWS_SIZE)
        self.views: dict[Any, Any] = {}

    def _block(self, name: str, size: int) -> memoryview:
        address = ctypes.CFUNCTYPE(ctypes.c_void_p)((name, self._library))()
        return memoryview((ctypes.c_ubyte * size).from_address(address)).cast("B")

    def export(self, name: str, *, brief: bool = True) -> Any:
        return self._library[name]


class Native(Library):
    """The same Python layers over the native kernel: what differs is the sandbox."""

    def __init__(self) -> None:
        names = [os.environ["CC"]] if "CC" in os.environ else ["clang-14", "clang", "cc"]
        compiler = next(filter(None, map(shutil.which, names)), None)
        if compiler is None:
            raise ImportError("no C compiler")
        kernel: Any = NativeKernel(compiler)
        pool.idle.append(kernel)
