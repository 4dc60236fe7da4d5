"""Values that state a unit, or that look as if they were in another.

Expected angles are from pvlib 0.16.1, and events from DE421.
"""

from types import SimpleNamespace

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

from pyspa_wasm import (
    Skyline,
    SpaRangeError,
    crossings,
    position,
    solarposition,
    spa,
    sun_events,
    sunlight,
)
from pyspa_wasm.location import Location
from support import near

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")
TEN = np.array(["2025-06-21T10:00"], "M8[us]")


HOUR = np.timedelta64(1, "h")
STARTS = np.array(["2025-06-21T06", "2025-06-21T09", "2025-06-21T13"], "M8[s]")
NOON = "2025-06-21T12:00Z"
Q = pint.UnitRegistry().Quantity


def stating(value, units):
    return xr.DataArray(value, attrs={"units": units})


def flat(values):
    return np.asarray(values).ravel().tolist()


def test_units_within_blocks_and_objects():
    units = pint.UnitRegistry()
    lazy = da.from_array(np.radians([50.0])).map_blocks(lambda b: b * units.rad, meta=np.empty(0))
    assert position(TEN, lazy, 10).zenith.compute() == near([30.9822])
    objects = np.empty(1, object)
    objects[0] = np.float64(50) * units.deg
    with pytest.raises(ValueError, match=r"latitude\[0\].*use a list"):
        position(TEN, objects, 10)


def test_the_stand_in_converts_a_stated_unit():
    def elevation(**air):
        sun = solarposition.spa_python("2023-06-21T04:00Z", 51.5, 0, **{"temperature": 15} | air)
        return sun.apparent_elevation.item()

    stated = xr.DataArray([1013.25], attrs={"units": "hPa"})
    assert elevation(pressure=1013.25 * u.hPa) == elevation(pressure=stated) == near(1.5941)
    assert elevation(pressure=101325 * u.Pa, temperature=288.15 * u.K) == near(1.5941)
    with pytest.warns(UserWarning, match="`units` attribute is ignored"):
        assert elevation(pressure=stated.copy(data=[101325.0])) == near(1.5941)
    with pytest.warns(UserWarning, match="far too low"):
        elevation(pressure=1013.25)
    sun = solarposition.get_solarposition("2023-06-21T04:00Z", 51.5, 0, 0 * u.km, temperature=15)
    assert sun.apparent_elevation.item() == near(1.5941)


@pytest.mark.parametrize("kelvin", [288.15, 288, np.array([288.15]), [288.15], pd.Series([288.15])])
def test_a_temperature_that_looks_like_kelvin(kelvin):
    calls = [position, lambda *a, **k: sunlight(*a, **k, interval="1h", label="end")]
    if np.ndim(kelvin) == 0:
        calls += [lambda t, *a, **k: spa(t[0], *a, **k)]
        calls += [lambda t, *a, **k: crossings(t[0], t[0] + HOUR, *a, **k)]
    for call in calls:
        with pytest.warns(UserWarning, match="looks like kelvin") as caught:
            call(TEN, 50, 10, temperature=kelvin)
        assert [warning.filename for warning in caught] == [__file__]


def test_thin_air_is_doubted_only_on_the_ground():
    position(TEN, 50, 10, pressure=12, elevation=30_000)
    position(TEN, 50, 10, pressure=0, temperature=288.15 * u.K)
    with pytest.warns(UserWarning, match="far too low"):
        spa(TEN[0], 50, 10, pressure=101.3)


def test_an_error_says_that_the_value_was_converted():
    angles = xr.DataArray([-176.9], attrs={"units": "radian"})
    for call in (
        lambda: position(STARTS[0], 50, 10, azm_rotation=angles),
        lambda: spa(STARTS[0], 50, 10, azm_rotation=angles[0]),
        lambda: Skyline(angles, [3]),
    ):
        with pytest.raises(SpaRangeError, match="converted from its stated unit, radian"):
            call()


@pytest.mark.parametrize("air", [{"pressure": 999999}, {"pressure": -9999}, {"temperature": -9900}])
def test_a_code_for_missing_data_is_named(air):
    times = pd.DatetimeIndex(STARTS, tz="UTC")
    weather = pd.DataFrame({"pressure": 101325.0, "temperature": 12.0}, times)
    weather.loc[times[1], list(air)] = list(air.values())
    with pytest.raises(SpaRangeError, match=r"code for missing data\. Make it NaN\.$"):
        Location(50, 10).get_solarposition(times, weather.pressure, weather.temperature)


def test_any_array_that_states_its_units():
    class Variable(SimpleNamespace):  # as netCDF4 has them
        def __array__(self, dtype=None, copy=None):
            return np.array([np.pi / 4])

    assert position(NOON, Variable(units="radians"), 4).zenith == position(NOON, 45, 4).zenith


@pytest.mark.parametrize("call", [spa, position])
@pytest.mark.parametrize(
    "angle",
    [
        lambda degrees: Q(degrees, "degree"),
        lambda degrees: Q(degrees * 60, "arcminute"),
        lambda degrees: np.radians(degrees) * u.rad,
        lambda degrees: stating(np.radians(degrees), "radians"),
        lambda degrees: xr.DataArray(Q(np.array(np.radians(degrees)), "radian")),
    ],
)
def test_angles(call, angle):
    assert float(call("2020-06-21T12:00Z", angle(50), angle(10)).zenith) == near(27.5801)
    day = sun_events("2020-06-21", angle(50), angle(10), timezone=0, horizon=angle(-6))
    plain = sun_events("2020-06-21", 50, 10, timezone=0, horizon=-6)
    assert abs(day.sunrise - plain.sunrise).total_seconds() < 1e-3


@pytest.mark.parametrize("call", [spa, position])
@pytest.mark.parametrize(
    "air",
    [
        (Q(288.15, "K"), Q(101.325, "kPa")),
        (288.15 * u.K, 101325 * u.Pa),
        (stating(59.0, "degF"), stating(101325.0, "Pa")),
        (stating(288.15, "degrees_K"), stating(1.0, "atm")),
        (stating(15, "degrees Celsius"), stating(1013.25, "millibars")),
    ],
)
def test_air(call, air):
    sun = call("2020-06-21T19:25Z", 50, 10, temperature=air[0], pressure=air[1])
    assert float(sun.zenith) == near(89.3755)


def test_a_list_of_quantities_and_a_series_with_a_unit():
    latitudes = [Q(50, "degree"), Q(np.radians(50), "radian")]
    assert flat(position("2020-06-21T12:00Z", latitudes, 10).zenith) == near([27.5801] * 2)
    kelvin = pd.Series([288.0])
    kelvin.attrs["units"] = "K"
    assert flat(position("2024-06-01T11:40Z", 40, -105, temperature=kelvin).zenith) == near(
        [89.2368]
    )


@pytest.mark.parametrize(
    "options",
    [
        {"elevation": stating(5000.0, "m2 s-2")},
        {"elevation": Q(1, "s")},
        {"pressure": 3 * u.m},
        {"slope": Q(30, "percent")},
        {"latitude": stating(10.0, "degrees_east")},
    ],
)
@pytest.mark.parametrize("call", [spa, position])
def test_the_wrong_dimension_is_refused(call, options):
    with pytest.raises(ValueError, match="cannot be converted") as caught:
        call("2020-06-21T12:00Z", **{"latitude": 50, "longitude": 10, **options})
    assert caught.value.argument in options


def test_an_unknown_unit_warns():
    with pytest.warns(UserWarning, match="'furlongs', which is not known"):
        position("2020-06-21T12:00Z", 50, 10, elevation=stating(3.0, "furlongs"))


@pytest.mark.parametrize(
    "air", [{"temperature": stating([15, np.nan], "K")}, {"pressure": stating(990, "Pa")}]
)
def test_a_unit_that_arithmetic_left_behind_warns(air):
    with pytest.warns(UserWarning, match="already"):
        position("2020-06-21T12:00Z", 50, 10, **air)


def test_a_pole_in_float32_radians():
    latitude = xr.DataArray(np.float32([np.pi / 2]), attrs={"units": "rad"})
    assert flat(position("2020-06-21T12:00Z", latitude, 0).zenith) == flat(
        position("2020-06-21T12:00Z", 90, 0).zenith
    )
