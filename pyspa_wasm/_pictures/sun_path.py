"""The sun-path diagram."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.skyline_option import checked_skyline
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.times.calendars import gregorian_day
from pyspa_wasm._inputs.times.instants import HOUR
from pyspa_wasm._inputs.times.zones import DAY_SECONDS, Zone, standard_offset_at
from pyspa_wasm._pictures.canvas import FIGURE_INCHES, MONTHS, SiteYear, new_axes, set_title
from pyspa_wasm.skyline import Skyline

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
# From the winter solstice to the summer one. Two months that share an arc share a colour.
_COLOURS = ("#3b3b98", "#2e7ebb", "#1fa8a0", "#4c9a2a", "#d1a000", "#e8711a", "#c8202f")
_HOUR_COLOUR = "#555555"


class _SkyAxes:
    """Puts directions on polar or Cartesian Axes."""

    def __init__(self, ax: Any, latitude: float, highest: float) -> None:
        self.ax, self.is_polar = ax, ax.name == "polar"
        self._left = 0 if latitude >= 0 else -180  # so that noon is in the middle
        ax.grid(alpha=0.3)
        if self.is_polar:
            ax.set(theta_zero_location="N", theta_direction=-1, ylim=(0, 90))
            ax.set_xticks(np.radians(range(0, 360, 45)), _COMPASS)
            ax.set_yticks(range(15, 90, 15), [f"{90 - zenith}°" for zenith in range(15, 90, 15)])
            ax.set_rlabel_position(self._left + 7)
            ax.tick_params(axis="y", labelsize=8, labelcolor="#777777")
        else:
            ticks = range(self._left, self._left + 361, 45)
            ax.set_xticks(ticks, [f"{_COMPASS[t // 45 % 8]}\n{t % 360}°" for t in ticks])
            ax.set(xlim=(ticks[0], ticks[-1]), ylim=(0, min(90, max(highest, 0) + 8)))
            ax.set(xlabel="Azimuth", ylabel="Altitude (°)")

    def points(self, azimuth: Array, altitude: Array) -> tuple[Array, Array]:
        if self.is_polar:
            return np.radians(azimuth), 90 - altitude
        return (azimuth - self._left) % 360 + self._left, altitude

    def shade(self, skyline: Skyline) -> None:
        corners = (np.array(skyline.azimuths) - self._left) % 360 + self._left
        steps = np.linspace(self._left, self._left + 360, 721)
        around = np.sort(np.concatenate([steps, corners - 1e-6, corners + 1e-6]))
        heights = np.maximum(skyline.altitude_at(around), 0)
        outline = (np.radians(around), 90 - heights, 90) if self.is_polar else (around, heights, 0)
        style = {"facecolor": (0.45, 0.45, 0.42, 0.55), "edgecolor": "#444444", "linewidth": 0.8}
        self.ax.fill_between(*outline, label="skyline", gid="skyline", zorder=2.5, **style)

    def line(self, azimuth: Array, altitude: Array, **style: Any) -> None:
        # The line goes on a little below the horizon, where the Axes clip it.
        x, y = self.points(azimuth, np.where(altitude > -3, altitude, np.nan))
        if not self.is_polar:
            jumps = np.flatnonzero(np.abs(np.diff(x)) > 90) + 1
            x, y = np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)
        self.ax.plot(x, y, **style)


def _draw_hours(sky: _SkyAxes, sun: Any, summer: int) -> None:
    """Each analemma is labelled at the summer solstice, where the hours stand apart."""
    halo = [require("matplotlib.patheffects", "plot").withStroke(linewidth=2.5, foreground="white")]
    for hour, (azimuth, altitude) in enumerate(zip(sun.azimuth, sun.altitude, strict=True)):
        if altitude.max() <= 0:
            continue
        sky.line(azimuth, altitude, color=_HOUR_COLOUR, linewidth=0.7, gid=f"hour-{hour}")
        day = summer if altitude[summer] > 0 else altitude.argmax()
        days = np.array([day, day - 20, day + 20]) % len(altitude)
        points = np.column_stack(sky.points(azimuth[days], altitude[days]))
        tip, *sides = sky.ax.transData.transform(points)
        outward = tip - np.mean(sides, axis=0)
        if not sky.is_polar and np.ptp(points[:, 0]) > 90:  # it wraps around the edge
            outward = np.array([0, 1])
        sky.ax.annotate(
            str(hour),
            points[0],
            8 * outward / (np.hypot(*outward) or 1),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=9,
            path_effects=halo,
        )


def _draw_months(sky: _SkyAxes, sun: Any, latitude: float) -> None:
    for month, (azimuth, altitude) in enumerate(zip(sun.azimuth, sun.altitude, strict=True)):
        from_june = abs(month - 5)
        sky.line(
            azimuth,
            altitude,
            color=_COLOURS[6 - from_june if latitude >= 0 else from_june],
            linestyle="--" if 5 < month < 11 else "-",
            linewidth=1.4,
            label=f"21 {MONTHS[month]}" + (" (no sun)" if altitude.max() <= 0 else ""),
        )


def sun_path(
    latitude: float,
    longitude: float,
    *,
    timezone: Zone,
    year: int | None = None,
    projection: str | None = None,
    title: str | None = None,
    ax: Any = None,
    skyline: Skyline | None = None,
    **options: Any,
) -> Any:
    """Draw the sun's arc on the 21st of each month and each hour's analemma; return the Axes.

    An analemma is the figure of eight that the sun traces at one hour through the year. Hours are
    in the zone's standard time, since daylight saving would break each figure.

    Args:
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        timezone: Hours east of UTC, a name or a tzinfo.
        year: By default, this one.
        projection: "polar" or "cartesian". By default that of `ax`, or else polar.
        title: By default, the place and the year.
        ax: The matplotlib Axes to draw on. By default, those of a new figure.
        skyline: Hills or buildings, drawn over the paths that they hide.
        options: Those of `position`, such as `pressure`.
    """
    own = None if ax is None else "polar" if ax.name == "polar" else "cartesian"
    if projection not in (None, *FIGURE_INCHES):
        raise ValueError(f'projection is {projection!r:.60}; it must be "polar" or "cartesian".')
    if own and projection and own != projection:
        raise ValueError(f"projection is {projection!r}, but the Axes are {own}. Leave one out.")
    skyline = checked_skyline(skyline)
    site = SiteYear(latitude, longitude, timezone, year)
    standard = standard_offset_at(site.zone, gregorian_day(site.year, 7, 1) * DAY_SECONDS) / HOUR

    def sun_at(times: Array) -> Any:
        place = site.latitude, site.longitude
        return position(times, *place, timezone=standard, fields=["azimuth", "altitude"], **options)

    seconds = np.minimum(np.arange(0, 86401, 30), 86399).astype("m8[s]")
    arcs = sun_at(site.dates[site.month_starts + 20, None] + seconds)
    hours = sun_at(np.append(site.dates, site.dates[0]) + np.arange(24).astype("m8[h]")[:, None])
    ax = new_axes(projection or "polar") if ax is None else ax
    sky = _SkyAxes(
        ax, site.latitude, max([arcs.altitude.max(), *(skyline.altitudes if skyline else ())])
    )
    if skyline:
        sky.shade(skyline)
    _draw_hours(sky, hours, summer=site.month_starts[5 if site.latitude >= 0 else 11] + 20)
    _draw_months(sky, arcs, site.latitude)
    ax.plot(
        [],
        [],
        color=_HOUR_COLOUR,
        linewidth=0.7,
        label=f"hours,\n{dt.timezone(dt.timedelta(hours=standard))}",
    )
    ax.legend(
        loc="center left",
        bbox_to_anchor=(1.07 if sky.is_polar else 1.01, 0.5),
        frameon=False,
        fontsize=9,
    )
    set_title(ax, f"Sun path at {site}" if title is None else title)
    return ax
