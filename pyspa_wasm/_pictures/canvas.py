"""What the pictures share: a site's year, Axes and a title."""

from __future__ import annotations

import datetime as dt
from operator import index
from typing import Any

import numpy as np

from pyspa_wasm._extras import require
from pyspa_wasm._inputs.numeric.numbers import number_in_range
from pyspa_wasm._inputs.options import ARRAY_OPTIONS
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.calendars import gregorian_day
from pyspa_wasm._inputs.times.dates import NOON_SECONDS
from pyspa_wasm._inputs.times.instants import HOUR

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
FIGURE_INCHES = {"polar": (8.6, 6.6), "cartesian": (10.0, 5.4)}


class SiteYear:
    def __init__(
        self, latitude: float, longitude: float, timezone: object, year: int | None
    ) -> None:
        self.latitude = number_in_range("latitude", latitude)
        self.longitude = number_in_range("longitude", longitude, ARRAY_OPTIONS)
        self.zone = zones.read_zone(timezone)
        self.year = dt.datetime.now(self.zone).year if year is None else index(year)
        number_in_range("year", self.year if year is None else year)
        first = gregorian_day(self.year, 1, 1)
        days = range(first, gregorian_day(self.year + 1, 1, 1))
        self.dates = np.array(days, np.int64).view("M8[D]")
        self.month_starts = np.array([gregorian_day(self.year, m, 1) - first for m in range(1, 13)])
        noons = (day * zones.DAY_SECONDS + NOON_SECONDS for day in days)
        self.offset_hours = np.array([zones.offsets_around(self.zone, n)[0] / HOUR for n in noons])

    def __str__(self) -> str:
        east = self.longitude - 360 if self.longitude > 180 else self.longitude
        return (
            f"{abs(self.latitude):.2f}° {'NS'[self.latitude < 0]}, "
            f"{abs(east):.2f}° {'EW'[east < 0]}, {self.year}"
        )


def new_axes(projection: str) -> Any:
    pyplot = require("matplotlib.pyplot", "plot")
    figure = pyplot.figure(figsize=FIGURE_INCHES[projection], layout="constrained")
    return figure.add_subplot(polar=projection == "polar")


def set_title(ax: Any, text: str) -> None:
    """As plain text: matplotlib would read what stands between dollar signs as a formula."""
    ax.set_title(text, parse_math=False, usetex=False, pad=12)
