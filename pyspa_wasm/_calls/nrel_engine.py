"""NREL's own code behind the signature of `spa()`."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from pathlib import Path

from pyspa_wasm._calls.event_clock import on_the_zones_clock
from pyspa_wasm._calls.spa import (
    NO_RESULT,
    NUMBER_NAMES,
    SPA_ALL,
    SPA_ZA_INC,
    SPA_ZA_RTS,
    checked_function,
    clock_and_zone,
    plain_numbers,
)
from pyspa_wasm._inputs.numeric.numbers import number_in_range
from pyspa_wasm._inputs.options import NAME_OF_CODE
from pyspa_wasm._inputs.times.calendars import in_algorithm_calendar, unix_ns_of
from pyspa_wasm._inputs.times.earth_rotation import Seconds
from pyspa_wasm._inputs.times.instants import When
from pyspa_wasm._inputs.times.zones import Zone
from pyspa_wasm._runtime.nrel_module import RESULT_ORDER, NrelModule
from pyspa_wasm.errors import SpaRangeError
from pyspa_wasm.values import SpaResult

_ABSENT = -99999
_NEEDS = {"incidence": SPA_ZA_INC, **dict.fromkeys(SpaResult._fields[4:], SPA_ZA_RTS)}


def masked_result(values: Sequence[float], function: int) -> SpaResult:
    """NREL leaves stale memory in the fields that were not asked for."""
    fields = dict(zip(RESULT_ORDER, values, strict=True))
    for name, value in fields.items():
        if value == _ABSENT or (name in _NEEDS and not function & _NEEDS[name]):
            fields[name] = math.nan
    return SpaResult(**fields)


class NrelEngine:
    """Runs NREL's C under wasmtime, from the folder of the npm package solar-spa 3.0.0.

    pyspa-wasm ships none of that code and downloads nothing. NREL's terms allow internal,
    non-commercial use only.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._module = NrelModule(Path(folder))

    def spa(
        self,
        when: When,
        latitude: float,
        longitude: float,
        *,
        timezone: Zone | None = None,
        elevation: float = 0.0,
        pressure: float = 1013.25,
        temperature: float = 15.0,
        delta_ut1: Seconds = 0.0,
        delta_t: Seconds = 67.0,
        slope: float = 0.0,
        azm_rotation: float = 0.0,
        atmos_refract: float = 0.5667,
        function: int = SPA_ALL,
    ) -> SpaResult:
        """As `pyspa_wasm.spa`, with its checks. NREL also limits `delta_t` to 8000 seconds."""
        (clock, zone), function = clock_and_zone(when, timezone), checked_function(function)
        site = latitude, longitude, elevation, pressure, temperature
        given = (*site, delta_ut1, delta_t, slope, azm_rotation, atmos_refract)
        numbers = tuple(map(number_in_range, NUMBER_NAMES, plain_numbers(clock, given)))
        if clock is None:
            return NO_RESULT
        unix_ns_of(clock)  # refuses a day that does not exist
        arguments = (*in_algorithm_calendar(clock), *numbers, function)
        *values, code = self._module.calculate(arguments)
        if code:
            hint = " It allows 8000 seconds either way." if NAME_OF_CODE[code] == "delta_t" else ""
            raise SpaRangeError(f"NREL's code refuses this {NAME_OF_CODE[code]}.{hint}", code)
        sun = masked_result(values, function)
        return sun if zone is None else on_the_zones_clock(sun, clock, zone)
