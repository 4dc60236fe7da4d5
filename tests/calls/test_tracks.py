"""The phase of each fix of a track, and the events of its own day."""

import datetime as dt

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from command import refusal, run
from pyspa_wasm import position, sun_events, sun_events_array, sunlight

PHASES = ["day", "civil", "nautical", "astronomical", "night"]
SYDNEY = -33.87, 151.21
FIXES = "time,lat,lon\n2025-06-20{}20:45{},-33.87,151.21\n2025-06-21{}02:00{},34.05,-118.24\n"


def track(rows=500):
    draw = np.random.default_rng(3)
    times = pd.to_datetime(draw.integers(0, 2 * 10**9, rows), unit="s", utc=True)
    return times, draw.uniform(-45, 45, rows), draw.uniform(-180, 360, rows)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("above", range(4))
def test_the_phase_changes_at_the_days_events(above, dtype):
    times, *place = track()
    horizon, air = [None, *PHASES[1:]][above], {"atmos_refract": np.linspace(0, 1, len(times))}
    days = sun_events_array(times, *place, timezone=0, horizon=horizon, **air)
    for event, later in (("sunrise", 1), ("sunset", -1)):
        for side, phase in ((1, PHASES[above]), (-1, PHASES[above + 1])):
            when = days[event] + side * later * pd.Timedelta("2ms")
            sun = position(when, *place, fields=["phase", "zenith"], dtype=dtype, **air)
            assert set(sun.phase) == {phase}


def test_the_phase_is_text_in_every_container():
    times = np.array(["2025-06-21T12", "2025-06-21T00", "NaT"], "M8[s]")
    for given in (times, pd.DatetimeIndex(times, tz="UTC"), xr.DataArray(da.from_array(times, 1))):
        assert np.asarray(position(given, 0, 0, fields="phase").phase).tolist() == [
            "day",
            "night",
            "",
        ]
    assert position(times[0], 0, 0, fields="phase", pressure=4000.0, dtype="f4").phase == "day"
    hours = sunlight(times, 0, 0, interval="1h", label="start", fields="phase")
    assert hours.phase.tolist() == ["day", "night", ""]


def test_each_fix_lies_within_its_own_solar_day():
    times, *place = track()
    days = sun_events_array(times, *place, timezone="solar")
    # The true sun is never over 17 minutes from the mean one.
    assert (abs(days.transit - times) < pd.Timedelta("12h17min")).all()
    for row in np.flatnonzero(place[1] <= 180)[:40]:
        one = sun_events(times[row], place[0][row], place[1][row], timezone="solar")
        assert one.sunrise == days.sunrise.iloc[row]
        assert abs(one.transit - one.transit.replace(hour=12, minute=0)) < dt.timedelta(minutes=18)


def test_a_solar_date_is_the_local_one_and_gaps_stay_gaps():
    longitudes = xr.DataArray(da.from_array([SYDNEY[1], np.nan], 1))
    days = sun_events_array(np.datetime64("2025-06-21"), SYDNEY[0], longitudes, timezone="solar")
    local = sun_events("2025-06-21", *SYDNEY, timezone="Australia/Sydney").sunrise
    first, second = days.sunrise.values
    assert pd.Timestamp(first, tz="UTC") == local and np.isnat(second)


def test_solar_time_is_not_taken_in_silence_for_utc():
    with pytest.warns(UserWarning, match="utc=True"):
        sun_events_array(np.datetime64("2025-06-20T20:45"), *SYDNEY, timezone="solar")
    with pytest.raises(ValueError, match="Only sun_events"):
        position("2025-06-21 12:00", *SYDNEY, timezone="solar")


@pytest.mark.parametrize(("marks", "flags"), [("TZTZ", ""), ([" ", ""] * 2, "--timezone UTC")])
def test_fixes_get_their_phase_and_sunrise_from_the_command_line(marks, flags):
    phases = run(f"position --input - --fields phase {flags}", stdin=FIXES.format(*marks)).text
    out = run(f"events --input - --solar-day {flags}", stdin=phases)
    # The sun rises at 07:00 in Sydney and at 05:42 in Los Angeles, by their clocks.
    found = [(row["phase"], row["sunrise"][:15]) for row in out.rows]
    assert found == [("civil", "2025-06-20T21:0"), ("day", "2025-06-20T12:4")]
    assert "--solar-day" in run("events --input - --timezone UTC", stdin=phases).notes


def test_a_date_alone_is_the_solar_date_and_midnight_is_a_time():
    text = "date,lat,lon\n2025-06-21,34,-118\n2025-06-21 00:00,34,-118"
    line = "events --input - --solar-day"
    rows = run(f"{line} --timezone UTC", stdin=text).rows
    assert [row["transit"][:10] for row in rows] == ["2025-06-21", "2025-06-20"]
    assert "has no time zone" in refusal(line, stdin=text)
    (row,) = run("events --lat 34 --lon -118 --solar-day --date 2025-06-21T02:00Z").rows
    assert row["date"] == row["transit"][:10] == "2025-06-20"


def test_a_zone_that_fits_its_places_gets_no_note():
    text = "time,lat,lon\n2025-06-21 00:30,42,-8\n2025-06-21,-34,151"
    assert "--solar-day" not in run("events --input - --timezone Europe/Madrid", stdin=text).notes
