"""Calls into WebAssembly through wasmtime's C interface, 25 times cheaper than `Func.__call__`.

This is the only module that leans on wasmtime-py's internals. Where they are not as expected,
it gives the public call instead.
"""

from __future__ import annotations

import ctypes
from functools import partial
from typing import TYPE_CHECKING, Any

from pyspa_wasm._runtime.kernel import Entry
from pyspa_wasm.errors import SpaRuntimeError

if TYPE_CHECKING:
    from wasmtime import Func, Store


def bind(store: Store, function: Func, *, brief: bool, is_checked: bool = False) -> Entry:
    """A callable for an export that takes nothing and returns an int32."""
    signature = None if is_checked else function.type(store)
    if signature and (signature.params or list(map(str, signature.results)) != ["i32"]):
        raise SpaRuntimeError("spa.wasm does not match this package. Reinstall pyspa-wasm.")
    try:
        return _raw_route(store, function, brief)
    except (AttributeError, ImportError, TypeError):
        return partial(_public_route, store, function)


def _stopped(cause: object) -> SpaRuntimeError:
    return SpaRuntimeError(f"The kernel stopped: {cause}")


def _public_route(store: Store, function: Func) -> int:
    import wasmtime

    try:
        return int(function(store))
    except (wasmtime.Trap, wasmtime.WasmtimeError) as error:
        raise _stopped(error) from error


def _checked_entry(ffi: Any, context: Any, handle: Any) -> Any:
    """The unchecked C function, provided that it is declared as this module calls it."""
    entry, pointer = ffi.dll.wasmtime_func_call_unchecked, ctypes.POINTER
    expected = (
        type(context),
        pointer(type(handle)),
        pointer(ffi.wasmtime_val_raw_t),
        ctypes.c_size_t,
        pointer(pointer(ffi.wasm_trap_t)),
    )
    if tuple(entry.argtypes) != expected or entry.restype != pointer(ffi.wasmtime_error_t):
        raise TypeError("wasmtime_func_call_unchecked has another signature")
    return entry


def _raw_route(store: Any, function: Any, brief: bool) -> Entry:
    import wasmtime

    ffi: Any = wasmtime._ffi
    context, handle = store._context(), function._func
    address = ctypes.cast(_checked_entry(ffi, context, handle), ctypes.c_void_p).value or 0
    as_trap, as_error = wasmtime.Trap._from_ptr, wasmtime.WasmtimeError._from_ptr

    # With no declared argument types, ctypes passes prepared references as they are.
    entry = (ctypes.PYFUNCTYPE if brief else ctypes.CFUNCTYPE)(ctypes.c_void_p)(address)
    entry.argtypes = None  # type: ignore[assignment]
    slot = ffi.wasmtime_val_raw_t()
    status = ctypes.c_int32.from_buffer(slot)
    trap = ctypes.POINTER(ffi.wasm_trap_t)()
    references = map(ctypes.byref, (context.contents, handle, slot))
    invoke = partial(entry, *references, ctypes.c_size_t.from_param(1), ctypes.byref(trap))

    def failure(error: int | None, _keep_alive: object = store) -> SpaRuntimeError:
        if error:
            return _stopped(as_error(ctypes.cast(error, ctypes.POINTER(ffi.wasmtime_error_t))))
        raised = as_trap(ctypes.pointer(trap.contents))
        ctypes.c_void_p.from_buffer(trap).value = None
        return _stopped(raised)

    def call() -> int:
        error = invoke()
        if error or trap:
            raise failure(error)
        return status.value

    return call
