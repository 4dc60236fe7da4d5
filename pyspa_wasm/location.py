"""A pvlib `Location` that computes with this package, so that a ModelChain does too."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyspa_wasm._extras import require

if TYPE_CHECKING:
    _PvlibLocation = Any
else:
    _PvlibLocation = require("pvlib.location", "pvlib").Location

from pyspa_wasm import solarposition
from pyspa_wasm._calls.pvlib_inputs import as_index, by_position, read_delta_t, read_refraction
from pyspa_wasm._calls.sunlight import sunlight
from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._inputs.intervals.lengths import checked_label, read_lengths

__all__ = ["Location"]


class Location(_PvlibLocation):  # type: ignore[misc]
    """Use it wherever `pvlib.location.Location` is used.

    A weather file holds means over intervals. With `interval` and `label`, the sun for each time
    is the one at the middle of that interval's sunlit part, so that a ModelChain is right for it.

    Args:
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        tz: The site's time zone, as in pvlib.
        altitude: The site's height in metres.
        name: The site's name.
        interval: How long each row of the weather lasts, such as "1h".
        label: Where a time stands in its interval: "start", "center" or "end". It is "end" after
            pvlib's `read_tmy3`, and "start" after its `read_epw`.

    Raises:
        ValueError: Only one of `interval` and `label` is given, or one is wrong.
    """

    interval: Any = None
    label: str | None = None

    def __init__(
        self,
        latitude: Any,
        longitude: Any,
        tz: Any = "UTC",
        altitude: Any = None,
        name: str | None = None,
        *,
        interval: Any = None,
        label: str | None = None,
    ) -> None:
        super().__init__(latitude, longitude, tz, altitude, name)
        if interval is not None or label is not None:
            read_lengths(unwrap("interval", interval))
            checked_label(label)
        self.interval, self.label = interval, label

    def _sunlit_times(self, index: Any, options: dict[str, Any]) -> Any:
        sun = sunlight(
            index if index.tz else index.tz_localize("UTC"),
            self.latitude,
            self.longitude,
            elevation=self.altitude,
            interval=self.interval,
            label=self.label,
            fields="sunlit_time",
            delta_t=read_delta_t(options.get("delta_t", 67.0)),
            atmos_refract=read_refraction(options.get("atmos_refract")),
        )
        return type(index)(sun.sunlit_time)

    def get_solarposition(
        self, times: Any, pressure: Any = None, temperature: Any = 12, **kwargs: Any
    ) -> Any:
        """As in pvlib: `pressure` is in pascals, and `temperature` in degrees Celsius."""
        site = self.latitude, self.longitude, self.altitude
        if self.interval is None:
            return solarposition.get_solarposition(
                times, *site, pressure, temperature=temperature, **kwargs
            )
        index = as_index(times)
        # pvlib's other methods would align a Series with the new times, and find no match.
        mbar, celsius = by_position("pressure", pressure), by_position("temperature", temperature)
        pascals = None if mbar is None else mbar * 100
        sun = solarposition.get_solarposition(
            self._sunlit_times(index, kwargs), *site, pascals, temperature=celsius, **kwargs
        )
        return sun.set_axis(index)

    def get_sun_rise_set_transit(self, times: Any, method: str = "spa", **kwargs: Any) -> Any:
        """NREL's approximate times, as in pvlib. Methods other than "spa" are left to pvlib."""
        if method != "spa":
            return super().get_sun_rise_set_transit(times, method, **kwargs)
        return solarposition.sun_rise_set_transit_spa(
            times, self.latitude, self.longitude, **kwargs
        )
