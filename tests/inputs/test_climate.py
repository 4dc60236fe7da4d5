"""Bounds, and the calendars of climate models."""

import datetime as dt

import cftime
import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pyspa_wasm import SpaRangeError, position, spa, sun_events_array, sunlight

FIELDS = ["toa_irradiance", "sunlit_duration", "sunlit_time"]
DAY = np.timedelta64(1, "D")
PAIRS = np.array([["2025-03-29", "2025-03-30"], ["2025-03-30", "2025-03-31"]], "M8[s]")


def model_months(calendar, year=2025):
    edges = xr.date_range(str(year), periods=13, freq="MS", calendar=calendar).values
    middles = edges[:-1] + (edges[1:] - edges[:-1]) / 2
    bounds = ("time", "bnds"), np.stack([edges[:-1], edges[1:]], axis=1)
    return xr.Dataset({"time_bnds": bounds}, {"time": middles, "lat": [60.0, 90.0]})


def never(*_, **__):
    raise AssertionError("a lazy input was computed")


@pytest.mark.parametrize(
    ("calendar", "days"), [("noleap", 365), ("all_leap", 366), ("360_day", 360), ("365_day", 365)]
)
@pytest.mark.parametrize(("year", "real_days"), [(2024, 366), (2025, 365), (1000, 365)])
def test_a_model_day_stands_for_the_same_share_of_the_year(calendar, days, year, real_days):
    first = cftime.datetime(year, 1, 1, 9, 30, calendar=calendar)
    model = [first + dt.timedelta(day) for day in range(days)]
    numbers = np.floor((np.arange(days) + 0.5) * real_days / days).astype(int)
    real = np.datetime64(f"{year}-01-01T09:30") + numbers * DAY
    assert (position(model, 50, 10).zenith == position(real, 50, 10).zenith).all()
    rises = (sun_events_array(dates, 50, 10, timezone=1).sunrise for dates in (model, real))
    assert np.array_equal(*rises)
    options = {"interval": "6h", "label": "center", "fields": FIELDS}
    found, expected = sunlight(model, 50, 10, **options), sunlight(real, 50, 10, **options)
    assert np.allclose(found.toa_irradiance, expected.toa_irradiance, rtol=0, atol=1e-6)


def test_a_360_day_year():
    """The values are from pvlib's positions."""
    model = model_months("360_day")
    sun = sunlight(model.time, model.lat, 0, bounds=model.time_bnds, fields=FIELDS)
    assert sun.time.identical(model.time) and "bnds" not in sun.dims
    assert float(sun.toa_irradiance[2, 0]) == pytest.approx(209.57, abs=0.01)
    assert sun.sunlit_duration[5, 1] == 30 * DAY  # the pole's June, in the model's own length
    start = cftime.datetime(2025, 1, 1, calendar="360_day")
    year = sunlight(start, 60, 0, interval="360d", label="start", fields=FIELDS)
    assert year.toa_irradiance == pytest.approx(236.43, abs=0.01)
    by_label = sunlight(model.time, model.lat, 0, interval="30d", label="center", fields=FIELDS)
    assert by_label.equals(sun)


def test_a_days_start_is_found_in_the_models_calendar():
    """The day that ends on 1 March began on 28 February, though 2024 has a 29th."""
    end = cftime.datetime(2024, 3, 1, calendar="noleap")
    found = sunlight([end, None], 50, 0, interval="1d", label="end", fields=FIELDS)
    assert str(found.sunlit_time[0]).startswith("2024-02-28") and np.isnat(found.sunlit_time[1])


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day"])
@pytest.mark.parametrize("timezone", [None, "Europe/Berlin"])
def test_lazy_inputs_stay_lazy(calendar, timezone):
    model = model_months(calendar)
    options = {"fields": FIELDS, "timezone": timezone}
    times = xr.DataArray(model.time.values, model.time.coords).chunk(5)
    for lazy, eager in [
        ({"bounds": model.time_bnds.chunk(time=5).T}, {"bounds": model.time_bnds}),
        ({"bounds": model.time_bnds},) * 2,
        ({"interval": "30d", "label": "center"},) * 2,
    ]:
        with dask.config.set(scheduler=never):
            sun = sunlight(times, xr.DataArray([60, 90], dims="y").chunk(1), 0, **lazy, **options)
        assert sun.toa_irradiance.chunks == ((5, 5, 2), (1, 1))
        expected = sunlight(model.time, xr.DataArray([60, 90], dims="y"), 0, **eager, **options)
        assert sun.compute().identical(expected)


def test_bounds_in_any_container_on_a_wall_clock():
    options = {"timezone": "Europe/Berlin", "fields": FIELDS}
    expected = sunlight(pd.period_range("2025-03-29", periods=2), 89, 0, **options)
    assert list(expected.sunlit_duration / pd.Timedelta("1h")) == [24, 23]
    index = pd.DatetimeIndex(PAIRS[:, 1])
    for bounds in (PAIRS, PAIRS.tolist(), PAIRS.astype(str), pd.DataFrame(PAIRS, index)):
        found = sunlight(index, 89, 0, bounds=bounds, **options)
        assert found.index is index and found.set_axis(expected.index).equals(expected)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"bounds": PAIRS[:, ::-1]}, SpaRangeError, r"bounds\[0\] runs backwards"),
        ({"bounds": PAIRS[:, [0, 0]]}, SpaRangeError, r"bounds\[0\] is empty"),
        ({"bounds": PAIRS + np.array([0, 400]) * DAY}, SpaRangeError, "lasts 401 days"),
        ({"bounds": PAIRS[:, 0]}, ValueError, "last axis of two"),
        ({"bounds": PAIRS[:, [0, 1, 1]]}, ValueError, "last axis of two"),
        ({"bounds": np.zeros((2, 2))}, TypeError, "bounds must be datetimes"),
        ({"bounds": PAIRS, "interval": "1d"}, ValueError, "Leave out interval and label"),
        ({"bounds": PAIRS, "label": "end"}, ValueError, "Leave out interval and label"),
    ],
)
def test_wrong_bounds(options, error, words):
    with pytest.raises(error, match=words):
        sunlight(PAIRS[:, 0], 0, 0, **options)


def test_what_a_model_calendar_cannot_do():
    start = cftime.datetime(2025, 1, 1, calendar="360_day")
    with pytest.raises(ValueError, match=r"Use position\(\)"):
        spa(start, 0, 0)
    with pytest.raises(SpaRangeError, match="371 days in the real calendar"):
        sunlight(start, 0, 0, interval="366d", label="start")
    with pytest.raises(ValueError, match=r"times\[1\] is .* in the '360_day' calendar"):
        sunlight([start, "2025-01-01T00Z"], 0, 0, interval="1d", label="start")
