"""Turn the published periodic terms into the tables that wasm/series.c sums.

Terms are paired, one to a SIMD lane, and angles become degrees. Only exactly rounded
arithmetic is used, so that every platform writes the same text.
"""

import csv
import math
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

TERMS = Path(__file__).resolve().parent / "terms"
DEGREES_PER_RADIAN = 180 / math.pi
DAYS_PER_CENTURY = 36525

# Moon's elongation, sun's anomaly, moon's anomaly, moon's argument of latitude, moon's node:
# degrees, by powers of Julian centuries.
NUTATION_ARGUMENTS = (
    (297.85036, 445267.111480, -0.0019142, 1 / 189474),
    (357.52772, 35999.050340, -0.0001603, -1 / 300000),
    (134.96298, 477198.867398, 0.0086972, 1 / 56250),
    (93.27191, 483202.017538, -0.0036825, 1 / 327270),
    (125.04452, -1934.136261, 0.0020708, 1 / 450000),
)


def read_rows(name: str) -> list[dict[str, str]]:
    with (TERMS / name).open(newline="", encoding="ascii") as file:
        return list(csv.DictReader(file))


def amplitude_of(row: dict[str, str]) -> float:
    """Degrees for L and B, and AU for R."""
    return float(row["a"]) / 1e8 * (1.0 if row["series"].startswith("R") else DEGREES_PER_RADIAN)


def constant_term(row: dict[str, str]) -> float:
    # Rounded, since the last bit of a cosine differs between platforms.
    return amplitude_of(row) * round(math.cos(float(row["b"])), 12)


def earth_term(row: dict[str, str]) -> list[float]:
    """The fields of EarthTerms."""
    amplitude = amplitude_of(row)
    phase, rate = float(row["b"]), float(row["c"])
    per_day = rate / (10 * DAYS_PER_CENTURY)
    taylor = [1.0, -per_day, -per_day * per_day / 2, per_day * per_day * per_day / 6]
    return [phase * DEGREES_PER_RADIAN, rate * DEGREES_PER_RADIAN, *(amplitude * t for t in taylor)]


def nutation_term(row: dict[str, str]) -> list[float]:
    """The fields of NutationTerms."""
    angle = [
        math.fsum(int(row[f"y{j}"]) * x[power] for j, x in enumerate(NUTATION_ARGUMENTS))
        for power in range(4)
    ]
    per_day = angle[1] / DEGREES_PER_RADIAN / DAYS_PER_CENTURY
    return [*angle, per_day, *(float(row[name]) / 36e6 for name in "abcd")]


def paired(terms: Sequence[list[float]]) -> list[str]:
    """C initialisers for two terms each. An odd one out is paired with zeros."""
    padded = [*terms, *([0.0] * len(term) for term in terms[:1])]
    return [
        "{" + ", ".join(f"{{{a!r}, {b!r}}}" for a, b in zip(left, right, strict=True)) + "}"
        for left, right in zip(padded[::2], padded[1::2], strict=False)
    ]


def array(declaration: str, rows: Sequence[str]) -> str:
    return f"static const {declaration}[] = {{\n" + "".join(f"    {r},\n" for r in rows) + "};\n"


def tables() -> str:
    """The text of terms.inc."""
    pairs: list[str] = []
    spans: dict[str, list[str]] = {"L": [], "B": [], "R": []}
    for series, group in groupby(read_rows("earth_terms.csv"), key=lambda row: row["series"]):
        rows, first = list(group), len(pairs)
        pairs += paired([earth_term(row) for row in rows if float(row["c"])])
        constant = math.fsum(constant_term(row) for row in rows if not float(row["c"]))
        spans[series[0]].append(f"{{{first}, {len(pairs)}, {constant!r}}}")
    nutation = paired([nutation_term(row) for row in read_rows("nutation_terms.csv")])
    return "".join(
        [
            array("EarthTerms EARTH_TERMS", pairs),
            *(array(f"Span {letter}_SERIES", rows) for letter, rows in spans.items()),
            array("NutationTerms NUTATION_TERMS", nutation),
        ]
    )
