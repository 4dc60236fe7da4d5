import math
from datetime import datetime, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from pyspa_wasm import CalendarTime, SpaRangeError, format_time, position, spa

NOON = datetime(2025, 6, 21, 12, tzinfo=timezone.utc)
DATE = {"year": 2025, "month": 1, "day": 21, "hour": 12, "minute": 0, "second": 0}
up, down = (lambda x: math.nextafter(x, math.inf)), (lambda x: math.nextafter(x, -math.inf))

# name: code, lowest and highest accepted
OPTIONS = {
    "delta_t": (7, -100_000, 100_000),
    "timezone": (8, -18, 18),
    "longitude": (9, -180, 180),
    "latitude": (10, -90, 90),
    "elevation": (11, -6_500_000, down(math.inf)),
    "pressure": (12, 0, 5000),
    "temperature": (13, up(-273), 6000),
    "slope": (14, -360, 360),
    "azm_rotation": (15, -360, 360),
    "atmos_refract": (16, -5, 5),
    "delta_ut1": (17, up(-1), down(1)),
}
CALENDAR = {
    "year": (1, -2000, 6000),
    "month": (2, 1, 12),
    "day": (3, 1, 31),
    "hour": (4, 0, 24),
    "minute": (5, 0, 59),
    "second": (6, 0, down(60)),
}


def call(function, **inputs):
    when = CalendarTime(**{name: inputs.pop(name, value) for name, value in DATE.items()})
    return function(when, **{"latitude": 40, "longitude": -74, "timezone": 0, **inputs})


def assert_refused(function, code, name, value):
    with pytest.raises(SpaRangeError, match=name) as caught:
        call(function, **{name: value})
    assert caught.value.code == code


@pytest.mark.parametrize("function", [spa, position])
@pytest.mark.parametrize("name", [*CALENDAR, *OPTIONS])
def test_both_sides_of_each_limit(function, name):
    code, low, high = {**CALENDAR, **OPTIONS}[name]
    high = 360 if (function, name) == (position, "longitude") else high
    for value in (low, high):
        assert 0 <= call(function, **{name: value}).zenith <= 180
    beyond = (low - 1, high + 1) if code <= 5 else (down(low), up(high))
    for value in (*beyond, math.inf, -math.inf, 10**400):
        assert_refused(function, code, name, value)


@pytest.mark.parametrize("name", [*CALENDAR, *OPTIONS])
def test_a_single_call_refuses_nan(name):
    assert_refused(spa, {**CALENDAR, **OPTIONS}[name][0], name, math.nan)


@pytest.mark.parametrize("function", [spa, position])
@pytest.mark.parametrize("name", [*CALENDAR, *OPTIONS])
@pytest.mark.parametrize(
    "value", ["1", True, np.True_, b"1", 1j, np.timedelta64(1, "s"), [True, 1]]
)
def test_wrong_types(function, name, value):
    is_zone_name = name == "timezone" and isinstance(value, str)
    with pytest.raises(ValueError if is_zone_name else TypeError, match=name):
        call(function, **{name: value})


@pytest.mark.parametrize(
    "value", [np.float32(40), np.int8(40), Decimal(40), Fraction(40), np.array(40)]
)
def test_any_real_number_is_a_number(value):
    assert spa(NOON, value, 0) == spa(NOON, 40.0, 0)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ((2025, 2, 29), 3),
        ((1900, 2, 29), 3),
        ((2025, 4, 31), 3),
        ((1582, 10, 5), 3),
        ((1582, 10, 14), 3),
        ((2025, 1, 1, 24, 1), 5),
        ((2025, 1, 1, 24, 0, 0.5), 6),
    ],
)
def test_times_that_do_not_exist(fields, code):
    with pytest.raises(SpaRangeError) as caught:
        spa(CalendarTime(*fields), 0, 0, timezone=0)
    assert caught.value.code == code


def test_a_fraction_of_a_day_is_not_dropped():
    with pytest.raises(TypeError, match="day must be a whole number"):
        call(spa, day=1.5)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_array_error_names_the_first_index(threads):
    latitude = np.zeros((300, 400))
    latitude[0, 0], latitude[217, 17], latitude[299, 0] = np.nan, -122.43, 95
    with pytest.raises(SpaRangeError) as caught:
        position(NOON, latitude, 0, threads=threads)
    assert str(caught.value) == (
        "latitude[217, 17] is -122.43; it must be between -90 and 90. "
        "Are latitude and longitude swapped?"
    )


@pytest.mark.parametrize(
    ("value", "error"), [(4, ValueError), (-1, ValueError), (True, TypeError), (3.0, TypeError)]
)
def test_function_codes(value, error):
    with pytest.raises(error, match="SPA_ALL"):
        spa(NOON, 0, 0, function=value)


def test_results_are_immutable():
    with pytest.raises(AttributeError):
        spa(NOON, 0, 0).zenith = 0


@pytest.mark.parametrize(
    ("hours", "text"),
    [
        (0, "00:00:00"),
        (6.5, "06:30:00"),
        (11 + 3599.6 / 3600, "12:00:00"),
        (23.99999, "00:00:00"),
        (25.25, "01:15:00"),
        *((bad, "N/A") for bad in (-0.001, math.nan, math.inf, -math.inf)),
    ],
)
def test_format_time(hours, text):
    assert format_time(hours) == text
