"""Memory, time per row and Ctrl-C at 50 million rows. Each run has a fresh process."""

import multiprocessing
import os
import resource
import signal
import statistics
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter
from typing import Any

import numpy as np

from pyspa_wasm import position


def peak_mb(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(function, *arguments).result()


def _seconds_series(rows: int) -> Any:
    return np.arange(1_700_000_000, 1_700_000_000 + rows).view("M8[s]")


def _one_run(rows: int) -> tuple[float, float]:
    times = _seconds_series(rows)
    position(times[:10], 40, -105)
    before = peak_mb()
    position(times, 40, -105)
    extra_mb = peak_mb() - before - 2 * 8 * rows / 1e6
    start = perf_counter()  # a second run, on memory just freed: see race.py
    position(times, 40, -105, threads=1)
    return (perf_counter() - start) / rows * 1e9, extra_mb


def _interrupt_seconds() -> float | None:
    times, delay = _seconds_series(50_000_000), 0.1
    position(times[:10], 40, -105)
    start = perf_counter()
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        position(times, 40, -105)
    except KeyboardInterrupt:
        return perf_counter() - start - delay
    return None


def measure(rounds: int) -> dict[str, Any]:
    runs = [[in_fresh_process(_one_run, n * 10**6) for n in (5, 50)] for _ in range(rounds)]
    small, large = (statistics.median(run[i][0] for run in runs) for i in (0, 1))
    return {
        "ns a row at 5 million": small,
        "ns a row at 50 million": large,
        "ratio (target: 1.2 at most)": large / small,
        "MB beyond inputs and outputs (target: 64 at most)": max(run[1][1] for run in runs),
        "seconds from Ctrl-C to the exception (target: 1 at most)": in_fresh_process(
            _interrupt_seconds
        ),
    }
