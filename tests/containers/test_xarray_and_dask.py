import pickle
import time

import cftime
import dask
import dask.array as da
import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from distributed import Client, LocalCluster, futures_of

from pyspa_wasm import CalendarTime, SpaRangeError, position, sun_events_array
from support import ALL_FIELDS, assert_same_bits, bits

GRID = xr.Dataset(
    coords={
        "time": np.arange("2025-06-21", "2025-06-23", dtype="M8[h]").astype("M8[ns]"),
        "lat": ("lat", np.linspace(90, -90, 19), {"units": "degrees_north"}),
        "lon": np.arange(0.0, 360, 10),
    }
)
ARRAYS = GRID.time.values[:, None, None], GRID.lat.values[:, None], GRID.lon.values


def test_a_grid_broadcasts_by_name_and_is_labelled():
    sun = position(GRID.time, GRID.lat, GRID.lon, fields=ALL_FIELDS)
    assert_same_bits(sun, position(*ARRAYS, fields=ALL_FIELDS))
    assert sun.coords.to_dataset().identical(GRID)
    assert sun.zenith.dims == ("time", "lat", "lon")
    assert sun.azimuth.attrs["standard_name"] == "solar_azimuth_angle"
    assert all(field.attrs["units"] for field in sun.values())


def test_satellite_coordinates_with_nan_off_the_disc():
    latitude = xr.DataArray([[np.nan, 10, 20], [0, -10, np.nan]], dims=("y", "x"))
    sun = position("2025-06-21T12:00Z", latitude, (latitude + 5).T, fields="zenith")
    assert_same_bits(
        sun, position("2025-06-21T12:00Z", latitude.values, latitude.values + 5, fields="zenith")
    )


def test_a_moving_track_has_one_dimension():
    latitude = xr.DataArray(np.linspace(0, 40, 48), {"time": GRID.time})
    assert_same_bits(
        position(latitude.time, latitude, 5), position(GRID.time.values, latitude.values, 5)
    )


def test_aware_pandas_times_among_data_arrays():
    index = GRID.indexes["time"].tz_localize("UTC").tz_convert("Asia/Tokyo")
    sun = position(index, GRID.lat, GRID.lon)
    assert_same_bits(sun, position(*ARRAYS))
    assert_same_bits(position(xr.Dataset(coords={"time": index}).time, GRID.lat, GRID.lon), sun)


def test_a_real_calendar_of_cftime():
    sun = position(xr.DataArray([cftime.datetime(1000, 2, 29, 12, calendar="standard")]), 50, 0)
    assert sun.zenith == position(CalendarTime(1000, 2, 29, 12), 50, 0, timezone=0).zenith


def test_what_would_be_misread_is_refused():
    with pytest.raises(ValueError, match="cannot be converted to metres"):
        position(GRID.time, 0, 0, elevation=xr.DataArray(288.0, attrs={"units": "m**2 s**-2"}))
    with pytest.raises(TypeError, match="without dimension names"):
        position(GRID.time, np.zeros(48), 0)
    with pytest.raises(ValueError, match="align"):
        position(GRID.time, GRID.lat, 0, slope=GRID.lat[::-1])


def test_chunked_inputs_stay_lazy_and_hold_nothing_of_the_runtime():
    def refuse(*_, **__):
        raise AssertionError("computed")

    with dask.config.set(scheduler=refuse):
        sun = position(GRID.time, xr.DataArray(GRID.lat.values, dims="lat").chunk(5), GRID.lon)
    assert sun.zenith.chunks == ((48,), (5, 5, 5, 4), (36,))
    assert b"wasmtime" not in pickle.dumps(sun)
    assert_same_bits(sun.compute(), position(*ARRAYS))


def test_mistakes_in_known_inputs_show_before_computing():
    with pytest.raises(SpaRangeError, match=r"latitude\[1\]"):
        position(da.from_array(ARRAYS[0], 5), [0, 91], 0)


def test_a_repeated_hour_may_straddle_chunks():
    index = pd.date_range("2025-10-25 23:00", periods=8, freq="30min", tz="UTC")
    wall = da.from_array(index.tz_convert("Europe/Berlin").tz_localize(None).to_numpy(), 2)
    lazy = position(wall, 52, 13, timezone="Europe/Berlin")
    assert bits(lazy.zenith.compute()) == bits(position(index, 52, 13).zenith)


def test_events_on_a_chunked_grid():
    latitude = xr.DataArray(GRID.lat.values, dims="lat").chunk(5)
    days = sun_events_array(GRID.time[::24], latitude, 10, timezone="Europe/Oslo").compute()
    expected = sun_events_array(
        GRID.time.values[::24, None], GRID.lat.values, 10, timezone="Europe/Oslo"
    )
    for name, values in expected.items():
        np.testing.assert_array_equal(days[name], values, strict=True)


def slowly(block):
    time.sleep(0.05)
    return block


def test_worker_processes_give_numpys_bits_even_when_one_is_killed():
    times = da.from_array(ARRAYS[0], 1).map_blocks(slowly, dtype=ARRAYS[0].dtype)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victim = next(iter(cluster.workers.values())).pid
        zenith = client.persist(position(times, *ARRAYS[1:]).zenith)
        blocks, deadline = futures_of(zenith), time.monotonic() + 100
        while sum(block.done() for block in blocks) < 8 and time.monotonic() < deadline:
            time.sleep(0.005)
        psutil.Process(victim).kill()
        assert not all(block.done() for block in blocks)
        assert bits(client.compute(zenith).result(timeout=100)) == bits(position(*ARRAYS).zenith)
