"""sunlight(), against dense sampling of position() and the ETR column of a TMY3 file."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from pyspa_wasm import Skyline, SpaRangeError, crossings, position, sunlight
from support import ALL_FIELDS, assert_same_bits

MEANS = ("sunlit_fraction", "mean_cos_zenith", "toa_irradiance")
EVERYTHING = (*MEANS, "sunlit_time", *ALL_FIELDS)
HOUR = {"interval": "1h", "label": "end"}
US = np.timedelta64(1, "us")


def random_case(seed):
    rng = np.random.default_rng(seed)
    start = (rng.integers(-1_449_000, 1_471_000) * 86400 + rng.integers(86400)).astype("M8[s]")
    latitude = rng.choice(
        [rng.uniform(-90, 90), rng.uniform(60, 72), 90, -89.95], p=[0.5, 0.4, 0.05, 0.05]
    )
    length = np.timedelta64(int(rng.choice([60, 900, 3600, 3600, 21600, 86400, 100_000])), "s")
    horizon = rng.choice([-0.83337, -0.83337, 0, -6, rng.uniform(-20, 60)])
    place = {
        "latitude": latitude,
        "longitude": rng.uniform(-180, 180),
        "elevation": rng.choice([0, 4e3, 3e7]),
    }
    if seed % 2:  # put a crossing within the interval
        inside = start + (length * rng.uniform()).astype("m8[s]")
        horizon = float(position(inside, **place, fields="true_altitude").true_altitude)
    return start, length, place, horizon


@pytest.mark.parametrize("seed", range(120))
def test_against_dense_sampling(seed):
    start, length, place, horizon = random_case(seed)
    samples = 400_000
    times = start + ((np.arange(samples) + 0.5) * (length / US / samples)).astype("m8[us]")
    sun = position(times, **place, fields=["true_altitude", "cos_zenith", "distance"])
    lit = sun.true_altitude > horizon
    cosine = np.maximum(sun.cos_zenith, 0) * lit
    found = sunlight(
        start, **place, interval=length, label="start", horizon=horizon, fields=EVERYTHING
    )
    assert found.mean_cos_zenith == pytest.approx(cosine.mean(), abs=1e-5)
    assert found.toa_irradiance / 1361 == pytest.approx((cosine / sun.distance**2).mean(), abs=1e-5)
    grazing = (np.abs(sun.true_altitude - horizon) < 1e-5).mean()  # degrees
    slack = grazing + 2 / samples
    assert found.sunlit_fraction == pytest.approx(lit.mean(), abs=slack)
    edges = np.flatnonzero(np.diff(lit, prepend=False, append=False)).reshape(-1, 2)
    middle = edges[np.diff(edges).argmax()].mean() / samples if len(edges) else 0.5
    assert (found.sunlit_time - start) / length == pytest.approx(middle, abs=slack)
    at_that_time = position(found.sunlit_time, **place, fields=ALL_FIELDS)
    assert_same_bits({name: found[name] for name in ALL_FIELDS}, at_that_time)


def test_the_ends_of_each_span_through_an_arctic_year():
    hours, site = np.arange("2025", "2026", dtype="M8[h]"), (69.65, 18.96)
    found = sunlight(hours, *site, interval="1h", label="start", fields=MEANS[0]).sunlit_fraction
    passes = crossings("2025-01-01T00Z", "2026-01-01T00Z", *site)
    ends = np.array([c.time.timestamp() for c in passes]).reshape(-1, 2)
    starts = hours.astype("M8[s]").astype(float)[:, None]
    seconds = np.diff(np.clip(ends[None], starts[..., None], starts[..., None] + 3600)).sum(
        axis=(1, 2)
    )
    assert np.abs(found * 3600 - seconds).max() < 0.1
    assert {0, 1} < set(found)


def test_adjacent_intervals_add_up_to_a_month():
    hours = np.arange("2024-02", "2024-03", dtype="M8[h]")
    sites = np.linspace(-90, 90, 37)[:, None], np.array([-180, 0, 179.9, 300])
    parts = sunlight(hours[:, None, None], *sites, interval="1h", label="start", fields=MEANS)
    whole = sunlight(
        hours[-1] + np.timedelta64(1, "h"), *sites, interval="29d", label="end", fields=MEANS
    )
    middles = hours[0] + (2 * np.arange(480)[:, None, None] + 1) * np.timedelta64(2610, "s")
    odd = sunlight(middles, *sites, interval="87min", label="center", fields=MEANS)
    # Hours and months go by different methods, each good to 1e-7 of full sun.
    for name, full_sun in zip(MEANS, (1, 1, 1361), strict=True):
        assert np.abs(parts[name].mean(axis=0) - whole[name]).max() < 1e-7 * full_sun
        assert np.allclose(odd[name].mean(axis=0), whole[name], rtol=0, atol=1e-6 * full_sun)


@pytest.mark.native
def test_greensboros_extraterrestrial_irradiance():
    import pvlib

    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    data, site = pvlib.iotools.read_tmy3(path)
    options = {"fields": "toa_irradiance", "solar_constant": 1367, **HOUR}
    sun = sunlight(data.index, site["latitude"], site["longitude"], **options)
    error = np.abs(sun.toa_irradiance.to_numpy() - data.ghi_extra.to_numpy())
    assert error.mean() < 1 and error.max() < 6  # W/m2


@pytest.mark.native
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("skyline", [None, Skyline([0, 100, 100, 250], [-2, 5, 30, 10])])
def test_the_same_bits_in_any_batch(dtype, skyline):
    import dask
    import dask.array as da

    rng = np.random.default_rng(3)
    times = (rng.integers(0, 2**31, (61, 1, 1))).astype("M8[s]")
    lengths = rng.choice([600, 3600, 30_000, 900_000], (61, 1, 1)).astype("m8[s]")
    arrays = [times, rng.uniform(-90, 90, (5, 1)), rng.uniform(-180, 180, 3), lengths]
    arrays[1][2], times[7] = np.nan, "NaT"

    def run(times, latitude, longitude, interval, fields=MEANS, **options):
        options |= {"interval": interval, "label": "center", "fields": fields, "dtype": dtype}
        return sunlight(times, latitude, longitude, skyline=skyline, **options)

    expected = run(*arrays)
    assert expected.toa_irradiance.dtype == dtype
    assert np.isnan(expected.sunlit_fraction).sum() == 61 * 3 + 4 * 3
    assert_same_bits(run(*(a.copy() for a in np.broadcast_arrays(*arrays)), threads=2), expected)
    assert_same_bits(dask.compute(run(da.from_array(times, 9), *arrays[1:]))[0], expected)
    for name in MEANS:
        one = run(times[3], arrays[1][0], arrays[2], lengths[3], fields=name)
        assert_same_bits(one, {name: expected[name][3, :1]})


@pytest.mark.native
def test_periods_state_their_own_intervals():
    import pandas as pd

    zone = "America/Santiago"  # whose 7 September has no midnight, and 23 hours
    days = pd.period_range("2025-09-06", periods=3, freq="D")
    found = sunlight(days, -33.45, -70.67, timezone=zone, fields=EVERYTHING)
    starts = ["2025-09-06T04Z", "2025-09-07T04Z", "2025-09-08T03Z"]
    plain = sunlight(
        starts, -33.45, -70.67, interval=["24h", "23h", "1d"], label="start", fields=MEANS
    )
    assert found.index is days and str(found.sunlit_time.dt.tz) == zone
    assert_same_bits(found[list(MEANS)], plain)
    spans = pd.IntervalIndex.from_breaks(
        pd.to_datetime([*starts, "2025-09-09T03Z"], format="%Y-%m-%dT%H%z")
    )
    assert_same_bits(sunlight(spans, -33.45, -70.67, fields=MEANS), plain)
    assert (
        sunlight(days[1], -33.45, -70.67, timezone=zone).sunlit_fraction == plain.sunlit_fraction[1]
    )
    months = sunlight(pd.period_range("2025-01", periods=12, freq="M"), 90, 0, timezone=0)
    assert months.sunlit_fraction.tolist()[3:8] == [1] * 5


@pytest.mark.parametrize(
    "interval",
    [
        "1h30m",
        "PT1H30M",
        "90 min",
        dt.timedelta(minutes=90),
        np.timedelta64(90, "m"),
    ],
)
def test_forms_of_an_interval(interval):
    found = sunlight(
        "2025-06-21T12:00Z", 50, 0, interval=interval, label="start", fields="sunlit_time"
    )
    assert found.sunlit_time == np.datetime64("2025-06-21T12:45")


@pytest.mark.native
def test_a_dataset_says_what_is_a_mean():
    import xarray as xr

    times = xr.DataArray(np.arange("2025-06-21", "2025-06-22", dtype="M8[h]"), dims="valid_time")
    sun = sunlight(times, xr.DataArray([0, 50], dims="lat"), 0, **HOUR, fields=EVERYTHING)
    assert sun.toa_irradiance.attrs["units"] == "W m-2"
    assert sun.toa_irradiance.attrs["cell_methods"] == "valid_time: mean"
    assert "cell_methods" not in sun.zenith.attrs


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"interval": "1h"}, ValueError, 'label="end"'),
        ({"label": "end"}, ValueError, '"1h"'),
        ({"interval": "0h", "label": "end"}, SpaRangeError, "above zero"),
        ({"interval": ["1h", "367d"], "label": "end"}, SpaRangeError, r"interval\[1\].*366 days"),
        ({"interval": "1M", "label": "end"}, ValueError, "For months"),
        ({"interval": 3600, "label": "end"}, TypeError, "timedelta"),
        ({"interval": np.timedelta64(1, "M"), "label": "end"}, TypeError, "For months"),
        ({**HOUR, "horizon": 0, "skyline": Skyline([0], [5])}, ValueError, "not both"),
        ({**HOUR, "solar_constant": -1}, SpaRangeError, "solar_constant"),
    ],
)
def test_refusals_show_the_fix(options, kind, words):
    with pytest.raises(kind, match=words):
        sunlight("2025-06-21T12:00Z", 50, 0, **options)


@pytest.mark.native
def test_periods_are_not_instants():
    import pandas as pd

    days = pd.period_range("2025-01-01", periods=2, freq="D")
    with pytest.raises(TypeError, match="sunlight"):
        position(days, 0, 0, timezone=0)
    with pytest.raises(ValueError, match="Leave out"):
        sunlight(days, 0, 0, timezone=0, **HOUR)
    with pytest.raises(ValueError, match="no time zone"):
        sunlight(days, 0, 0)
