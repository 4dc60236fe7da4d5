import math

import numpy as np
import pytest

from pyspa_wasm import CalendarTime, SpaResult, position, spa, spa_formatted
from pyspa_wasm._validation.nrel_values import differences
from pyspa_wasm._validation.report import DATA
from support import ROOT, bits, read_csv

ROWS = [
    {name: float(cell or "nan") for name, cell in row.items()}
    for row in read_csv(ROOT / "tests/data/nrel_reference.csv")
]
CALENDAR = ("year", "month", "day", "hour", "minute", "second")
INPUTS = [name for name in ROWS[0] if name not in CALENDAR + SpaResult._fields]
TIMES = [CalendarTime(*(row[name] for name in CALENDAR)) for row in ROWS]
EXAMPLE = {
    "latitude": 39.742476,
    "longitude": -105.1786,
    "elevation": 1830.14,
    "pressure": 820,
    "temperature": 11,
    "slope": 30,
    "azm_rotation": -10,
}


@pytest.fixture(scope="module")
def ours():
    results = [spa(t, **{n: row[n] for n in INPUTS}) for t, row in zip(TIMES, ROWS, strict=True)]
    return dict(zip(SpaResult._fields, np.array(results).T, strict=True))


@pytest.mark.parametrize("field", SpaResult._fields)
def test_every_row_agrees_with_nrel(ours, field):
    theirs = {name: np.array([row[name] for row in ROWS]) for name in SpaResult._fields}
    tolerance = 0.05 if field in ("sunrise", "suntransit", "sunset", "eot") else 1e-6  # s, degrees
    assert len(ROWS) == 1500
    assert np.array_equal(np.isnan(ours[field]), np.isnan(theirs[field]))
    assert differences(ours, theirs)[field].max() <= tolerance


def test_position_gives_the_bits_of_spa(ours):
    fields = ["zenith", "azimuth", "azimuth_astro", "incidence", "eot"]
    result = position(TIMES, **{n: [row[n] for row in ROWS] for n in INPUTS}, fields=fields)
    for name in fields:
        assert bits(result[name]) == bits(ours[name]), name


def test_the_reports_worked_example():
    sun = spa_formatted("2003-10-17T12:30:30-07:00", **EXAMPLE)
    assert (sun.zenith, sun.azimuth, sun.incidence, sun.eot) == pytest.approx(
        (50.111622, 194.340241, 25.187000, 14.641511), abs=1e-6
    )
    assert (sun.sunrise, sun.suntransit, sun.sunset) == ("06:12:43", "11:46:05", "17:20:19")


@pytest.mark.parametrize(
    ("field", "value", "tolerance"),
    [
        ("distance", 0.9965422974, 1e-9),
        ("right_ascension", 202.22741, 5e-6),
        ("declination", -9.31434, 5e-6),
        ("hour_angle", 11.105902, 1e-6),
    ],
)
def test_the_reports_intermediate_values(field, value, tolerance):
    sun = position("2003-10-17T12:30:30-07:00", **EXAMPLE, fields=field)
    assert sun[field] == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("day", read_csv(DATA / "rise_set_published.csv"), ids=lambda d: d["place"])
def test_published_rise_and_set_agree_to_the_second(day):
    place = float(day["latitude"]), float(day["longitude"])
    sun = spa_formatted(f"{day['date']}T12:00", *place, timezone=float(day["timezone"]))
    assert sun[4:7] == (day["sunrise"], day["suntransit"], day["sunset"])


@pytest.mark.parametrize(
    ("function", "present"),
    [(0, "111000000"), (1, "111100000"), (2, "111011111"), (3, "111111111")],
)
def test_what_is_not_asked_for_is_nan(function, present):
    spa("2025-01-01T12:00Z", 10, 20)  # leaves every value in the kernel's memory
    sun = spa("2025-06-21T12:00Z", 40, -74, function=function)
    assert "".join("0" if math.isnan(value) else "1" for value in sun) == present
