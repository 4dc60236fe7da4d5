"""Turn the published periodic terms into the tables that wasm/ephemeris/series.c sums.

Terms are grouped, one to a SIMD lane, and phases become turns. Only exactly rounded
arithmetic is used, so that every platform writes the same text.
"""

import csv
import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

TERMS = Path(__file__).resolve().parent / "terms"
DEGREES_PER_RADIAN = 180 / math.pi
DAYS_PER_CENTURY = 36525

# A term that stays below this many radians or AU, out to 4,000 years from J2000, is minor.
MINOR_BELOW = 1e-4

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
    """The fields of MajorTerms and MinorTerms."""
    amplitude = amplitude_of(row)
    phase, rate = float(row["b"]), float(row["c"])
    per_day = rate / (10 * DAYS_PER_CENTURY)
    taylor = [1.0, -per_day, -per_day * per_day / 2, per_day * per_day * per_day / 6]
    return [phase / math.tau, rate / math.tau, *(amplitude * t for t in taylor)]


def nutation_term(row: dict[str, str]) -> list[float]:
    """The fields of NutationTerms."""
    angle = [
        math.fsum(int(row[f"y{j}"]) * x[power] for j, x in enumerate(NUTATION_ARGUMENTS))
        for power in range(4)
    ]
    per_day = angle[1] / DEGREES_PER_RADIAN / DAYS_PER_CENTURY
    return [*(a / 360 for a in angle), per_day, *(float(row[name]) / 36e6 for name in "abcd")]


def is_minor(row: dict[str, str]) -> bool:
    return float(row["a"]) / 1e8 * (1 << 2 * int(row["series"][1])) < MINOR_BELOW


def in_lanes(terms: Sequence[list[float]], lanes: int) -> list[str]:
    """C initialisers for that many terms each. C fills the lanes left over with zeros."""
    groups = [terms[start : start + lanes] for start in range(0, len(terms), lanes)]
    return [
        braced(braced(map(repr, field)) for field in zip(*group, strict=True)) for group in groups
    ]


def braced(values: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


def array(declaration: str, rows: Sequence[str]) -> str:
    return f"static const {declaration}[] = {{\n" + "".join(f"    {r},\n" for r in rows) + "};\n"


def tables() -> str:
    """The text of terms.inc."""
    major: list[str] = []
    minor: list[str] = []
    spans: dict[str, list[str]] = {"L": [], "B": [], "R": []}
    for series, group in groupby(read_rows("earth_terms.csv"), key=lambda row: row["series"]):
        rows, starts = list(group), (len(major), len(minor))
        periodic = [row for row in rows if float(row["c"])]
        major += in_lanes([earth_term(row) for row in periodic if not is_minor(row)], 2)
        minor += in_lanes([earth_term(row) for row in periodic if is_minor(row)], 4)
        constant = math.fsum(constant_term(row) for row in rows if not float(row["c"]))
        spans[series[0]].append(braced([*starts, len(major), len(minor), constant]))
    nutation = in_lanes([nutation_term(row) for row in read_rows("nutation_terms.csv")], 4)
    return "".join(
        [
            array("MajorTerms MAJOR_TERMS", major),
            array("MinorTerms MINOR_TERMS", minor),
            *(array(f"Span {letter}_SERIES", rows) for letter, rows in spans.items()),
            array("NutationTerms NUTATION_TERMS", nutation),
        ]
    )
