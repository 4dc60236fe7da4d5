"""Arrays of unusual forms going in, and the labels of the results.

Expected angles are from pvlib 0.16.1, and events from DE421.
"""

import io
import pickle

import h5py
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import xarray as xr

from pyspa_wasm import (
    SpaRangeError,
    horizon_dip,
    position,
    sun_events_array,
    sunlight,
)
from pyspa_wasm.location import Location
from support import near

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")
TEN = np.array(["2025-06-21T10:00"], "M8[us]")


class Stranger:
    def __init__(self, values, **shown):
        self.values = values
        vars(self).update(shown)

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.values, dtype)


HOUR = np.timedelta64(1, "h")
STARTS = np.array(["2025-06-21T06", "2025-06-21T09", "2025-06-21T13"], "M8[s]")
BOUNDS = np.stack([STARTS, STARTS + HOUR], axis=-1)


def flat(values):
    return np.asarray(values).ravel().tolist()


Q = pint.UnitRegistry().Quantity


def test_a_list_of_masked_arrays():
    rows = [np.ma.array([50, 60], mask=[False, True]), np.ma.array([50, 60], mask=[True, False])]
    assert np.isnan(position(TEN, rows, 10).zenith).tolist() == [[False, True], [True, False]]


def test_what_a_stranger_shows_is_read_or_refused():
    assert position(Stranger(TEN), Stranger([50]), 10).zenith == near([30.9822])
    assert position(TEN, Stranger([np.radians(50)], unit="rad"), 10).zenith == near([30.9822])
    pascals = h5py.File(io.BytesIO(), "w").create_dataset("p", data=[101325.0])
    pascals.attrs["units"] = np.bytes_("Pa")
    assert position(TEN, 50, 10, pressure=pascals).zenith == near([30.9822])
    with pytest.raises(TypeError, match=r"a time zone that cannot be read.*Convert it to pandas"):
        position(Stranger(TEN, tz="Europe/Berlin"), 50, 10, timezone=3)
    with pytest.raises(TypeError, match="a mask that cannot be read"):
        position(TEN, Stranger([50, 60], mask=[False, True]), 10)


def test_a_rotated_pole():
    rotated = xr.DataArray([1.0, 2.0], dims="rlat", attrs={"standard_name": "grid_latitude"})
    with pytest.raises(ValueError, match="two-dimensional lat and lon"):
        position(TEN[0], rotated, 10)
    with pytest.warns(UserWarning, match="If these are the true ones"):
        position(TEN[0], rotated.expand_dims(rlon=2), 10)


def test_the_dip_from_far_up():
    heights = [100, 10_000, 10_000.01, 300_000, 35_786_000]
    dips = horizon_dip(heights)
    assert dips.tolist() == [horizon_dip(height) for height in heights]
    assert dips[:3] == near([0.2933, 2.9333, 2.9333]) and dips[3:].round(1).tolist() == [17.2, 81.3]


def test_a_result_makes_a_table():
    sun = position(TEN, 50, 10)
    assert pd.DataFrame(sun).zenith.tolist() == pl.DataFrame(sun)["zenith"].to_list()
    assert pickle.loads(pickle.dumps(sun)).zenith == sun.arrays["zenith"] == near([30.9822])


def test_attributes_name_what_is_there():
    data = xr.Dataset({"time_bnds": (("time", "two"), BOUNDS)}, {"time": STARTS})
    data.time.attrs["bounds"] = "time_bnds"
    sun = sunlight(data.time, 50, 10, bounds=data.time_bnds)
    assert "bounds" not in sun.time.attrs and data.time.attrs == {"bounds": "time_bnds"}
    forecast = xr.Dataset(coords={"valid_time": STARTS[0], "lat": [40, 50]})
    sun = sunlight(forecast.valid_time, forecast.lat, 10, interval="1h", label="end")
    assert sun.sunlit_fraction.cell_methods == "valid_time: mean"


def test_fields_as_an_array_and_periods_as_times():
    assert list(position(STARTS, 50, 10, fields=np.array("zenith"))) == ["zenith"]
    hours = pd.period_range("2025-06-21", periods=2, freq="h")
    for times in (hours, hours.to_series(), hours[0]):
        with pytest.raises(TypeError, match="times holds intervals"):
            Location(50, 10).get_solarposition(times)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("shape", [(1,), (7,), (3, 1, 1)])
def test_pixels_in_space_are_missing(dtype, shape):
    latitude = np.full(shape, 50, dtype)
    latitude.flat[0] = np.inf
    times = np.full((60, 1, 1, 1), np.datetime64("2020-06-21T12:00")) + np.zeros((60, 1, 1, 1), int)
    zenith = position(times, latitude, np.full((50, 1), 10.0)).zenith
    assert np.array_equal(np.isnan(zenith), np.broadcast_to(np.isinf(latitude), zenith.shape))
    kinds = sun_events_array("2020-06-21", latitude, 10, timezone=0).kind
    assert np.array_equal(kinds == "", np.isinf(latitude))


def test_dips_of_arrays():
    heights, dips = np.array([0, 100.0, np.nan]), [0, 17.6 / 60, np.nan]
    for held in (heights, list(heights), pd.Series(heights), Q(heights / 1000, "km")):
        assert np.allclose(horizon_dip(held), dips, equal_nan=True)
    lazy = horizon_dip(xr.DataArray(heights, dims="site").chunk(1))
    assert lazy.dims == ("site",) and np.allclose(lazy, dips, equal_nan=True)
    with pytest.raises(SpaRangeError, match=r"elevation\[1\] is -1"):
        horizon_dip([3, -1])


def test_a_coordinate_named_as_a_field_is_kept():
    sweep = xr.DataArray([10.0, 20.0], {"azimuth": [0, 180]})
    with pytest.warns(UserWarning, match="solar_azimuth"):
        sun = position("2020-06-21T12:00Z", sweep, 0)
    assert flat(sun.azimuth) == [0, 180]
    assert flat(sun.solar_azimuth) == flat(position("2020-06-21T12:00Z", [10, 20], 0).azimuth)


def test_events_survive_netcdf_3(tmp_path):
    dates = xr.DataArray(np.arange("2025-06", "2025-07", dtype="M8[D]"), dims="date")
    days = sun_events_array(dates, xr.DataArray([40, 80], dims="lat"), 0, timezone=0)
    days.to_netcdf(tmp_path / "days.nc", engine="scipy")
    with xr.open_dataset(tmp_path / "days.nc", engine="scipy", decode_timedelta=True) as read:
        assert flat(read.kind) == flat(days.kind)
        for name in ("sunrise", "day_length"):
            assert flat(read[name].isnull()) == flat(days[name].isnull())
            assert not (abs(read[name] - days[name]) > np.timedelta64(1, "us")).any()
