"""What every check returns, and the measures that they share."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np

DATA = files("pyspa_wasm") / "_validation" / "data"

# How closely we agree with NREL's own code.
DEGREE_TOLERANCE = 1e-6
SECOND_TOLERANCE = 0.05


@dataclass(frozen=True)
class Report:
    passed: bool
    lines: list[str]
    figures: dict[str, Any]

    def as_json(self) -> str:
        return json.dumps(_without_nan({"passed": self.passed, **self.figures}), indent=2)


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def verdict(passed: bool) -> str:
    return "PASS" if passed else "FAIL"


def table(rows: Sequence[Sequence[object]]) -> list[str]:
    cells = [[f"{c:.3g}" if isinstance(c, float) else str(c) for c in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def around(difference: Any, period: float) -> Any:
    """The size of a difference between two values that wrap."""
    return np.abs(difference - period * np.round(difference / period))


def separation(zenith: Any, azimuth: Any, other_zenith: Any, other_azimuth: Any) -> Any:
    """Degrees between two directions. Azimuth alone is ill-conditioned overhead."""
    z1, z2, turn = np.radians(zenith), np.radians(other_zenith), np.radians(azimuth - other_azimuth)
    haversine = np.sin((z1 - z2) / 2) ** 2 + np.sin(z1) * np.sin(z2) * np.sin(turn / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))
