"""Numbers and coordinates as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pyspa_wasm._files.cell_values import Gaps, as_stored
from pyspa_wasm._files.headings.units import FLAG_UNITS, UNITS, unit_key
from pyspa_wasm._files.sources.blocks import CellError, TypedCells, values_of
from pyspa_wasm._files.stops import DECIMAL_MARKS, Stop, as_a_gap, in_unit, ways_of
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.options import ARRAY_OPTIONS, range_error
from pyspa_wasm._inputs.units import Unit

# Numbers that stand for a gap, but only where no measurement could give them: 999.9 is a pressure.
# These are 99, 99.9 and so on, to 9999999.999.
_CODES = [float("9" * whole + "." + "9" * part) for whole in range(2, 8) for part in range(4)]
_CODES += [9900, 7999, 6999, 8888, 32767, 32768]
_SIGNED_CODES = as_stored(sign * code for code in _CODES for sign in (1, -1))
_POSSIBLE = {"elevation": (-500, 90_000), "pressure": (0, 1200), "temperature": (-70, 70)}

_PART = r"\d+(?:[.,]\d*)?"
_SIDE = r"[NSEW]|north|south|east|west"
# Such as -74.006, 74.006 W, W 74 0.36 or 74°0'21.6"W.
_ANGLE = re.compile(
    rf"""(?P<before>{_SIDE})? \s? (?P<sign>[+-])? \s? (?P<degrees>{_PART}|[.,]\d+)
    (?: (?:\s?(?:[°º˚:]|deg)\s?|\s) (?P<minutes>{_PART})
        (?: (?:\s?['\u2032\u2019:]\s?|\s) (?P<seconds>{_PART}) \s? (?:["\u2033\u201d]|'')?
          | \s?['\u2032\u2019] )?
      | \s?(?:[°º˚]|deg) )?
    \s? (?P<after>{_SIDE})?""",
    re.IGNORECASE | re.VERBOSE,
)
# Such as 1013, 1,013.2, 1 013,2 or 1.0132e3, and then a unit such as " hPa".
_NUMBER = re.compile(
    r"""(?P<whole> [+-]? (?: [1-9]\d{0,2} (?P<gap>[.,'\u2019\ ])\d{3} (?:(?P=gap)\d{3})* | \d* ))
    (?: (?!(?P=gap))[.,] (?P<fraction>\d*) )? (?P<exponent>[eE][+-]?\d+)? \s? (?P<unit>[^\d.,]*)""",
    re.VERBOSE,
)
# 1.830 is a height of under 2 m in one country, and of nearly 2 km in another.
TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
# No other quantity reaches a thousand, so there any mark is the decimal one.
MAY_GROUP = ("elevation", "pressure")
# Values that no weather gives, but another unit does.
_SUSPECT = {"pressure": [(5000, 200_000, "Pa"), (50, 115, "kPa"), (20, 33, "inHg")]}
_SUSPECT["temperature"] = [(170, 350, "K")]


def _tidy(text: str) -> str:
    """A leading apostrophe is what keeps text from being a formula, in our own output too."""
    return " ".join(text.replace("\u2212", "-").replace("\u2013", "-").removeprefix("'").split())


def read_angle(name: str, text: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds; with a sign or a compass point."""
    match = _ANGLE.fullmatch(_tidy(text))
    if match is None:
        if re.fullmatch(r"[+-]?\d+([.,]\d*)?[eE][+-]?\d+", text):
            return float(text.replace(",", "."))
        raise ValueError(f"is not a {name}. Write it as -74.006, 74.006 W or 74°0'21.6\"W.")
    sides = [side[0].upper() for side in (match["before"], match["after"]) if side]
    if len(sides) + (match["sign"] == "-") > 1:
        raise ValueError("gives its direction twice. Keep either the sign or the letter.")
    if sides and sides[0] not in ("NS" if name == "latitude" else "EW"):
        raise ValueError(f"is not a {name}. Are latitude and longitude swapped?")
    written = [part for part in match.group("degrees", "minutes", "seconds") if part]
    parts = [float(part.replace(",", ".")) for part in written]
    if any(part >= 60 for part in parts[1:]) or not all(map(str.isdigit, written[:-1])):
        raise ValueError(
            "needs minutes and seconds under 60, and a fraction in its last part only."
        )
    degrees = sum(part / 60**power for power, part in enumerate(parts))
    return -degrees if match["sign"] == "-" or sides in (["S"], ["W"]) else degrees


class NumberReader:
    """Reads one quantity. `unit` is its key in UNITS, and `decimal` its mark, where known."""

    def __init__(
        self,
        name: str,
        unit: str | None,
        decimal: str | None,
        missing: Sequence[str] = (),
        missing_from: float = math.inf,
    ) -> None:
        self._gaps = Gaps([*missing, *(["-", "--", "---"] if name in FLAG_UNITS else [])])
        self._name, self.is_unit_known = name, bool(unit)
        self._unit = UNITS[name][unit] if unit else Unit()
        self._may_group, self._decimal = name in MAY_GROUP, decimal
        self._missing_from = missing_from

    def _quantity(self, text: str) -> float:
        if doubtful := TWO_READINGS.match(text):
            if self._may_group and self._decimal is None:
                raise Stop(
                    "may have a decimal mark or a thousands mark. "
                    "Pass --decimal point or --decimal comma.",
                    *DECIMAL_MARKS,
                )
            if not self._may_group or doubtful[1] == self._decimal:
                # With a fourth digit, the mark can only be the decimal one.
                text = text[: doubtful.end()] + "0" + text[doubtful.end() :]
        match = _NUMBER.fullmatch(text)
        key = unit_key(match["unit"]) if match else ""
        if (
            not match
            or not re.search(r"\d", text)
            or (match["unit"] and key not in UNITS[self._name])
        ):
            raise Stop("is not a number. Correct it, or name it with --missing.", as_a_gap(text))
        whole = match["whole"].replace(match["gap"] or " ", "")
        number = float(f"{whole}.{match['fraction'] or 0}{match['exponent'] or ''}")
        return float((UNITS[self._name][key] if key else self._unit).convert(number))

    def _one(self, cell: str) -> float:
        if cell in self._gaps:
            return math.nan
        if sea := re.fullmatch(r"(?i)(.*) (above|below) sea level", cell):  # as exiftool has it
            return self._quantity(sea[1]) * (-1 if sea[2].lower() == "below" else 1)
        if self._name in FLAG_UNITS:
            return self._quantity(_tidy(cell))
        # A letter or a word, as in "N 45" or "45 south", overrules a side in the heading.
        has_side = re.search(r"^[NSEW]|[NSEWTH]$", cell, re.IGNORECASE)
        angle = read_angle(self._name, cell)
        return angle if has_side else float(self._unit.convert(angle))

    def _all(self, cells: list[str]) -> Array:
        if not isinstance(cells, TypedCells):
            return self._written(cells)
        values: Array = self._unit.convert(values_of(cells, "number"))
        rows = np.flatnonzero(np.isnan(values))
        try:
            values[rows] = self._written([cells[row] for row in rows])
        except CellError as error:
            raise error.among(rows) from None
        return values

    def _written(self, cells: list[str]) -> Array:
        text = "\0".join(cells)
        mark = self._decimal if self._may_group else "," if "," in text else "."
        if mark and "_" not in text and (mark == "." or "." not in text):
            plain = cells if mark == "." else text.replace(",", ".").split("\0")
            with suppress(ValueError):
                values: Array = self._unit.convert(
                    np.fromiter(map(float, plain), float, len(cells))
                )
                return values
        known: dict[str, float] = {}
        for cell in dict.fromkeys(cells):
            try:
                known[cell] = self._one(cell)
            except ValueError as error:
                raise CellError(cells.index(cell), str(error), *ways_of(error)) from None
        return np.fromiter(map(known.__getitem__, cells), float, len(cells))

    def _without_codes(self, values: Array) -> Array:
        low, high = _POSSIBLE.get(self._name, (-998, 998))
        is_code = np.isin(values, self._unit.convert(self._gaps.numbers))
        if self._missing_from < math.inf:
            is_code |= values >= self._unit.convert(self._missing_from)
        if (is_odd := (values < low) | (values > high)).any():
            is_code |= is_odd & np.isin(values, self._unit.convert(_SIGNED_CODES))
        return np.where(is_code, np.nan, values)

    def read(self, cells: list[str]) -> Array:
        """In the library's unit and within its range, with NaN for a gap."""
        return self.checked(self._without_codes(self._all(cells)))

    def checked(self, values: Array) -> Array:
        name = self._name
        suspects = [] if self.is_unit_known else _SUSPECT.get(name, [])
        for low, high, unit in suspects:
            if (is_suspect := (low < values) & (values < high)).any():
                usual = FLAG_UNITS[name][0]
                raise CellError(
                    is_suspect.argmax(),
                    f"looks like {unit}, and {name} is read as {usual}. "
                    f"Pass --{name}-unit {unit}, or --{name}-unit {usual} if it is meant.",
                    in_unit(name, unit),
                    in_unit(name, usual),
                )
        limit = ARRAY_OPTIONS[name]
        if (is_outside := (values < limit.low) | (values > limit.high)).any():
            row = is_outside.argmax()
            error = range_error(name, values[row], (), ARRAY_OPTIONS)
            raise CellError(row, f"is out of range: {error}")
        return values
