"""Seeded properties that hold over the whole domain."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pyspa_wasm import CalendarTime, position, spa, sun_events_array
from pyspa_wasm._validation.report import separation
from support import ALL_FIELDS

quick = settings(derandomize=True, database=None, deadline=None, max_examples=300)

RANGES = {
    **dict.fromkeys(["zenith", "true_zenith", "incidence"], (0, 180)),
    **dict.fromkeys(["altitude", "true_altitude"], (-90, 90)),
    **dict.fromkeys(["azimuth", "azimuth_astro", "right_ascension"], (0, np.nextafter(360, 0))),
    "eot": (-20, 20),
    "declination": (-24, 24),
    "hour_angle": (-180, np.nextafter(180, 0)),
    "distance": (0.98, 1.02),
}
TURN_DEG_PER_SECOND = 361 / 86400


def within(bound):
    return st.floats(-bound, bound) | st.sampled_from([-bound, 0.0, bound])


days = st.integers(-1450012, 1472291).map(lambda day: np.datetime64(day, "D"))
times = st.builds(lambda day, us: day + np.timedelta64(us, "us"), days, st.integers(0, 864 * 10**8))
places = st.tuples(within(90), within(180))
options = st.fixed_dictionaries(
    {
        "elevation": st.floats(-6.5e6, allow_infinity=False),
        "pressure": st.floats(0, 5000),
        "temperature": st.floats(-273, 6000, exclude_min=True),
        "delta_ut1": within(0.999),
        "delta_t": within(1e5),
        "slope": within(360),
        "azm_rotation": within(360),
        "atmos_refract": within(5),
    }
)


def assert_in_range(sun):
    for name, (low, high) in RANGES.items():
        assert np.all((low <= sun[name]) & (sun[name] <= high)), name


def point_under_the_sun(time):
    sun = position(time, 0, 0, fields=["declination", "hour_angle"])
    return float(sun.declination), -float(sun.hour_angle)


@quick
@given(times, places, options)
def test_outputs_are_finite_and_in_range(time, place, options):
    assert_in_range(position(time, *place, fields=ALL_FIELDS, **options))


@quick
@given(times)
def test_the_sun_overhead_and_underfoot(time):
    latitude, longitude = point_under_the_sun(time)
    sun = position(time, [latitude, -latitude], [longitude, longitude + 180], fields=ALL_FIELDS)
    assert_in_range(sun)
    assert np.abs(sun.true_zenith - [0, 180]).max() < 1e-4  # the earth's flattening, as parallax


@quick
@given(times, st.floats(4.85, 5))
def test_the_pole_of_the_refraction_formula(time, atmos_refract):
    latitude, longitude = point_under_the_sun(time)
    zeniths = np.radians(np.linspace(95.1, 95.12, 2001))
    hour_angles = np.degrees(np.arccos(np.cos(zeniths) / np.cos(np.radians(latitude))))
    sun = position(time, 0, longitude + hour_angles, atmos_refract=atmos_refract, fields=ALL_FIELDS)
    assert sun.true_altitude.min() < -5.11 < sun.true_altitude.max()
    assert_in_range(sun)


@quick
@given(days, places, within(90))
def test_a_solar_day_is_in_order(day, place, horizon):
    events = sun_events_array(day, *place, timezone=0, horizon=horizon)
    half_day = np.timedelta64(12 * 60 + 1, "m")
    mean_noon = events.transit + (position(events.transit, 0, 0, fields="eot").eot * 60).astype(
        "m8[s]"
    )
    assert abs(mean_noon - day - np.timedelta64(12, "h")) <= half_day
    assert np.timedelta64(0, "s") <= events.day_length <= 2 * half_day
    present = [time for time in (events.sunrise, events.sunset) if not np.isnat(time)]
    assert all(abs(time - events.transit) <= half_day for time in present)
    assert (events.kind == "normal") == bool(present)


@quick
@given(
    st.datetimes(dt.datetime(2, 1, 1), dt.datetime(5999, 1, 1), timezones=st.just(dt.timezone.utc)),
    st.sampled_from(["Asia/Kathmandu", "Pacific/Kiritimati", "America/Adak", "Europe/Dublin"]),
    places,
)
def test_one_instant_in_two_zones(when, zone, place):
    here, there = spa(when, *place), spa(when.astimezone(ZoneInfo(zone)), *place)
    assert (here.zenith, here.azimuth, here.eot) == (there.zenith, there.azimuth, there.eot)


@quick
@given(days, places, st.integers(-80_000, 80_000))
@example(np.datetime64("1582-10-15"), (40, 0), 0)
@example(np.datetime64("0000-01-01"), (40, 0), 0)
def test_no_jump_at_midnight_or_at_a_seam_of_the_time_expansion(day, place, delta_t):
    # The expansion changes at each midnight of TT, which is delta_t before that of UT.
    edges = day - np.array([[0], [delta_t]]).astype("m8[s]") + np.array([-1, 1]).astype("m8[us]")
    sun = position(edges, *place, delta_t=delta_t, pressure=0, fields=["zenith", "azimuth", "eot"])
    moved = separation(sun.zenith[:, 0], sun.azimuth[:, 0], sun.zenith[:, 1], sun.azimuth[:, 1])
    assert moved.max() < 2e-6 * TURN_DEG_PER_SECOND + 1e-7  # a tenth of the promised agreement
    assert np.abs(np.diff(sun.eot)).max() < 4e-7  # the same angle, in minutes


@quick
@given(places)
def test_no_jump_at_the_calendar_reform(place):
    last = spa(CalendarTime(1582, 10, 4, 23, 59, 59.999), *place, timezone=0, pressure=0)
    first = spa(CalendarTime(1582, 10, 15), *place, timezone=0, pressure=0)
    assert separation(*last[:2], *first[:2]) <= 0.001 * TURN_DEG_PER_SECOND
