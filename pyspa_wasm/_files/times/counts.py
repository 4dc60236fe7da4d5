"""Times that are counts: Unix seconds and their parts, or a spreadsheet's days."""

from __future__ import annotations

import re
from decimal import Decimal

import numpy as np

from pyspa_wasm._files.sources.blocks import CellError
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
_EXCEL_DAY_OF_1970 = 25569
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
# A count of seconds or milliseconds is refused if every cell could also be one of these.
_PACKED = [
    f"{_YEAR}{_MONTH}{_DAY}{_HOUR}({_SIXTY})?",  # 2025062116 or 202506211600
    rf"\d\d{_MONTH}{_DAY}{_HOUR}{_SIXTY}({_SIXTY})?",  # 2506211600 or 250621160000
    # 2106202516, 062120251600 or 210625160000
    rf"({_DAY}{_MONTH}|{_MONTH}{_DAY})({_YEAR}{_HOUR}({_SIXTY})?|\d\d{_HOUR}{_SIXTY}{_SIXTY})",
    rf"{_YEAR}[0-3]\d\d{_HOUR}({_SIXTY}{_SIXTY})?",  # 202517216, by the day of the year
]


def _unit_by_length(digits: int, cells: list[str], may_be_packed: bool) -> str | None:
    patterns = map(re.compile, _PACKED if may_be_packed else [])
    may_be_dates = any(all(map(pattern.fullmatch, cells)) for pattern in patterns)
    return None if may_be_dates else _UNIX_BY_DIGITS.get(digits)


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
