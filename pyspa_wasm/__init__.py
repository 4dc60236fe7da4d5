"""Where the sun is, and when it rises and sets: NREL's Solar Position Algorithm in WebAssembly."""

from pyspa_wasm._adapters.front import position, sun_events_array
from pyspa_wasm._calls.events import Crossing, DayKind, SunEvents, crossings, sun_events
from pyspa_wasm._calls.fields import Fields
from pyspa_wasm._calls.single import (
    SPA_ALL,
    SPA_ZA,
    SPA_ZA_INC,
    SPA_ZA_RTS,
    SpaFormattedResult,
    SpaResult,
    format_time,
    spa,
    spa_formatted,
)
from pyspa_wasm._errors import SpaRangeError, SpaRuntimeError
from pyspa_wasm._inputs.calendars import CalendarTime
from pyspa_wasm._inputs.horizons import horizon_dip
from pyspa_wasm._runtime.pool import init

__version__ = "0.1.0"

__all__ = [
    "SPA_ALL",
    "SPA_ZA",
    "SPA_ZA_INC",
    "SPA_ZA_RTS",
    "CalendarTime",
    "Crossing",
    "DayKind",
    "Fields",
    "SpaFormattedResult",
    "SpaRangeError",
    "SpaResult",
    "SpaRuntimeError",
    "SunEvents",
    "crossings",
    "format_time",
    "horizon_dip",
    "init",
    "position",
    "spa",
    "spa_formatted",
    "sun_events",
    "sun_events_array",
]
