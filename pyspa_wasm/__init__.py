"""Where the sun is, and when it rises and sets: NREL's Solar Position Algorithm in WebAssembly."""

from pyspa_wasm._calls.azimuth_crossings import azimuth_crossings
from pyspa_wasm._calls.crossings import crossings
from pyspa_wasm._calls.horizon_dip import horizon_dip
from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.spa import (
    SPA_ALL,
    SPA_ZA,
    SPA_ZA_INC,
    SPA_ZA_RTS,
    format_time,
    spa,
    spa_formatted,
)
from pyspa_wasm._calls.sun_events import sun_events
from pyspa_wasm._calls.sun_events_array import sun_events_array
from pyspa_wasm._calls.sunlight import sunlight
from pyspa_wasm._runtime.pool import init
from pyspa_wasm.errors import SpaRangeError, SpaRuntimeError
from pyspa_wasm.skyline import Skyline
from pyspa_wasm.values import (
    AzimuthCrossing,
    CalendarTime,
    Crossing,
    DayKind,
    Fields,
    SpaFormattedResult,
    SpaResult,
    SunEvents,
)

__version__ = "0.1.0"

__all__ = [
    "SPA_ALL",
    "SPA_ZA",
    "SPA_ZA_INC",
    "SPA_ZA_RTS",
    "AzimuthCrossing",
    "CalendarTime",
    "Crossing",
    "DayKind",
    "Fields",
    "Skyline",
    "SpaFormattedResult",
    "SpaRangeError",
    "SpaResult",
    "SpaRuntimeError",
    "SunEvents",
    "azimuth_crossings",
    "crossings",
    "format_time",
    "horizon_dip",
    "init",
    "position",
    "spa",
    "spa_formatted",
    "sun_events",
    "sun_events_array",
    "sunlight",
]
