"""Memory, time per row and Ctrl-C at 50 million rows. Each run has a fresh process."""

import ctypes
import multiprocessing
import os
import resource
import signal
import statistics
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from pyspa_wasm import Skyline, position, sun_events_array, sunlight
from timing import ratio_of


def peak_mb(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def baseline_mb() -> float:
    """The memory in use. Where it can, this forgets earlier peaks, which would hide a new one."""
    with suppress(AttributeError, OSError):
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5", encoding="ascii")
    return peak_mb()


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(function, *arguments).result()


def _seconds_series(rows: int) -> Any:
    return np.arange(1_700_000_000, 1_700_000_000 + rows).view("M8[s]")


def _one_run(rows: int) -> tuple[float, float]:
    times = _seconds_series(rows)
    position(times[:10], 40, -105)
    before = baseline_mb()
    position(times, 40, -105)
    extra_mb = peak_mb() - before - 2 * 8 * rows / 1e6
    start = perf_counter()  # a second run, on memory just freed: see race.py
    position(times, 40, -105, threads=1)
    return (perf_counter() - start) / rows * 1e9, extra_mb


def _one_field_ratio() -> float:
    """Peak memory over the result's size, for a year of day lengths on a 2 degree grid."""
    days = np.arange("2025", "2026", dtype="M8[D]")[:, None, None]
    grid = np.arange(-90, 91, 2.0)[:, None], np.arange(0, 360, 2.0)
    sun_events_array(days[:1], *grid, timezone=0, fields="day_length")
    before = baseline_mb()
    lengths = sun_events_array(days, *grid, timezone=0, fields="day_length").day_length
    return (peak_mb() - before) / (lengths.nbytes / 1e6)


def _surface_extra_mb() -> float:
    hours = np.arange("2025", "2026", dtype="M8[h]")[:, None]
    options: Any = {"interval": "1h", "label": "end", "slope": 30, "fields": "mean_cos_incidence"}
    sunlight(hours, [0, 1], 0, **options)
    before = baseline_mb()
    means = sunlight(hours, np.linspace(-60, 60, 2000), 0, **options).mean_cos_incidence
    return peak_mb() - before - means.nbytes / 1e6


def seconds_to_stop(action: Callable[[], object]) -> float | None:
    # A shell's background job inherits an ignored SIGINT, and the action would run for hours.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    position(_seconds_series(10), 40, -105)
    start, delay = perf_counter(), 0.1
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        action()
    except KeyboardInterrupt:
        return perf_counter() - start - delay
    return None


def _interrupt_positions() -> float | None:
    times = _seconds_series(50_000_000)
    return seconds_to_stop(lambda: position(times, 40, -105))


def _interrupt_skyline(interval: str) -> float | None:
    jagged = Skyline(np.arange(3600) / 10, np.random.default_rng(1).uniform(0, 60, 3600))
    options: Any = {"interval": interval, "label": "start", "skyline": jagged}
    sites = np.linspace(-60, 60, 10_000)
    return seconds_to_stop(lambda: sunlight("2025-01-01T00:00Z", sites, 0, **options))


def measure(rounds: int) -> dict[str, Any]:
    runs = [[in_fresh_process(_one_run, n * 10**6) for n in (5, 50)] for _ in range(rounds)]
    small, large = (statistics.median(run[i][0] for run in runs) for i in (0, 1))
    return {
        "ns a row at 5 million": small,
        "ns a row at 50 million": large,
        "ratio (target: 1.2 at most)": ratio_of((run[1][0], run[0][0]) for run in runs),
        "MB beyond inputs and outputs (target: 64 at most)": max(run[1][1] for run in runs),
        "one field of days: memory over its size (target: 1.5 at most)": in_fresh_process(
            _one_field_ratio
        ),
        "MB beyond 17 million rows of mean_cos_incidence": in_fresh_process(_surface_extra_mb),
        "seconds from Ctrl-C to the exception (target: 0.5 at most)": in_fresh_process(
            _interrupt_positions
        ),
        "the same for days behind 3,600 points": in_fresh_process(_interrupt_skyline, "1d"),
        "the same for years, where one row takes longer": in_fresh_process(
            _interrupt_skyline, "365d"
        ),
    }
