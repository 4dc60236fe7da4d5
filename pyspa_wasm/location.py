"""A pvlib `Location` that computes with this package, so that a ModelChain does too."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyspa_wasm._extras import require

if TYPE_CHECKING:
    _PvlibLocation = Any
else:
    _PvlibLocation = require("pvlib.location", "pvlib").Location

from pyspa_wasm import solarposition

__all__ = ["Location"]


class Location(_PvlibLocation):  # type: ignore[misc]
    """Use it wherever `pvlib.location.Location` is used."""

    def get_solarposition(
        self, times: Any, pressure: Any = None, temperature: Any = 12, **kwargs: Any
    ) -> Any:
        site = self.latitude, self.longitude, self.altitude
        return solarposition.get_solarposition(
            times, *site, pressure, temperature=temperature, **kwargs
        )

    def get_sun_rise_set_transit(self, times: Any, method: str = "spa", **kwargs: Any) -> Any:
        """Methods other than "spa" are left to pvlib."""
        if method != "spa":
            return super().get_sun_rise_set_transit(times, method, **kwargs)
        return solarposition.sun_rise_set_transit_spa(
            times, self.latitude, self.longitude, **kwargs
        )
