"""Reading and compiling spa.wasm."""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from pyspa_wasm._forks import no_fork
from pyspa_wasm._runtime.cache import CompilationCache
from pyspa_wasm.errors import SpaRuntimeError

if TYPE_CHECKING:
    import wasmtime

MODULE_PATH = os.path.join(os.path.dirname(os.path.dirname(__file__)), "spa.wasm")
_REINSTALL = "Reinstall pyspa-wasm with `pip install --force-reinstall` and its path or git URL."


@cache
def quiet_at_exit(owner: Any) -> Any:
    """A wasmtime class whose finaliser rests at exit, when it would print errors."""

    def finalise(self: Any, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        if is_finalizing():
            return
        # The collector may run this within an import that the lock's holder is waiting for.
        is_held = (lock := no_fork()).acquire(timeout=1)
        try:
            self.close()
        finally:
            if is_held:
                lock.release()

    return type(owner.__name__, (owner,), {"__del__": finalise})


def read_kernel() -> bytes:
    """The module's bytes. The build ends them with a CRC-32 of the rest."""
    try:
        with open(MODULE_PATH, "rb") as file:
            code = file.read()
    except OSError as error:
        raise SpaRuntimeError(
            f"Cannot read {MODULE_PATH}: {error.strerror}. {_REINSTALL}"
        ) from error
    if zlib.crc32(code[:-4]).to_bytes(4, "little") != code[-4:]:
        raise SpaRuntimeError(f"{MODULE_PATH} is truncated or damaged. {_REINSTALL}")
    return code


def configuration(*, compact: bool) -> wasmtime.Config:
    """`compact` trades speed for address space: bounds checks instead of 4 GB of guard pages."""
    import wasmtime

    config = wasmtime.Config()
    # A forked child would wait forever for the parent's compiler threads.
    config.parallel_compilation = False
    # Copy-on-write images cost a file descriptor, and gain nothing for so little data.
    config.memory_init_cow = False
    if sys.platform != "win32":
        config.native_unwind_info = False  # only debuggers read it, and it slows each start
    if sys.platform == "darwin":
        config.macos_use_mach_ports = False  # Mach ports do not survive a fork; signals do
    if compact:
        config.memory_reservation = 0
        config.memory_reservation_for_growth = 0
        config.memory_guard_size = 65536
    return config


def compile_kernel(*, compact: bool) -> tuple[wasmtime.Engine, wasmtime.Module]:
    import wasmtime

    code = read_kernel()
    config = configuration(compact=compact)
    folder = CompilationCache(code[-4:].hex())
    settings = folder.prepare()
    if settings is not None:
        with suppress(wasmtime.WasmtimeError):  # going without a cache only costs a compile
            config.cache = settings
    engine = quiet_at_exit(wasmtime.Engine)(config)
    module = quiet_at_exit(wasmtime.Module)(engine, code)
    if settings is not None:
        folder.record_new_entries()
    return engine, module
