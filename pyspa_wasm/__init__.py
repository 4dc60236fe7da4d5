"""Where the sun is, and when it rises and sets: NREL's Solar Position Algorithm in WebAssembly."""

from typing import TYPE_CHECKING

from pyspa_wasm._calls.azimuth_crossings import azimuth_crossings
from pyspa_wasm._calls.crossings import crossings
from pyspa_wasm._calls.horizon_dip import horizon_dip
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
from pyspa_wasm._forks import no_fork
from pyspa_wasm._runtime.pool import init
from pyspa_wasm.errors import SpaRangeError, SpaRuntimeError
from pyspa_wasm.skyline import Skyline, SkylineGrid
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

if TYPE_CHECKING:
    from pyspa_wasm._calls.events_around import events_around
    from pyspa_wasm._calls.position import position
    from pyspa_wasm._calls.sun_events_array import sun_events_array
    from pyspa_wasm._calls.sunlight import sunlight
    from pyspa_wasm.cumulative_sky import CumulativeSky
    from pyspa_wasm.terrain import Terrain
else:

    def __getattr__(name: str) -> object:
        """The array calls need NumPy, which a single call should not wait for."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with no_fork():
            if name in ("CumulativeSky", "Terrain"):
                from pyspa_wasm.cumulative_sky import CumulativeSky
                from pyspa_wasm.terrain import Terrain

                globals().update(CumulativeSky=CumulativeSky, Terrain=Terrain)
            from pyspa_wasm._calls.events_around import events_around
            from pyspa_wasm._calls.position import position
            from pyspa_wasm._calls.sun_events_array import sun_events_array
            from pyspa_wasm._calls.sunlight import sunlight
        globals().update(position=position, sun_events_array=sun_events_array, sunlight=sunlight)
        globals().update(events_around=events_around)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "0.5.0"

__all__ = [
    "SPA_ALL",
    "SPA_ZA",
    "SPA_ZA_INC",
    "SPA_ZA_RTS",
    "AzimuthCrossing",
    "CalendarTime",
    "Crossing",
    "CumulativeSky",
    "DayKind",
    "Fields",
    "Skyline",
    "SkylineGrid",
    "SpaFormattedResult",
    "SpaRangeError",
    "SpaResult",
    "SpaRuntimeError",
    "SunEvents",
    "Terrain",
    "azimuth_crossings",
    "crossings",
    "events_around",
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
