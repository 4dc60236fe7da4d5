import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from pyspa_wasm import position, sun_events, sun_events_array
from support import assert_same_bits, bits

ZONE = "Europe/Berlin"
INDEX = pd.date_range("2025-10-25 22:00", periods=12, freq="30min", tz="UTC", name="t")
LOCAL = INDEX.tz_convert(ZONE)  # with the repeated hour
EXPECTED = position(INDEX.tz_convert(None).to_numpy(), 52, 13)


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("aware", [True, False])
@pytest.mark.parametrize("backing", ["numpy", "arrow"])
@pytest.mark.parametrize("form", [pd.Index, pd.Series])
def test_any_unit_zone_and_backing_gives_a_frame_on_the_index(unit, aware, backing, form):
    times = form((LOCAL if aware else LOCAL.tz_localize(None)).as_unit(unit))
    if backing == "arrow":
        times = times.astype(pd.ArrowDtype(pa.timestamp(unit, ZONE if aware else None)))
    frame = position(times, 52, 13, timezone=None if aware else ZONE)
    assert frame.index.identical(times if form is pd.Index else times.index)
    assert_same_bits(frame, EXPECTED)


@pytest.mark.parametrize(
    "form",
    [
        lambda index: index.array,
        pa.array,
        lambda index: pa.chunked_array([pa.array(index[:5]), pa.array(index[5:])]),
        lambda index: pa.array(index).dictionary_encode(),
        lambda index: pl.from_arrow(pa.array(index)),
        lambda index: pd.Series(index.astype(str)),
        lambda index: pd.Series(index).astype("category"),
    ],
)
def test_a_columns_zone_is_honoured_and_a_naive_one_needs_one(form):
    assert_same_bits(position(form(LOCAL), 52, 13, timezone="Asia/Tokyo"), EXPECTED)
    assert_same_bits(position(form(LOCAL.tz_localize(None)), 52, 13, timezone=ZONE), EXPECTED)
    with pytest.raises(ValueError, match="no time zone"):
        position(form(LOCAL.tz_localize(None)), 52, 13)
    with_gap = position(form(LOCAL.insert(0, pd.NaT)), 52, 13)
    assert bits(with_gap["zenith"]) == bits([np.nan, *EXPECTED.zenith])


def test_timestamps_keep_their_nanoseconds():
    when = pd.Timestamp("2025-06-21 12:00:00.000000999", tz="UTC")
    assert position(when, 52, 13).zenith == position(when.to_datetime64(), 52, 13).zenith


@pytest.mark.parametrize("dtype", ["float64", "Float32", "Int64", "double[pyarrow]", object])
def test_series_of_numbers_may_have_gaps(dtype):
    latitude = pd.Series([None] + [52] * 11, INDEX, dtype=dtype)
    assert bits(position(LOCAL, latitude, 13).zenith) == bits([np.nan, *EXPECTED.zenith[1:]])


@pytest.mark.parametrize("index", [INDEX[::-1], INDEX.tz_localize(None), range(12)])
def test_a_series_on_another_index_is_refused(index):
    with pytest.raises(ValueError, match="pressure is a Series whose index differs"):
        position(INDEX, 52, 13, pressure=pd.Series(1000.0, index))


def test_sites_as_series_give_a_row_each():
    sites = pd.DataFrame({"lat": [52, 40], "lon": [13, -74]}, ["Berlin", "New York"])
    assert position(INDEX[0], sites.lat, sites.lon).zenith["Berlin"] == EXPECTED.zenith[0]
    with pytest.raises(ValueError, match="NumPy or xarray"):
        position(INDEX, np.zeros((3, 1)), 13)


@pytest.mark.parametrize("index", [INDEX, LOCAL.tz_localize(None)])
def test_events_are_zone_aware_columns(index):
    frame = sun_events_array(index, 52, 13, timezone=ZONE)
    day = sun_events("2025-10-26", 52, 13, timezone=ZONE)
    assert str(frame.sunrise.dt.tz) == ZONE
    assert frame.index.identical(index)
    assert tuple(frame.iloc[0]) == day
