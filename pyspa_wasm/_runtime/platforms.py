"""What a browser's Python cannot do."""

from __future__ import annotations

import sys

from pyspa_wasm.errors import SpaRuntimeError

IS_IN_BROWSER = sys.platform == "emscripten"


def demand_own_process(feature: str, need: str) -> None:
    if IS_IN_BROWSER:
        raise SpaRuntimeError(f"{feature} needs {need}, which Pyodide lacks. Use another Python.")
