"""The exceptions of the public interface."""

from __future__ import annotations


class SpaRangeError(ValueError):
    """An input lies outside its range. `code` is NREL's number for that input."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


class SpaRuntimeError(RuntimeError):
    """The WebAssembly runtime failed to load or to run the kernel."""


# Tracebacks and pickles then show the name that users import.
SpaRangeError.__module__ = SpaRuntimeError.__module__ = "pyspa_wasm"
