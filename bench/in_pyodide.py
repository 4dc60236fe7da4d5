"""A year of minutes in Pyodide under Node, beside the same under wasmtime."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from timing import Turns

_ROOT = Path(__file__).resolve().parent.parent
_FOLDER = _ROOT / "node_modules" / "pyodide"
_TIMING = """
import statistics, sys, timeit
sys.path.insert(0, ".")
import numpy as np
from pyspa_wasm import position
minutes = np.arange("2025", "2026", dtype="datetime64[m]")
laps = timeit.repeat(lambda: position(minutes, 39.74, -105.18, threads=1), number=1, repeat=15)
print(statistics.median(laps) / len(minutes))
"""


def _printed_seconds(*command: str | Path) -> float:
    return float(subprocess.check_output(command, cwd=_ROOT))


def measure(rounds: int) -> dict[str, Any]:
    wheels = sorted(_FOLDER.glob("numpy-*wasm32.whl"))
    if not wheels:
        raise ImportError("needs NumPy's wheel in node_modules/pyodide: see docs/compatibility.md")
    runner = _ROOT / "pyspa_wasm" / "_validation" / "js" / "pyodide.mjs"
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "timing.py")
        script.write_text(_TIMING, encoding="utf-8")
        turns = Turns(
            rounds,
            wasmtime=partial(_printed_seconds, sys.executable, script),
            pyodide=partial(_printed_seconds, "node", runner, _FOLDER, wheels[-1], "--", script),
        )
    return {
        "ns a row in Pyodide": turns.seconds("pyodide") * 1e9,
        "share of the speed (target: 0.5 at least)": turns.ratio("wasmtime", "pyodide"),
    }
