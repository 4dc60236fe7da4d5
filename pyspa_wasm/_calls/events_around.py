"""The sunrises and sunsets on each side of arrays of times."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, overload

from pyspa_wasm._array_call import Call, perform
from pyspa_wasm._calls.solar_days import compute_around
from pyspa_wasm._inputs.fields import AROUND_FIELDS, read_fields
from pyspa_wasm.values import Fields

if TYPE_CHECKING:
    from pandas import DataFrame
    from typing_extensions import Unpack
    from xarray import Dataset

    from pyspa_wasm._calls.signatures import AroundOptions, Expression, Indexed, Named


# fmt: off
@overload
def events_around(times: Expression, latitude: Any, longitude: Any,
                  **options: Unpack[AroundOptions]) -> Any: ...
@overload
def events_around(times: Named, latitude: Any, longitude: Any,
                  **options: Unpack[AroundOptions]) -> Dataset: ...
@overload
def events_around(times: Any, latitude: Named, longitude: Any,
                  **options: Unpack[AroundOptions]) -> Dataset: ...
@overload
def events_around(times: Indexed, latitude: Any, longitude: Any,
                  **options: Unpack[AroundOptions]) -> DataFrame: ...
@overload
def events_around(times: Any, latitude: Indexed, longitude: Any,
                  **options: Unpack[AroundOptions]) -> DataFrame: ...
@overload
def events_around(times: Any, latitude: Any, longitude: Any,
                  **options: Unpack[AroundOptions]) -> Fields: ...
# fmt: on
def events_around(
    times: Any,
    latitude: Any,
    longitude: Any,
    *,
    fields: str | Iterable[str] | None = None,
    horizon: Any = None,
    threads: int | None = None,
    timezone: Any = None,
    elevation: Any = 0.0,
    delta_ut1: Any = 0.0,
    delta_t: Any = 67.0,
    atmos_refract: Any = 0.5667,
) -> Any:
    """The last and the next sunrise and sunset, for arrays of times and places. It needs no zone.

    Always last <= time < next, across polar days and nights too. So the sun is up where the last
    sunrise is later than the last sunset. The inputs broadcast, as in `position`.

    Args:
        times: datetime64 (UTC unless `timezone` is given), datetimes, or ISO 8601 text.
        latitude: Degrees, north positive.
        longitude: Degrees, east positive, from -180 to 360.
        fields: Any of last_sunrise, last_sunset, next_sunrise and next_sunset. The default is all.
        horizon: The true altitude of the sun's centre in degrees, or a name, as in `sun_events`.
        threads: None uses the cores that this process may run on, when the input is large.
        timezone: For wall-clock times: hours east of UTC, a name or a tzinfo, or one for each row.
        elevation: The observer's height in metres.
        delta_ut1: UT1 - UTC in seconds, or "auto".
        delta_t: TT - UT1 in seconds, or "auto".
        atmos_refract: Refraction at the horizon, in degrees.

    Returns:
        UTC `datetime64[us]`, with NaT where a year holds no such event. For pandas inputs, a
        DataFrame with times in the zone of `times`.

    Raises:
        SpaRangeError: A value is out of range.
        ValueError: A time lacks its zone, or inputs do not match.
        TypeError: A value is of the wrong kind.

    Example:
        >>> around = events_around("2025-12-21T12:00Z", 69.65, 18.96)
        >>> print(around.last_sunset.astype("M8[D]"), around.next_sunrise.astype("M8[D]"))
        2025-11-26 2026-01-15
    """
    inputs = {
        "times": times, "timezone": timezone, "latitude": latitude, "longitude": longitude,
        "horizon": horizon, "elevation": elevation, "atmos_refract": atmos_refract,
        "delta_ut1": delta_ut1, "delta_t": delta_t,
    }  # fmt: skip
    chosen = read_fields(AROUND_FIELDS if fields is None else fields, AROUND_FIELDS)
    return perform(Call(compute_around, chosen, threads), inputs)
