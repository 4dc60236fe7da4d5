"""A weather file's direct normal and diffuse horizontal light, as mean W/m2."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.cell_values import Gaps, number_in
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.headings.units import unit_key
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import Block, CellError, located
from pyspa_wasm._files.stops import DECIMAL_MARKS, as_a_gap
from pyspa_wasm._inputs.columns import Array


class LightUnit(NamedTuple):
    scale: float  # to W/m2, or to Wh/m2
    is_energy: bool  # of the whole interval


LIGHT_UNITS = {
    "W/m2": LightUnit(1, False),
    "kW/m2": LightUnit(1000, False),
    "Wh/m2": LightUnit(1, True),
    "kWh/m2": LightUnit(1000, True),
    "J/m2": LightUnit(1 / 3600, True),
    "MJ/m2": LightUnit(1e6 / 3600, True),
}
_BY_KEY = {unit_key(name): unit for name, unit in LIGHT_UNITS.items()}
# For a column with no unit of its own. NASA POWER's depends on how the file was ordered.
_UNIT_OF_FORMAT = {"CAMS": "Wh/m2", "NASA POWER": ""}
_CODES_OF_FORMAT = {"EPW": ["9999"]}
_NAMES = {
    "dni": r"dni|bni|gb\(n\)|allsky_sfc_sw_dni|direct.?normal(.?irradiance|.?radiation)?",
    "dhi": r"dhi|gd\(h\)|allsky_sfc_sw_diff|diffuse.?(horizontal(.?irradiance)?|radiation)",
}
_UNIT_AFTER = r"(?:\s*[(\[](?P<bracketed>.*)[)\]]|[_ ](?P<plain>(k?wh?|m?j)\W?m\W*2))?"
_BRIGHTEST = 2000  # W/m2. More is a code for a gap, or another unit.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def _unit_in(heading: Heading) -> str:
    found = re.fullmatch(f"(?i)(?:{'|'.join(_NAMES.values())}|.*?){_UNIT_AFTER}", heading.name)
    return (found and (found["bracketed"] or found["plain"])) or heading.remark


def find_light(name: str, free: Sequence[Heading], flagged: str | None) -> Heading | None:
    """The column of "dni" or "dhi", among those that have no other role."""
    pattern = re.escape(flagged) if flagged else f"(?:{_NAMES[name]}){_UNIT_AFTER}"
    found = [heading for heading in free if re.fullmatch(pattern, heading.name, re.IGNORECASE)]
    if len(found) == 1 or not (found or flagged or name == "dni"):
        return found[0] if found else None
    fault = "Several columns may hold" if found else "No column holds"
    names = ", ".join(heading.name for heading in found or free)
    raise ValueError(
        f"{fault} the {name.upper()}. Name one with --{name}-column, from: {names:.300}."
    )


class LightColumn:
    def __init__(
        self, heading: Heading, unit: str | None, format_name: str, codes: list[str], hints: Hints
    ) -> None:
        """`unit` is the flag's, and `codes` are those that the format has for a gap."""
        self.heading, self._decimal = heading, hints.decimal
        self.unit = unit or _unit_in(heading) or _UNIT_OF_FORMAT.get(format_name, "W/m2")
        if unit_key(self.unit) not in _BY_KEY:
            raise ValueError(
                f"The unit of column {heading.name!r} is not known. Pass --irradiance-unit, with "
                f"one of {', '.join(LIGHT_UNITS)}."
            )
        codes = [code for code in codes if not 0 <= number_in(code) <= _BRIGHTEST]
        self._gaps = Gaps([*hints.missing, *codes, *_CODES_OF_FORMAT.get(format_name, [])])

    def _decimal_mark(self, cells: list[str]) -> str | None:
        """None where every mark is a decimal one."""
        if self._decimal:
            return self._decimal
        doubtful = {
            found[1]: row for row, c in enumerate(cells) if (found := _THOUSANDS.fullmatch(c))
        }
        for mark, row in doubtful.items():
            if not any(mark in cell and not _THOUSANDS.fullmatch(cell) for cell in cells):
                fault = "may have a decimal mark or a thousands mark."
                raise CellError(row, fault, *DECIMAL_MARKS)
        return None

    def _numbers(self, cells: list[str]) -> Array:
        mark, values = self._decimal_mark(cells), np.full(len(cells), math.nan)
        grouping = {".": ",", ",": ".", None: ""}[mark]
        for row, cell in enumerate(cells):
            if cell not in self._gaps:
                values[row] = number_in(cell.replace(grouping, ""))
                if math.isnan(values[row]):
                    raise CellError(row, "is not a number. Correct it.", as_a_gap(cell))
        return values

    def read(self, block: Block, hours: Array) -> Array:
        """NaN for a gap. `hours` are the lengths of the rows' intervals."""
        cells, unit = block.columns[self.heading.place], _BY_KEY[unit_key(self.unit)]
        with located(block, repr(self.heading.name), cells):
            watts: Array = self._numbers(cells) * unit.scale / (hours if unit.is_energy else 1)
            if (is_odd := (watts < 0) | (watts > _BRIGHTEST)).any():
                row = int(is_odd.argmax())
                fault = (
                    f"is no sunlight, as {self.unit}. Check --irradiance-unit, name a code for a "
                    "gap with --missing, or set a sensor's offset at night to 0."
                )
                raise CellError(row, fault)
        return watts
