"""Inputs that Dask holds, beside others.

Expected angles are from pvlib 0.16.1, and events from DE421.
"""

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

from pyspa_wasm import (
    position,
)

NOON = "2025-06-21T12:00Z"


def near(degrees):
    return pytest.approx(degrees, abs=1e-4)


def flat(values):
    return np.asarray(values).ravel().tolist()


def test_a_lazy_series_beside_an_array():
    latitudes, longitudes = np.array([10.0, 20, 30]), np.array([1.0, 2, 3])
    sun = position(NOON, dd.from_pandas(pd.Series(latitudes), npartitions=2), longitudes)
    assert list(sun.zenith.compute()) == list(position(NOON, latitudes, longitudes).zenith)


def test_lazy_series_that_are_cut_differently_are_refused():
    two, three = (dd.from_pandas(pd.Series(np.arange(6.0)), npartitions=n) for n in (2, 3))
    with pytest.raises(ValueError, match=r"longitude .* differs from that of latitude"):
        position(NOON, two, three)


def test_wall_clocks_beside_a_lazy_place():
    times = np.array(["2025-11-02T01:30"] * 2, "M8[s]")
    sun = position(times, da.full(2, 40, chunks=1), -74, timezone="America/New_York")
    expected = position(["2025-11-02T05:30Z", "2025-11-02T06:30Z"], 40, -74)
    assert list(sun.azimuth.compute()) == list(expected.azimuth)


@pytest.mark.parametrize("zones", [["Asia/Tokyo", "Europe/Oslo"], [9, 2]])
def test_a_lazy_table_with_a_column_of_zones(zones):
    walls = pd.to_datetime(["2025-06-21 21:00", "2025-06-21 14:00"])
    table = pd.DataFrame({"time": walls, "zone": zones})
    lazy = dd.from_pandas(table, npartitions=2)
    sun = position(lazy.time, 35, 139, timezone=lazy.zone)
    assert list(sun.zenith.compute()) == [position(NOON, 35, 139).zenith] * 2


def test_indexes_are_compared_beside_dask():
    times = pd.date_range("2025-01-01", periods=3, tz="UTC")
    with pytest.raises(ValueError, match="index differs"):
        position(times, da.zeros(3), 0, pressure=pd.Series([900.0] * 3))


def test_dask_computes_a_whole_result():
    (sun,) = dask.compute(position("2020-06-21T12:00Z", da.full(2, 50.0), 10))
    assert type(sun.zenith) is np.ndarray and flat(sun.zenith) == near([27.5801] * 2)


def test_a_result_is_cut_to_dasks_chunk_size():
    hours = da.from_array(np.arange("2025", "2026", dtype="M8[h]"), chunks=-1)
    sun = position(hours[:, None, None], np.linspace(-90, 90, 721)[:, None], np.arange(1440) / 4)
    assert 2 * 8 * np.prod(sun.zenith.chunksize) <= 128 * 2**20
    assert sun.zenith[4000, 5, 8].compute() == position(hours[4000].compute(), -88.75, 2).zenith
