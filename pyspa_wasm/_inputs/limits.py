"""The range of each input, in words. The kernel enforces them; this module explains a refusal."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

from pyspa_wasm._errors import SpaRangeError


class Limit(NamedTuple):
    code: int
    low: float
    high: float
    words: str


def _within(code: int, bound: float, unit: str = "") -> Limit:
    return Limit(code, -bound, bound, f"between -{bound} and {bound}{unit}")


_BELOW_ONE = math.nextafter(1, 0)

LIMITS = {
    "year": Limit(1, -2000, 6000, "between -2000 and 6000"),
    "month": Limit(2, 1, 12, "between 1 and 12"),
    "day": Limit(3, 1, 31, "between 1 and 31, and exist in that month"),
    "hour": Limit(4, 0, 24, "between 0 and 24"),
    "minute": Limit(5, 0, 59, "between 0 and 59, and 0 at hour 24"),
    "second": Limit(6, 0, math.nextafter(60, 0), "from 0 to under 60, and 0 at hour 24"),
    "delta_t": _within(7, 100000, " seconds"),
    "timezone": _within(8, 18, " hours east of UTC"),
    "longitude": _within(9, 180),
    "latitude": _within(10, 90),
    "elevation": Limit(11, -6500000, sys.float_info.max, "finite and at least -6500000 metres"),
    "pressure": Limit(12, 0, 5000, "between 0 and 5000 mbar"),
    "temperature": Limit(13, math.nextafter(-273, 0), 6000, "above -273 and at most 6000 Celsius"),
    "slope": _within(14, 360),
    "azm_rotation": _within(15, 360),
    "atmos_refract": _within(16, 5, " degrees"),
    "delta_ut1": Limit(17, -_BELOW_ONE, _BELOW_ONE, "between -1 and 1 seconds, exclusive"),
    "horizon": _within(18, 90, " degrees"),
}
ARRAY_LIMITS = {**LIMITS, "longitude": Limit(9, -180, 360, "between -180 and 360")}
NAME_OF_CODE = {limit.code: name for name, limit in LIMITS.items()}


def _hint(name: str, value: Any) -> str:
    if name == "latitude" and abs(value) <= 360:
        return " Are latitude and longitude swapped?"
    if name == "longitude" and 180 < value <= 360:
        return " West is negative: subtract 360."
    if name == "pressure" and 5000 < value < 200000:
        return " Is it in Pa? Divide by 100."
    if name == "day" and 5 <= value <= 14:
        return " The calendar goes from 1582-10-04 to 1582-10-15."
    return ""


def indexed(name: str, index: Sequence[int]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if len(index) else name


def range_error(
    name: str, value: Any, index: Sequence[int] = (), limits: dict[str, Limit] = LIMITS
) -> SpaRangeError:
    limit = limits[name]
    message = f"{indexed(name, index)} is {value}; it must be {limit.words}.{_hint(name, value)}"
    return SpaRangeError(message, limit.code)


def year_error(label: str, time: object) -> SpaRangeError:
    return SpaRangeError(f"{label} is {time}; its year must be {LIMITS['year'].words}.", 1)


def real_number(name: str, value: Any) -> float:
    """A float from any kind of real number. Text and bools are refused."""
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind is not None:
        is_number = kind in "fiu" and value.shape == ()
    else:
        is_decimal = type(value).__name__ == "Decimal"
        is_number = is_decimal or (isinstance(value, Real) and not isinstance(value, bool))
    if not is_number:
        raise TypeError(f"{name} must be a number, not {type(value).__name__}: {value!r:.60}")
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def number_in_range(name: str, value: object, limits: dict[str, Limit] = LIMITS) -> float:
    number = real_number(name, value)
    if not limits[name].low <= number <= limits[name].high:
        raise range_error(name, number, (), limits)
    return number
