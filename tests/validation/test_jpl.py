"""Events and positions against JPL's ephemeris DE421."""

from datetime import datetime

import numpy as np
import pytest

from pyspa_wasm import position, sun_events
from pyspa_wasm._validation.report import DATA, separation
from support import read_csv


@pytest.mark.parametrize("day", read_csv(DATA / "events_jpl.csv"), ids=lambda day: day["date"])
def test_a_solar_day_agrees(day):
    zone = day["timezone"] if day["timezone"][0].isalpha() else float(day["timezone"])
    place = float(day["latitude"]), float(day["longitude"])
    events = sun_events(day["date"], *place, timezone=zone, horizon=float(day["horizon"]))
    assert events.kind == day["kind"]
    for name in ("sunrise", "transit", "sunset"):
        ours = getattr(events, name)
        assert (ours is None) == (day[name] == "")
        if ours is not None:
            error = ours - datetime.fromisoformat(day[name].replace("Z", "+00:00"))
            assert abs(error.total_seconds()) <= float(day.get(f"{name}_tolerance_s", 0.25))


def test_real_utc_times_need_both_clocks():
    rows = read_csv(DATA / "positions_jpl.csv")
    times = [row.pop("time") for row in rows]
    jpl = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    truth = jpl.pop("true_zenith"), jpl.pop("azimuth")

    def worst(**clocks):
        sun = position(times, **jpl, **clocks, fields=["true_zenith", "azimuth"])
        return separation(sun.true_zenith, sun.azimuth, *truth).max()

    assert worst(delta_t="auto", delta_ut1="auto") <= 0.0003 < worst(delta_t="auto")
