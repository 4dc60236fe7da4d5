"""A month's or a year's light, on any number of surfaces. Import it from `pyspa_wasm`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal

import numpy as np

from pyspa_wasm._array_call import Call, perform
from pyspa_wasm._calls.skyline_option import any_skyline
from pyspa_wasm._containers.intervals import at_once, unwrap_intervals
from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.numbers import number_in_range
from pyspa_wasm._inputs.options import ARRAY_OPTIONS
from pyspa_wasm._skies import labels
from pyspa_wasm._skies.arcs import arcs_of
from pyspa_wasm._skies.periods import make_period, numbers_by
from pyspa_wasm._skies.sums import Sky
from pyspa_wasm._skies.weather import read_weather
from pyspa_wasm._skylines.surfaces import surround_of
from pyspa_wasm.skyline import Skyline, SkylineGrid

__all__ = ["CumulativeSky"]


class CumulativeSky:
    """The light of a series of intervals, sorted by where in the sky the sun stood.

    It is a sum over bins. Against `sunlight` by hours, `direct` is within 0.1% of the summed DNI on
    99% of cells, and 0.5% on all. A period of under 27 days, with few sunny hours, or within 5
    degrees of a pole is not binned but solved exactly, which is slower.

    Args:
        times: One time for each interval, or periods, as in `sunlight`. No two may overlap.
        latitude: Of the place where the weather was measured, in degrees.
        longitude: Likewise.
        dni: Each interval's mean direct normal irradiance, in W/m2. It is spread over the part in
            which the sun is up at that place. Without it, the light is that above the atmosphere.
        dhi: Each interval's mean diffuse horizontal irradiance, in W/m2.
        interval: Elapsed time, as in `sunlight`.
        label: Where a time stands in its interval: "start", "center" or "end".
        bounds: In place of those two, as in `sunlight`.
        timezone: For wall-clock times.
        by: "month" or "year", by the times' own clock, for a first axis in the results. The months
            are those of the calendar that occur, from January on, each summed over all years.

    Raises:
        SpaRangeError: An irradiance is negative or infinite, or the place is out of range.
        ValueError: The series differ in length, or intervals overlap.

    Example:
        >>> days = np.arange("2025-01", "2026-01", dtype="datetime64[D]")
        >>> sky = CumulativeSky(days, 50, 10, interval="1d", label="start")
        >>> sky.irradiation(slope=[0, 90], surface_azimuth=180).sun_hours.round(-1).tolist()
        [4400.0, 3640.0]
    """

    def __init__(
        self,
        times: Any,
        latitude: float,
        longitude: float,
        *,
        dni: Any = None,
        dhi: Any = None,
        interval: Any = None,
        label: str | None = None,
        bounds: Any = None,
        timezone: Any = None,
        by: Literal["month", "year"] | None = None,
    ) -> None:
        if not (by is None or (isinstance(by, str) and by in ("month", "year"))):
            raise Argument("by").wrong_value(by, 'None, "month" or "year"')
        north = number_in_range("latitude", unwrap("latitude", latitude), ARRAY_OPTIONS)
        east = number_in_range("longitude", unwrap("longitude", longitude), ARRAY_OPTIONS)
        about_time = at_once(unwrap_intervals(times, timezone, interval, label, bounds))
        arcs, glimpses = arcs_of(read_weather(about_time, dni, dhi), north, east)
        of_arcs, of_glimpses = numbers_by(by, arcs), numbers_by(by, glimpses)
        numbers = tuple(np.unique(of_arcs).tolist())
        of_glimpses = np.where(np.isin(of_glimpses, numbers), of_glimpses, numbers[0])
        periods = tuple(
            make_period(arcs.where(of_arcs == n), glimpses.where(of_glimpses == n), north, east)
            for n in numbers
        )
        self._sky = Sky(north, east, by, numbers, periods, dhi is not None)

    def irradiation(
        self,
        slope: Any = 0.0,
        surface_azimuth: Any = 180.0,
        *,
        skyline: Skyline | SkylineGrid | None = None,
        latitude: Any = None,
        longitude: Any = None,
        fields: str | Iterable[str] | None = None,
        threads: int | None = None,
    ) -> Any:
        """The light on surfaces. The arguments broadcast and keep their labels, as in `sunlight`.

        Args:
            slope: A surface's tilt from the horizontal, in degrees.
            surface_azimuth: Where it faces, in degrees eastward from north.
            skyline: What hides the sky: one `Skyline`, or a `SkylineGrid`.
            latitude: Of the surface, in degrees. The default is the sky's own.
            longitude: Likewise.
            fields: Any of direct and diffuse (Wh/m2), and sun_hours. The default is all, but for
                diffuse in a sky with no `dhi`. It is DHI times the sky view.
            threads: None uses the cores that this process may run on, when the input is large.

        Returns:
            As `sunlight` does. With `by`, the months or years are a first axis, or in a DataFrame
            the first level of the index.
        """
        sky, (surround, of_cells) = self._sky, surround_of(any_skyline(skyline))
        chosen = sky.chosen_fields(fields)
        inputs = of_cells | {
            "slope": slope,
            "surface_azimuth": surface_azimuth,
            "latitude": sky.latitude if latitude is None else latitude,
            "longitude": sky.longitude if longitude is None else longitude,
        }
        compute = partial(labels.compute_by_period, sky, surround, chosen)
        result = perform(Call(compute, labels.fields_by_period(sky, chosen), threads), inputs)
        return labels.with_first_axis(sky, chosen, result)

    def __repr__(self) -> str:
        sky = self._sky
        periods = f", for the {sky.by}s {', '.join(map(str, sky.numbers))}" if sky.by else ""
        return f"<CumulativeSky at {sky.latitude:g}, {sky.longitude:g}{periods}>"
