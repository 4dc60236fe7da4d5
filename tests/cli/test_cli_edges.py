"""The edges of what a table may hold: the last value that is read, and the first that is not."""

import csv
import io

import pytest

from command import AT, READ, assert_at, refusal, run
from pyspa_wasm import sun_events
from support import ROOT

FILES = ROOT / "tests" / "data" / "files"
NOON = "2025-06-21T12Z"


@pytest.mark.parametrize(
    ("content", "time"),
    [
        ("year,doy,hour\n2024,366,12", "2024-12-31T12Z"),
        ("year,doy,hour\n2025,365,12", "2025-12-31T12Z"),
        ("time\n-0044-03-15T12:00", "-0044-03-15T12Z"),
        ("time\n0099-03-15T12:00", "0099-03-15T12Z"),
        ("date,hour\n2025-06-21,15", "2025-06-21T15Z"),
        ("date,time\n2025-06-21,12", NOON),
        ("unix_time\n2506211530", "2049-06-02T01:52:10Z"),
        ("date,time\n2025-06-21,12:00\x1a", NOON),
        ("date,time\n2025-06-21,NA", "NaT"),
    ],
)
def test_times_that_are_read(content, time):
    assert_at(run(f"{AT} --tz 0", stdin=content), [time])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("year,doy,hour\n2025,366,12", "line 2"),
        ("year,doy,hour\n2025,0,12", "line 2"),
        ("date,time\n2025-06-21,15", "--time-format"),
        ("date,hour,min,max\n2025-06-21,15,3,9", "may hold minutes that 'hour' lacks"),
        (f'{{"time": "{NOON}"}}\n{{"time"', "(Expecting ':' delimiter)"),
        (f'time,note\n{NOON},"' + "x" * 200_000 + f"\n{NOON},y" * 100_000, "quote"),
        (f"PeriodEnd,Period\n{NOON},hourly", "--interval"),
    ],
    ids=range(7),
)
def test_times_that_are_not(content, words):
    command = "sunlight" if "Period" in content else "position"
    assert words in refusal(f"{command} --input - --lat 50 --lon 4 --tz 0", stdin=content)


def test_dates_named_as_the_times_are_midnights_and_it_is_said():
    out = run(f"{AT} --tz 0 --time-column date", stdin="date\n2025-06-21")
    assert_at(out, ["2025-06-21T00Z"])
    assert "first moment" in out.notes


@pytest.mark.parametrize(("side", "metres"), [("Above", 400), ("Below", -400)])
def test_a_height_in_exiftools_words(side, metres):
    out = run(AT, stdin=f"time,GPSAltitude\n{NOON},400 m {side} Sea Level")
    assert_at(out, [NOON], elevation=metres)


@pytest.mark.parametrize("dashes", ["-", "--", "---"])
def test_dashes_are_a_gap_in_the_weather_but_no_latitude(dashes):
    assert_at(run(AT, stdin=f"time,temperature\n{NOON},{dashes}"), [NOON])
    assert "latitude" in refusal(f"{READ} --lon 4", stdin=f"time,lat\n{NOON},{dashes}")


def test_the_codes_of_ais_are_no_place():
    content = "MMSI,BaseDateTime,LAT,LON\n1,2025-06-21T12:00:00Z,91,181"
    assert_at(run(READ, stdin=content), ["NaT"])


def test_a_site_with_a_typeset_minus():
    out = run(READ, stdin=f"Latitude:,\u221233.5\nLongitude:,\u221270.5\ntime,x\n{NOON},1")
    assert_at(out, [NOON], -33.5, -70.5)
    tmy3 = (FILES / "tmy3.csv").read_text("utf-8")
    site, rest = tmy3.split("\n", 1)
    typeset = site.replace(",-", ",\u2212") + "\n" + rest
    assert typeset != tmy3
    assert run(READ, stdin=typeset).text == run(READ, stdin=tmy3).text


def test_a_loggers_unit_in_the_name_of_its_column():
    content = 'TOA5,mast\nTIMESTAMP,BP_mmHg_Avg\nTS,\n,Avg\n"2025-06-21 04:00:00",600'
    out = run(f"{AT} --tz 0", stdin=content)
    assert_at(out, ["2025-06-21T04Z"], pressure=600 * 1.333224)
    assert "totals" not in out.notes


def test_local_solar_time_is_refused_with_the_hour_nearest_the_longitude():
    assert "--timezone 5," in refusal("position --input", FILES / "nasa_power.csv")


@pytest.mark.parametrize(
    ("rest", "words"), [("Total,,,,9", "totals"), ("time,rain\n12:00,3", "second table")]
)
def test_what_follows_a_table_of_years_and_days(rest, words):
    out = run(f"{AT} --tz 0", stdin=f"year,doy,hour,minute,x\n2025,172,12,0,1\n{rest}")
    assert_at(out, [NOON])
    assert words in out.notes


def test_empty_lines_are_not_worth_a_note():
    notes = run(AT, stdin=f"time,x\ns,m\n{NOON},1\n\n,\n{NOON},2").notes
    assert notes.splitlines()[1:] == ["The line 2 holds units, and is left out."]


def test_json_lines_keep_a_key_that_later_lines_lack():
    out = run(AT, stdin=f'{{"time": "{NOON}", "temp": -30}}\n{{"time": "{NOON}"}}')
    assert_at(out, [NOON] * 2, temperature=[-30, 15])


def test_events_fall_on_the_local_date_of_a_time_whose_heading_has_a_zone():
    line = "events --input - --lat 35.5 --lon 139.5 --timezone Asia/Tokyo"
    (row,) = csv.DictReader(io.StringIO(run(line, stdin="time_utc\n2025-06-21 23:00").text))
    expected = sun_events("2025-06-22", 35.5, 139.5, timezone="Asia/Tokyo")
    assert row["sunrise"].startswith(f"{expected.sunrise:%Y-%m-%dT%H:%M}")
