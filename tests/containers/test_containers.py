"""Every container, with every call, gives the same bits or the same error."""

import datetime as dt
from zoneinfo import ZoneInfo

import dask
import dask.array as da
import dask.dataframe as dd
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import pyspa_wasm as sun
from support import bits

ZONE = "Europe/Oslo"
WALL = pd.Series(
    pd.DatetimeIndex(["2025-01-05 08:00", "2025-06-21 23:30:01.5", "2025-10-26 04:00"])
)
TIMES = {
    "wall clock": WALL,
    "aware": WALL.dt.tz_localize(ZONE).dt.tz_convert("Asia/Tokyo"),
    "text": WALL.map(pd.Timestamp.isoformat),
}
LATITUDES = pd.Series([60.0, -33.5, 78.25])

ARRAYS = {
    "list": pd.Series.tolist,
    "NumPy": pd.Series.to_numpy,
    "pandas": lambda s: s,
    "pandas over Arrow": lambda s: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(s))),
    "categories": lambda s: s.astype("category"),
    "pandas frame": pd.Series.to_frame,
    "Polars": pl.from_pandas,
    "Polars frame": lambda s: pl.from_pandas(s.to_frame("a")),
    "Arrow": pa.array,
    "Arrow table": lambda s: pa.table({"a": s}),
    "xarray": lambda s: xr.DataArray(s.to_numpy() if s.dtype.kind != "M" else s.array, dims="row"),
    "Dask array": lambda s: da.from_array(s.to_numpy(), chunks=2),
    "Dask series": lambda s: dd.from_pandas(s, npartitions=2),
    "Dask frame": lambda s: dd.from_pandas(s.to_frame("a"), npartitions=2),
}
SCALARS = {
    "Python": lambda s: s.tolist()[0],
    "NumPy": lambda s: s.to_numpy()[0],
    "0-d array": lambda s: s.to_numpy()[:1].reshape(()),
    "Arrow": lambda s: pa.array(s)[0],
    "xarray": lambda s: xr.DataArray(s.to_numpy()[:1].reshape(())),
}
ARRAY_CALLS = {
    "sunlight": lambda t, lat: (
        sun.sunlight(t, lat, 10, timezone=ZONE, interval="3h", label="end").zenith
    ),
    "position": lambda t, lat: sun.position(t, lat, 10, timezone=ZONE).azimuth,
    "events": lambda t, lat: sun.sun_events_array(t, lat, 10, timezone=ZONE).transit_altitude,
}
SINGLE_CALLS = {
    "azimuths": lambda t, lat: (
        sun.azimuth_crossings(t, "2025-01-07", lat, 10, 99, timezone=ZONE)[0].altitude
    ),
    "spa": lambda t, lat: sun.spa(t, lat, 10, timezone=ZONE).azimuth,
    "sun_events": lambda t, lat: sun.sun_events(t, lat, 10, timezone=ZONE).transit_altitude,
    "crossings": lambda t, lat: sun.crossings(t, "2025-01-07", lat, 10, timezone=ZONE)[
        0
    ].time.timestamp(),
}
PLAIN = [time.to_pydatetime().replace(tzinfo=ZoneInfo(ZONE)) for time in WALL]


def outcome(call, times, latitudes):
    try:
        return bits(dask.compute(call(times, latitudes), scheduler="sync")[0])
    except (TypeError, ValueError) as error:
        return type(error), error.argument


def cases(calls, holders):
    return [pytest.param(calls[c], holders[h], id=f"{c}-{h}") for c in calls for h in holders]


@pytest.mark.parametrize(("call", "hold"), cases(ARRAY_CALLS, ARRAYS))
def test_arrays(call, hold):
    expected = bits([call(*row) for row in zip(PLAIN, LATITUDES, strict=True)])
    for times in TIMES.values():
        assert outcome(call, hold(times), hold(LATITUDES)) == expected
    assert outcome(call, hold(WALL), hold(LATITUDES * 2)) == (sun.SpaRangeError, "latitude")
    assert outcome(call, hold(WALL), hold(TIMES["text"])) == (TypeError, "latitude")
    assert outcome(call, hold(LATITUDES), hold(LATITUDES))[0] is TypeError


@pytest.mark.parametrize(("call", "hold"), cases(ARRAY_CALLS | SINGLE_CALLS, SCALARS))
def test_scalars(call, hold):
    for times in TIMES.values():
        assert outcome(call, hold(times), hold(LATITUDES)) == bits(call(PLAIN[0], 60.0))
    assert outcome(call, hold(WALL), hold(LATITUDES * 2)) == (sun.SpaRangeError, "latitude")
    assert outcome(call, hold(WALL), hold(TIMES["text"])) == (TypeError, "latitude")


OFFSETS = st.integers(-18 * 60, 18 * 60).map(lambda m: dt.timezone(dt.timedelta(minutes=m)))
AWARE = st.datetimes(dt.datetime(1, 1, 2), dt.datetime(6000, 12, 31), timezones=OFFSETS)


@given(st.lists(AWARE, min_size=9, max_size=30), st.sampled_from(["T", " "]))
def test_a_long_list_is_read_as_its_items_are(times, gap):
    expected = bits([sun.spa(time, 10, 20).azimuth for time in times])
    assert bits(sun.position(times, 10, 20).azimuth) == expected
    assert bits(sun.position([time.isoformat(gap) for time in times], 10, 20).azimuth) == expected


@pytest.mark.parametrize(
    "text",
    "2025-13-01T00:00Z 2025-02-29T00:00Z 2025-01-00T00:00Z 2025-01-01T25:00Z 6001-01-01T00:00Z "
    "2025-01-01T00:60Z 2025-01-01T00:00+19:00 "
    "2025-01-01T00:00+01:60 2025-01-01T00:0\u0660Z".split(),
)
def test_a_long_list_refuses_what_one_item_would(text):
    good = "2025-01-01T00:00" + ("Z" if text[-1] == "Z" else "+01:00")
    with pytest.raises(ValueError) as caught:
        sun.position([good] * 20 + [text], 0, 0)
    assert caught.value.index == (20,)
