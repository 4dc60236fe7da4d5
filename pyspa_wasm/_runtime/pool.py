"""Kernel instances, lent out for one call at a time.

A caller pops one from `idle` and appends it when done. Both steps are atomic, so no lock is held
during a call: threads, signal handlers and forked children each get an instance that nobody else
is using. One whose call was cut short by an exception is never given back.
"""

from __future__ import annotations

import os
import sys
from collections import deque

from pyspa_wasm._forks import no_fork
from pyspa_wasm._runtime.kernel import Kernel
from pyspa_wasm.errors import SpaRuntimeError

if sys.platform == "emscripten":
    from pyspa_wasm._runtime.browser_kernel import BrowserKernel as start_kernel

    _ENGINE = "The browser"
else:
    from pyspa_wasm._runtime.wasmtime_kernel import start_kernel

    _ENGINE = "wasmtime"

# Bounded, so that a burst of threads does not keep its memory for good.
idle: deque[Kernel] = deque(maxlen=max(8, os.cpu_count() or 1))


def borrow() -> Kernel:
    try:
        return idle.pop()
    except IndexError:
        pass
    with no_fork():
        try:
            return start_kernel()
        except (SpaRuntimeError, MemoryError):
            raise
        except Exception as error:
            raise SpaRuntimeError(f"{_ENGINE} could not start the kernel: {error}") from error


def init() -> None:
    """Start the runtime now. Optional: the first call does it otherwise. Safe to repeat."""
    idle.append(borrow())
