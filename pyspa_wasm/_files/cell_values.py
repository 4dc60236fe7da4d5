"""What a cell's text stands for, however it is spelt: a number, a gap, or totals."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from pyspa_wasm._inputs.columns import Array

_WORDS_FOR_A_GAP = frozenset({"", "na", "n/a", "#n/a", "nan", "nat", "null", "none"})
LARGEST_CLOCK_PART = 60  # a leap second
WITH_EXPONENT = re.compile(r"[+-]?\d+(\.\d*)?[eE][+-]?\d{1,3}")
_NEEDLESS_ZEROS = re.compile(r"(\d+)\.0(00+)?")  # but 10.00 may be hours and minutes
# The label of a row of totals, such as "Grand total", "Sum:" or "Average of the month".
TOTALS = re.compile(
    r"(?i)((grand|sub|daily|monthly|annual)\W?)?(totals?|sum(me|mary)?|gesamt|mean|average|avg"
    r"|min(imum)?|max(imum)?|count|mittel(wert)?)\b\D*"
)


def number_in(cell: str) -> float:
    """NaN for a cell that is no number."""
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan


def plain(cell: str) -> str:
    """2025 for "2025.0" or "2.025e+03", as pandas and numpy.savetxt write it."""
    if cell.isdigit() or ":" in cell:
        return cell
    if WITH_EXPONENT.fullmatch(cell):
        return f"{Decimal(cell).normalize():f}"
    whole = _NEEDLESS_ZEROS.fullmatch(cell)
    return whole[1] if whole else cell


def as_stored(codes: Iterable[float]) -> Array:
    """A code may have passed through float32, which makes 99.9 into 99.90000153."""
    exact = np.array(list(codes), float)
    with np.errstate(over="ignore"):
        narrow = exact.astype(np.float32)
    return np.concatenate([exact, narrow[np.isfinite(narrow) & (narrow != 0)]])


class Gaps:
    """The cells that stand for a gap: the usual words, and some codes.

    A code meant for the weather, such as 0, must not blank an hour. So numbers from 0 to
    `largest_valid` are no codes.
    """

    def __init__(self, codes: Iterable[str] = (), largest_valid: int = -1) -> None:
        kept = [code for code in codes if not 0 <= number_in(code) <= largest_valid]
        self._words = _WORDS_FOR_A_GAP.union(map(str.casefold, kept))
        self.numbers = as_stored(filter(lambda n: not math.isnan(n), map(number_in, kept)))
        self._numbers = frozenset(self.numbers.tolist())

    def __contains__(self, cell: str) -> bool:
        if cell.casefold() in self._words:
            return True
        return bool(self._numbers) and number_in(cell) in self._numbers


USUAL_GAPS = Gaps()
