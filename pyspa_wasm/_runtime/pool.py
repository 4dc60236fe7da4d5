"""Kernel instances, lent out for one call at a time.

A caller pops one from `idle` and appends it when done. Both steps are atomic, so no lock is held
during a call: threads, signal handlers and forked children each get an instance that nobody else
is using. One whose call was cut short by an exception is never given back.
"""

from __future__ import annotations

import os
import sys
from collections import deque
from typing import TYPE_CHECKING
from weakref import WeakSet

from pyspa_wasm._forks import no_fork
from pyspa_wasm._runtime.engine import compile_kernel
from pyspa_wasm._runtime.kernel import Kernel
from pyspa_wasm.errors import SpaRuntimeError

if TYPE_CHECKING:
    from wasmtime import Engine, Module

_FAST_INSTANCE_BYTES = 5 << 30  # of address space, guard pages included

# Bounded, so that a burst of threads does not keep its memory for good.
idle: deque[Kernel] = deque(maxlen=max(8, os.cpu_count() or 1))

_compiled: dict[bool, tuple[Engine, Module]] = {}
_fast_kernels: WeakSet[Kernel] = WeakSet()

if sys.platform != "win32":
    import resource


def _has_room_for_fast_instance() -> bool:
    """Under an address-space limit, three quarters of it are left to the host."""
    if sys.platform == "win32":
        return True
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    wanted = (len(_fast_kernels) + 1) * _FAST_INSTANCE_BYTES
    return limit == resource.RLIM_INFINITY or wanted <= limit // 4


def _instantiate(*, compact: bool) -> Kernel:
    if compact not in _compiled:
        _compiled[compact] = compile_kernel(compact=compact)
    return Kernel(*_compiled[compact])


def _start_kernel() -> Kernel:
    import wasmtime

    if _has_room_for_fast_instance():
        try:
            kernel = _instantiate(compact=False)
        except wasmtime.WasmtimeError:
            pass  # the reservation was refused
        else:
            _fast_kernels.add(kernel)
            return kernel
    return _instantiate(compact=True)


def borrow() -> Kernel:
    try:
        return idle.pop()
    except IndexError:
        pass
    with no_fork():
        try:
            return _start_kernel()
        except (SpaRuntimeError, MemoryError):
            raise
        except Exception as error:
            raise SpaRuntimeError(f"wasmtime could not start the kernel: {error}") from error


def init() -> None:
    """Start the runtime now. Optional: the first call does it otherwise. Safe to repeat."""
    idle.append(borrow())
