"""A year of day, twilight and night."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.skyline_option import checked_skyline
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.numeric.horizons import NAMED_HORIZONS, limb_horizon
from pyspa_wasm._inputs.times.earth_rotation import Seconds
from pyspa_wasm._inputs.times.zones import Zone
from pyspa_wasm._pictures.canvas import MONTHS, SiteYear, new_axes, set_title
from pyspa_wasm.skyline import Skyline

_TWILIGHTS = ("astronomical", "nautical", "civil")
_NAMES = ("night", *(f"{name} twilight" for name in _TWILIGHTS), "day")
_COLOURS = ("#141c36", "#2d4373", "#5579b0", "#a4c1e3", "#ffe9a3")
_SHADE = "#b89f6b"


def daylight(
    latitude: float,
    longitude: float,
    *,
    timezone: Zone,
    year: int | None = None,
    title: str | None = None,
    ax: Any = None,
    skyline: Skyline | None = None,
    elevation: float = 0.0,
    delta_ut1: Seconds = 0.0,
    delta_t: Seconds = 67.0,
    atmos_refract: float = 0.5667,
) -> Any:
    """Chart day, the three twilights and night, and return the Axes.

    Across are days since 1 January of `year`, by default this one; up are hours of the local clock.

    Args:
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        timezone: Hours east of UTC, a name or a tzinfo.
        year: By default, this one.
        title: By default, the place and the year.
        ax: The matplotlib Axes to draw on. By default, those of a new figure.
        skyline: Hills or buildings. The hours of day that they shade are darker.
        elevation: The observer's height in metres.
        delta_ut1: UT1 - UTC in seconds, or "auto".
        delta_t: TT - UT1 in seconds, or "auto".
        atmos_refract: Refraction at the horizon, in degrees.
    """
    skyline = checked_skyline(skyline)
    site = SiteYear(latitude, longitude, timezone, year)
    minutes = np.arange(0, 1441, 2)
    sun = position(
        site.dates + np.minimum(minutes * 60, 86399).astype("m8[s]")[:, None],
        site.latitude,
        site.longitude,
        timezone=site.offset_hours,
        fields=["true_altitude", "altitude", "azimuth"] if skyline else "true_altitude",
        elevation=elevation,
        delta_ut1=delta_ut1,
        delta_t=delta_t,
        atmos_refract=atmos_refract,
    )
    ax = new_axes("cartesian") if ax is None else ax
    days = np.linspace(0, len(site.dates), len(site.dates))
    levels = [-91, *(NAMED_HORIZONS[name] for name in _TWILIGHTS), limb_horizon(atmos_refract), 91]
    ax.contourf(days, minutes / 60, sun.true_altitude, levels, colors=_COLOURS)
    legend = dict(zip(_NAMES, _COLOURS, strict=True))
    if skyline:
        below = np.minimum(
            skyline.altitude_at(sun.azimuth) - sun.altitude, sun.true_altitude - levels[-2]
        )
        ax.contourf(days, minutes / 60, below, [0, 181], colors=[_SHADE])
        legend |= {"shaded": _SHADE, "day": legend.pop("day")}

    ax.set_xticks(site.month_starts, [""] * 12)
    ax.set_xticks(site.month_starts + 15, MONTHS, minor=True)
    ax.tick_params(axis="x", which="minor", length=0, pad=5)
    ax.set_yticks(range(0, 25, 3), [f"{hour:02}:00" for hour in range(0, 25, 3)])
    ax.set_ylabel(f"Clock time, {site.zone}", parse_math=False)
    ax.grid(color="#808080", alpha=0.35, linewidth=0.6)
    ax.set_axisbelow(False)
    patch = require("matplotlib.patches", "plot").Patch
    keys = [patch(facecolor=c, edgecolor="#808080", label=n) for n, c in legend.items()]
    ax.legend(
        handles=keys[::-1],
        ncols=len(keys),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.06),
        frameon=False,
    )
    set_title(ax, f"Daylight at {site}" if title is None else title)
    return ax
