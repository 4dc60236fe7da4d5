"""Times that are counts: Unix seconds and their parts, or a spreadsheet's days."""

from __future__ import annotations

import re
from decimal import Decimal

import numpy as np

from pyspa_wasm._files.sources.blocks import CellError
from pyspa_wasm._files.stops import PATTERN, Way, in_format
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import DAY_US, SECOND_US
from pyspa_wasm._runtime.abi import NO_TIME

UNIT_US = {
    "unix-s": Decimal(SECOND_US),
    "unix-ms": Decimal(1000),
    "unix-us": Decimal(1),
    "unix-ns": Decimal("0.001"),
    "excel": Decimal(DAY_US),
}
_EXCEL_DAY_OF_1970, _DIGITS_OF_AN_EXCEL_DAY = 25569, 5
_UNIX_BY_DIGITS = {
    9: "unix-s",
    10: "unix-s",
    12: "unix-ms",
    13: "unix-ms",
    16: "unix-us",
    19: "unix-ns",
}
# The shape of a count, in which each digit is 0: "0000000000" or "-00000,00".
COUNT = re.compile(r"-?(0{1,19})(?:[.,]0{1,17})?")
_MONTH, _DAY, _YEAR = "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])", r"(19|20)\d\d"
_HOUR, _SIXTY = r"([01]\d|2[0-4])", r"[0-5]\d"
_DIGITS_OF = {"%Y": _YEAR, "%y": r"\d\d", "%m": _MONTH, "%d": _DAY, "%j": r"[0-3]\d\d"}
_DIGITS_OF |= {"%H": _HOUR, "%M": _SIXTY, "%S": _SIXTY}
# A count of seconds or milliseconds is refused if every cell could also be one of these.
_PACKED = (
    *("%Y%m%d%H", "%Y%m%d%H%M", "%y%m%d%H%M", "%y%m%d%H%M%S"),
    *("%d%m%Y%H", "%d%m%Y%H%M", "%d%m%y%H%M%S", "%m%d%Y%H", "%m%d%Y%H%M", "%m%d%y%H%M%S"),
    *("%Y%j%H", "%Y%j%H%M%S"),
)
# These have a length that no count of today has, and serve only as advice.
_OTHER_PACKED = ("%Y%j%H%M", "%Y%j", "%y%m%d%H", "%y%m%d", "%d%m%y", "%m%d%y")


def _fitting(patterns: tuple[str, ...], cells: list[str]) -> list[str]:
    def fits(pattern: str) -> bool:
        digits = re.compile(re.sub("%.", lambda code: _DIGITS_OF[code[0]], pattern))
        return all(map(digits.fullmatch, cells))

    return list(filter(fits, patterns))


def _unit_by_length(digits: int, cells: list[str], may_be_packed: bool) -> str | None:
    return None if may_be_packed and _fitting(_PACKED, cells) else _UNIX_BY_DIGITS.get(digits)


def _ways_to_read(digits: int, cells: list[str]) -> list[Way]:
    unit = "excel" if digits == _DIGITS_OF_AN_EXCEL_DAY else _UNIX_BY_DIGITS.get(digits)
    formats = [*_fitting(_PACKED + _OTHER_PACKED, cells), *filter(None, [unit])]
    return list(map(in_format, formats)) or [PATTERN]


def can_only_be_unix_time(count: str) -> bool:
    """Whether it lies in 2017 to 2032 as Unix time.

    Counted from any later start, such as GPS's in 1980, that is after 2026. From an earlier one,
    such as 1904 or 1960, the times of today have larger counts. The bounds are fixed, so that a
    file that is read today is read in any year.
    """
    digits = re.fullmatch(r"(\d{10})(\d{3}){0,3}([.,]\d+)?", count)
    return digits is not None and 1_483_228_800 <= int(digits[1]) < 1_988_150_400


def read_counts(
    shape: str, first_row: int, cells: list[str], unit: str | None, may_be_packed: bool
) -> tuple[Array, int]:
    """Microseconds and their offset, for cells of one shape. `unit` is that of --time-format."""
    count = COUNT.fullmatch(shape)
    if count is None:
        raise CellError(first_row, f"is not a number, as --time-format {unit} needs.")
    unit = unit or _unit_by_length(len(count[1]), cells, may_be_packed)
    if unit is None:
        raise CellError(
            first_row,
            "is a number that can be read as several times. Pass --time-format unix-s, "
            "unix-ms, excel, or a pattern such as %Y%m%d%H%M.",
            *_ways_to_read(len(count[1]), cells),
        )
    length = UNIT_US[unit]
    texts = "\0".join(cells).replace("\u2212", "-").replace(",", ".").split("\0")
    if shape == count[1] and length >= 1 and 10 ** len(shape) * length <= 10**18:
        times: Array = np.array(texts, np.int64) * int(length)
    else:
        exact = (int(Decimal(text) * length) for text in texts)
        times = np.array([max(-(2**62), min(value, 2**62)) for value in exact], np.int64)
    if unit == "excel":  # a wall clock, kept to the millisecond
        return (times + 500) // 1000 * 1000 - _EXCEL_DAY_OF_1970 * DAY_US, NO_TIME
    return times, 0
