""" "auto" for delta_t and delta_ut1."""

import sys
import warnings

import numpy as np
import pytest

from pyspa_wasm import crossings, position, spa, sun_events, sun_events_array
from pyspa_wasm._inputs.times.earth_rotation import curve

AUTO = {"delta_t": "auto", "delta_ut1": "auto"}


def value_at(name, time):
    return curve(name).at(int(np.datetime64(time, "s").astype(np.int64)))


@pytest.mark.parametrize(
    ("time", "seconds"),
    [("-2000-01-01", 47229.53), ("-1995-01-01", (47229.53 + 46981.23) / 2), ("2018-01-01", 68.97)],
)
def test_delta_t_follows_its_table(time, seconds):
    assert value_at("delta_t", time) == pytest.approx(seconds, abs=0.1)


def test_ut1_steps_at_a_leap_second_and_not_before():
    # IERS Bulletin B gives -0.4078 s on the last day of 2016, and +0.5913 s on the next.
    assert value_at("delta_ut1", "2016-12-31T23:59:59") == pytest.approx(-0.4087, abs=2e-3)
    assert value_at("delta_ut1", "2017-01-01T00:00:00") == pytest.approx(0.5913, abs=2e-3)


def test_single_calls_and_arrays_agree_to_the_bit():
    times = np.random.default_rng(0).integers(-2e17, 1.7e18, 300).astype("M8[ns]")
    singles = [spa(time, 50, 8, timezone=5.75, **AUTO).zenith for time in times]
    assert position(times, 50, 8, timezone=5.75, **AUTO).zenith.tolist() == singles


def test_events_close_on_both_sides_of_a_leap_second():
    day = sun_events("2016-12-31", 21.3, -157.9, timezone=-10, **AUTO)
    found = crossings("2016-12-31", "2017-01-01", 21.3, -157.9, timezone=-10, **AUTO)
    arrays = sun_events_array("2016-12-31", 21.3, -157.9, timezone=-10, **AUTO)
    times = [day.sunrise, day.sunset, *(c.time for c in found), arrays.sunrise, arrays.sunset]
    sun = position(times, 21.3, -157.9, fields="true_altitude", **AUTO)
    assert sun.true_altitude == pytest.approx([-0.83337] * 6, abs=1e-6)


def test_outside_its_span_ut1_is_zero_and_warns_once():
    curve.cache_clear()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert np.isnan(position(np.datetime64("NaT", "s"), 50, 8, **AUTO).zenith)
        assert not caught
        for when in ("1900-01-01T12:00Z", "2500-01-01T12:00Z"):
            assert spa(when, 50, 8, delta_ut1="auto") == spa(when, 50, 8)
            assert position(when, 50, 8, delta_ut1="auto").zenith == spa(when, 50, 8).zenith
    assert [(w.filename, "uses 0 outside 1962-01-01" in str(w.message)) for w in caught] == [
        (__file__, True)
    ]


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    curve.cache_clear()
    monkeypatch.setitem(sys.modules, "astropy_iers_data", None)
    with pytest.raises(ImportError, match=r'pip install ".\[iers\]"'):
        spa("2020-01-01T12:00Z", 50, 8, delta_ut1="auto")
