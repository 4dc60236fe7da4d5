"""Imports of optional dependencies."""

from __future__ import annotations

import importlib
from typing import Any

from pyspa_wasm._forks import no_fork


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


def require(module: str, extra: str) -> Any:
    """Import `module`, or say how to install the extra that brings it."""
    try:
        with no_fork():
            return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        if (error.name or "").partition(".")[0] != package:
            raise
        raise MissingExtraError(
            f'This needs {package}. Run `pip install ".[{extra}]"` in a clone of pyspa-wasm, '
            f"or `pip install {package.replace('_', '-')}`.",
            name=package,
        ) from None
