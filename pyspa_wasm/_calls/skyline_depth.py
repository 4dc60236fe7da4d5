"""A warning for a skyline that lies lower than any horizon could."""

from __future__ import annotations

from pyspa_wasm._calls.horizon_dip import geometric_dip
from pyspa_wasm._inputs.faults import warn

_EVEREST_METRES = 8849
SUMMIT_DIP_DEG = geometric_dip(_EVEREST_METRES)  # 3.02: down to here, no elevation need be asked


def doubt_depth(lowest_deg: float, highest_metres: float) -> None:
    dip = geometric_dip(max(highest_metres, _EVEREST_METRES))
    if lowest_deg < -dip:
        warn(
            f"The skyline goes down to {lowest_deg:g} degrees, so the sun counts as seen there at "
            f"night. No horizon lies over {dip:.1f} degrees down, from this elevation or from "
            "Everest. If such values mark where a ray left the map, as r.horizon's do, pass "
            "numpy.maximum(altitudes, 0)."
        )
