"""Fit the kernel's polynomials and write wasm/arithmetic/polynomials.h. Needs mpmath.

Each is a minimax fit by the Remez exchange. Its stated bound is measured afterwards,
with the coefficients rounded to their C type, on a grid that the fit did not use.
"""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpmath import mp

HEADER = Path(__file__).resolve().parent.parent / "wasm" / "arithmetic" / "polynomials.h"
FIT_POINTS = 1500
CHECK_POINTS = 10007
EXCHANGES = 10

Curve = Callable[[Any], Any]


def in_squares(coefficients: list[Any], x: Any) -> Any:
    return sum(c * x ** (2 * k) for k, c in enumerate(coefficients))


@dataclass(frozen=True)
class Fit:
    """On 0 < x < end, target(x) is about fixed(x) + factor(x) P(x^2) / Q(x^2).

    The coefficients are P's `terms`, then Q's `divisor_terms`; a last one of 1 completes Q.
    """

    name: str
    formula: str
    terms: int
    end: int
    target: Curve
    factor: Curve
    fixed: Curve = lambda x: 0
    divisor_terms: int = 0
    c_type: str = "double"

    def divisor(self, coefficients: list[Any], x: Any) -> Any:
        return in_squares([*coefficients[self.terms :], 1], x)

    def error(self, coefficients: list[Any], x: Any) -> Any:
        ratio = in_squares(coefficients[: self.terms], x) / self.divisor(coefficients, x)
        return self.fixed(x) + self.factor(x) * ratio - self.target(x)

    def grid(self, points: int) -> list[Any]:
        return [self.end * (mp.mpf(i) + 0.5) / points for i in range(points)]


# The fixed parts and factors make each form exact where quadrants meet.
FITS = [
    Fit(
        "SINE",
        "sin x = x P(x^2), for |x| <= 90 degrees",
        terms=6,
        end=90,
        target=lambda x: mp.sinpi(x / 180),
        factor=lambda x: x,
    ),
    Fit(
        "COSINE",
        "cos x = (8100 - x^2) P(x^2), for |x| <= 90 degrees",
        terms=6,
        end=90,
        target=lambda x: mp.cospi(x / 180),
        factor=lambda x: 8100 - x * x,
    ),
    Fit(
        "MINOR_SINE",
        "sin x = x P(x^2), for |x| <= 90 degrees, in single precision",
        terms=5,
        end=90,
        target=lambda x: mp.sinpi(x / 180),
        factor=lambda x: x,
        c_type="float",
    ),
    Fit(
        "MINOR_COSINE",
        "cos x = P(x^2), for |x| <= 90 degrees, in single precision",
        terms=5,
        end=90,
        target=lambda x: mp.cospi(x / 180),
        factor=lambda x: 1,
        c_type="float",
    ),
    Fit(
        "ARCTANGENT",
        "atan t = t (45 + (1 - t^2) P(t^2) / Q(t^2)) degrees, for |t| <= 1.\n"
        " * Four coefficients are P's and three are Q's, whose fourth is 1",
        terms=4,
        divisor_terms=3,
        end=1,
        target=lambda t: mp.degrees(mp.atan(t)),
        factor=lambda t: t * (1 - t * t),
        fixed=lambda t: 45 * t,
    ),
    Fit(
        "NARROW_COSINE",
        "cos x = (8100 - x^2) P(x^2), for |x| <= 90 degrees, in single precision",
        terms=4,
        end=90,
        target=lambda x: mp.cospi(x / 180),
        factor=lambda x: 8100 - x * x,
        c_type="float",
    ),
    Fit(
        "NARROW_ARCTANGENT",
        "As ARCTANGENT, in single precision, with two coefficients of P and two of Q",
        terms=2,
        divisor_terms=2,
        end=1,
        target=lambda t: mp.degrees(mp.atan(t)),
        factor=lambda t: t * (1 - t * t),
        fixed=lambda t: 45 * t,
        c_type="float",
    ),
    Fit(
        "SMALL_TANGENT",
        "tan x = x P(x^2), for |x| <= 3 degrees",
        terms=3,
        end=3,
        target=lambda x: mp.tan(mp.radians(x)),
        factor=lambda x: x,
    ),
]


def level_error_at(fit: Fit, nodes: list[Any], previous: list[Any]) -> list[Any]:
    """The coefficients whose error at the nodes is equal in size and alternates in sign.

    The error is scaled by the previous divisor, which keeps the equations linear.
    """
    rows, wanted = [], []
    for i, x in enumerate(nodes):
        rest = fit.target(x) - fit.fixed(x)
        rows.append(
            [fit.factor(x) * x ** (2 * k) for k in range(fit.terms)]
            + [-rest * x ** (2 * k) for k in range(fit.divisor_terms)]
            + [(-1) ** i * fit.divisor(previous, x)]
        )
        wanted.append(rest * x ** (2 * fit.divisor_terms))
    return list(mp.lu_solve(mp.matrix(rows), mp.matrix(wanted)))[:-1]


def error_peaks(fit: Fit, coefficients: list[Any]) -> list[Any]:
    """Where the error is largest within each run of one sign."""
    peaks: list[tuple[Any, Any]] = []
    for x in fit.grid(FIT_POINTS):
        error = fit.error(coefficients, x)
        if not peaks or error * peaks[-1][1] < 0:
            peaks.append((x, error))
        elif abs(error) > abs(peaks[-1][1]):
            peaks[-1] = (x, error)
    return [x for x, _ in peaks]


def minimax(fit: Fit) -> list[float]:
    count = fit.terms + fit.divisor_terms + 1
    nodes = [fit.end * mp.sinpi(mp.mpf(i + 0.5) / (2 * count)) for i in range(count)]
    coefficients: list[Any] = []
    for _ in range(EXCHANGES):
        coefficients = level_error_at(fit, nodes, coefficients)
        nodes = error_peaks(fit, coefficients)
    code = fit.c_type[0]  # struct's "d" or "f"
    return [struct.unpack(code, struct.pack(code, float(c)))[0] for c in coefficients]


def declaration(fit: Fit) -> str:
    coefficients = minimax(fit)
    worst = max(abs(fit.error(coefficients, x)) for x in fit.grid(CHECK_POINTS))
    values = "".join(f"    {c!r},\n" for c in coefficients)
    return (
        f"/* {fit.formula}.\n * Error below {float(worst) * 1.05:.1e}. */\n"
        f"static const {fit.c_type} {fit.name}[{len(coefficients)}] = {{\n{values}}};\n"
    )


def main() -> None:
    mp.dps = 60
    title = "/* Written by emsdk-build/fit_polynomials.py. Lowest power first. */\n#pragma once\n"
    HEADER.write_text("\n".join([title, *map(declaration, FITS)]), encoding="ascii")


if __name__ == "__main__":
    main()
