"""One number, of any type, without NumPy."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.options import OPTIONS, Option, range_error
from pyspa_wasm._inputs.units import conversion_remark
from pyspa_wasm._inputs.unwrapped import Unwrapped

# Types whose float() is all there is to read. NumPy's scalars join as they are met.
PLAIN_NUMBERS: set[type] = {float, int}


def are_plain(values: tuple[object, ...]) -> bool:
    """A bare loop that tries float first is a fifth faster than a set's `issuperset`."""
    for value in values:
        if type(value) is not float and type(value) not in PLAIN_NUMBERS:
            return False
    return True


def _has_unit(value: Any) -> bool:
    return hasattr(value, "__float__") and (hasattr(value, "units") or hasattr(value, "unit"))


def real_number(name: str, value: Any, index: tuple[int, ...] = ()) -> float:
    """Text and bools are refused."""
    if isinstance(value, Unwrapped):
        number = real_number(name, value.values, index)
        return number if value.unit is None else float(value.unit.convert(number))
    if type(value) not in PLAIN_NUMBERS and index and _has_unit(value):
        wanted = "a plain number. For values with a unit, use a list, or one quantity for them all"
        raise Argument(name, index).wrong_value(value, wanted)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind is not None:
        is_number = kind in "fiu" and value.shape == ()
        if is_number and isinstance(value, Real):
            PLAIN_NUMBERS.add(type(value))
    else:
        is_decimal = type(value).__name__ == "Decimal"
        is_number = is_decimal or (isinstance(value, Real) and not isinstance(value, bool))
    if not is_number:
        raise Argument(name, index).wrong_type(value, "a number")
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def number_in_range(name: str, value: object, options: dict[str, Option] = OPTIONS) -> float:
    number = value if type(value) is float else real_number(name, value)
    if not options[name].low <= number <= options[name].high:
        origin = conversion_remark(name, value.unit) if isinstance(value, Unwrapped) else ""
        raise range_error(name, number, (), options, origin)
    return number
