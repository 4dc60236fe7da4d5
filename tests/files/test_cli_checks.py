"""What was read is checked, a flag beats a guess, and typed cells keep their values."""

import datetime as dt
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pvlib
import pyarrow as pa
import pyarrow.parquet
import pytest

from command import AT, READ, assert_at, refusal, run
from pyspa_wasm import Skyline
from support import ROOT, read_csv, run_python

FILES = ROOT / "tests" / "data" / "faulty_files"
TMY3 = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
TEN, ELEVEN = "2025-06-21T10:00Z", "2025-06-21T11:00Z"
IN_UTC = f"{AT} --timezone UTC"
TOO_BRIGHT = "top of the atmosphere"
REFUSED = {
    "time_past_a_day.xlsx": "end at 24:00",
    "two_sites.csv": "a file of its own",
    "gps_time.csv": "a start of its own",
}
WAYS = {"current_block.csv": "--header-line 7", "time_offset.csv": "--ignore-column 'time_offset'"}


@pytest.mark.parametrize("case", read_csv(FILES / "expected.csv"), ids=lambda case: case["file"])
def test_each_trap(case):
    line = f"{case['command']} --fields true_zenith {case['flags']}"
    source = "--input", FILES / case["file"]
    if way := (REFUSED | WAYS).get(case["file"]):
        assert case["must_be"] == "right or refused" and way in refusal(line, *source)
    if case["file"] not in REFUSED:
        found = run(f"{line} {way or ''}", *source).floats("true_zenith")
        expected = pytest.approx(float(case["true_zenith"] or "nan"), abs=1e-4, nan_ok=True)
        assert (len(found), found[int(case["row"]) - 1]) == (int(case["rows"]), expected)


@pytest.mark.parametrize("command", ["position", "sunlight --interval 1h --label end"])
def test_the_sun_notices_a_wrong_zone_and_changes_nothing(command):
    text = (FILES / "an_hour_off.csv").read_text("utf-8")
    line = f"{command} --input - --lat 45 --lon 8 --timezone"
    assert TOO_BRIGHT not in run(line, 1, stdin=text).notes
    wrong, unchecked = run(line, 0, stdin=text), run(line, 0, stdin=text.replace("ghi", "abc"))
    assert TOO_BRIGHT in wrong.notes and "minutes earlier" in wrong.notes
    assert wrong.floats("zenith") == unchecked.floats("zenith")
    for unsure in ("ghi (J/cm2)", "clearsky_ghi", "poa_global"):
        assert TOO_BRIGHT not in run(line, 0, stdin=text.replace("ghi", unsure)).notes


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("", None),
        ("--timezone -4", "60 minutes later"),
        ("--label start", "60 minutes earlier"),
        ("--lon 79.95", "longitude mirrored"),
    ],
)
def test_the_sun_checks_a_real_year(flags, cure):
    notes = run(f"sunlight {flags} --input", TMY3).notes
    assert TOO_BRIGHT not in notes if cure is None else cure in notes


def test_the_sun_notices_daylight_saving():
    weather, _ = pvlib.iotools.read_tmy3(TMY3, coerce_year=2025)
    logged = weather.ghi.tz_convert("America/New_York").tz_localize(None).rename_axis("time")
    line = "sunlight --input - --lat 36.1 --lon -79.95 --timezone -5 --interval 1h --label end"
    assert TOO_BRIGHT in run(line, stdin=logged.to_csv()).notes


def test_rows_further_apart_than_the_format_says():
    lines = TMY3.read_text("utf-8").splitlines()
    text = "\n".join(lines[:2] + lines[2:50:3])
    assert "Pass --interval 3h, or --interval 1h" in refusal("sunlight --input -", stdin=text)
    assert len(run("sunlight --input - --interval 3h", stdin=text).rows) == 16


def test_an_epw_whose_header_miscounts_its_rows():
    text = (FILES / "quarter_hours.epw").read_text("utf-8")
    right = run("sunlight --input -", stdin=text)
    miscounted = run("sunlight --input -", stdin=text.replace("PERIODS,1,4", "PERIODS,1,1"))
    assert "but there are 4" in miscounted.notes
    assert miscounted.floats("zenith") == right.floats("zenith")
    lines = text.splitlines()
    assert "order of 4 rows" in refusal(READ, stdin="\n".join(lines + lines[9:12] + lines[12:] * 2))


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Date,Time\n2025-06-21,1970-01-01T10:00:00\n2025-06-21,1970-01-01T11:00:00", ""),
        (
            "Date,Time\n2025-06-21,2000-01-01T10:00:00Z\n2025-06-21,2000-01-01T11:00:00Z",
            "--date-column Date",
        ),
        ("date,time\n22/06/2025,2025-06-21T10:00Z\n22/06/2025,2025-06-21T11:00Z", ""),  # at UTC+14
        ("year,month,day,time\n2025,6,21,12/30/1899 10:00\n2025,6,21,12/30/1899 11:00", ""),
        (
            "start_time,end_tz,start_tz\n2025-06-21 12:00,UTC,UTC+2\n2025-06-21 13:00,UTC,UTC+2",
            "--time-column start_time",
        ),
        (
            "time,offset_a,b\n2025-06-21 12:00,+05:00,+02:00\n2025-06-21 13:00,+05:00,+02:00",
            "--timezone-column b",
        ),
        ("local_standard_time\n2025-06-21 11:00\n2025-06-21 12:00", "--timezone Europe/Berlin"),
        ("time (s since 1970)\n1750500000\n1750503600", ""),
        ("time (s since launch)\n1750500000\n1750503600", "--time-format unix-s"),
        ("Time (Z)\n2025-06-21 10:00\n2025-06-21 11:00", "--timezone Europe/Berlin"),
        ("Time (UT)\n2025-06-21 10:00\n2025-06-21 11:00", "--timezone Europe/Berlin"),
        ("Time (Greenwich Mean Time)\n2025-06-21 10:00\n2025-06-21 11:00", "--timezone 5"),
        ("Time (-07:00)\n2025-06-21 03:00\n2025-06-21 04:00", "--timezone America/Denver"),
        ("Date (local),Time (UTC+2)\n2025-06-21,12:00\n2025-06-21,13:00", ""),
        ("Time (CEST)\n2025-06-21 12:00\n2025-06-21 13:00", "--timezone Europe/Berlin"),
        ("time,date\n10h00 am 21.6.25,x\n11h00 am 21.6.25,y", "--time-format '%Hh%M am %d.%m.%y'"),
        ("time,min\n2025-06-21 10:00,7\n2025-06-21 11:00,9", "--time-column time"),
    ],
)
def test_each_of_these_is_ten_and_eleven(text, flags):
    flags += " --time-column local_standard_time" if text.startswith("local") else ""
    zone = "" if "--timezone " in flags else "--timezone UTC"
    assert_at(run(f"{AT} {flags} {zone}", stdin=text), [TEN, ELEVEN])


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("Time\n1899-12-30 10:00", "", "day zero"),
        ("Date,Time\n2025-06-21,2026-01-05 10:00\n2025-06-22,2026-01-05 11:00", "", "one date"),
        ("date,time\n2025-06-21,0001-01-01T10:00:00Z", "", "--date-column 'date'"),
        ("year,month,day,time\n2025,6,21,2000-01-01 10:00", "", "one date"),
        # A spreadsheet's 24:00, which must not become that morning's midnight.
        ("date,time\n2025-06-21,23:00:00\n2025-06-21,1900-01-01 00:00:00", "", "line 3"),
        ("date,time\n2025-06-21,1899-12-30 23:00\n2025-06-21,1899-12-31 00:00", "", "known form"),
        # A local date and a clock in UTC do not belong together.
        ("d,t\n2025-06-21,2025-06-20T23:00Z", "--date-column d --time-column t", "known form"),
        ("Time (daylight time)\n2025-01-21 10:00", "--timezone Europe/Berlin", "pass --timezone 2"),
        ("time,tz,timezone\n2025-06-21 10:00,UTC+1,UTC+2", "", "--timezone-column"),
        ("Time (CET)\n2025-06-21 10:00", "--timezone Europe/Berlin", "pass --timezone 1"),
        ("Time (true solar time)\n2025-06-21 10:00", "", "no zone"),
        ("Time (local mean time)\n2025-06-21 10:00", "", "no zone"),
        ("time (s since 2000-01-01)\n803815200", "", "a start of its own"),
        ("date,time (min)\n2025-06-21,1030", "", "a start of its own"),
        ("Date,Time\n21 Jun 2025,30 Dec 1899 10:00", "", "--date-column 'Date'"),
        ("date_local,time_utc\n2025-06-21,23:00", "", "different clocks"),
        ("Date (UTC),Time (UTC+2)\n2025-06-21,01:00", "", "different clocks"),
        ("date,hour\n2025-06-21,10.3", "", "decimal-hours"),
        ("time,lat,lat_min\n2025-06-21 10:00,50,49", "", "--ignore-column 'lat_min'"),
        ("time,a,b\n2025-06-21 10:00,1,2\n\n21 Juno 2025,3,4", "", "line 4"),
        ("time\n2025-06-21 10:00\n21 Juno 2025", "", "line 3"),
        ("time,Elevation (')\n2025-06-21 10:00,5000", "", "--elevation-unit"),
        ("Lat: 50\nLat: 40\ntime\n2025-06-21 10:00", "", "several sites"),
        ('{"a": {"time": ["2025-06-21"]}, "b": {"time": []}}', "", "--sheet"),
        ('{"time": ["2025-06-21 10:00"], "a": [1, 2]}', "", "from 1 to 2 values"),
    ],
)
def test_each_of_these_stops_the_run(text, flags, words):
    assert words in refusal(f"{AT} {flags or '--timezone UTC'}", stdin=text)


def test_an_offset_that_contradicts_the_named_zone_gets_a_note():
    text = (
        "time,tz,utc_offset\n2025-01-21 12:00,Europe/Berlin,+01:00\n2025-06-21 12:00,Europe/Berlin,"
    )
    assert "--timezone-column" not in run(AT, stdin=text + "+02:00").notes
    by_offset = run(AT, stdin=text + "+01:00")
    assert "line 3" in by_offset.notes and "--timezone-column 'tz'" in by_offset.notes
    assert_at(by_offset, ["2025-01-21T11:00Z", ELEVEN])
    assert_at(run(f"{AT} --timezone-column tz", stdin=text + "+01:00"), ["2025-01-21T11:00Z", TEN])


def test_the_offset_of_a_photographs_last_edit_gets_a_note():
    text = "DateTimeOriginal,{}\n2025:06:21 12:00:00,+02:00"
    assert "another time" not in run(AT, stdin=text.format("OffsetTimeOriginal")).notes
    edited = run(AT, stdin=text.format("OffsetTime"))
    assert "another time" in edited.notes
    assert_at(edited, [TEN])


@pytest.mark.parametrize("clock", ["JST", "Eastern", "GPS"])
def test_a_clock_that_a_heading_does_not_settle_gets_a_note(clock):
    out = run(IN_UTC, stdin=f"Time ({clock})\n2025-06-21 10:00")
    assert f"The heading says {clock}" in out.notes
    assert_at(out, [TEN])


def test_decimal_hours():
    text = "date;hour\n2025-06-21;10,3\n2025-06-21;11"
    out = run(f"{IN_UTC} --time-format decimal-hours", stdin=text)
    assert_at(out, ["2025-06-21T10:18Z", ELEVEN])


def test_a_code_for_gaps_spares_a_valid_part_of_a_time():
    text = "year,month,day,hour,tz\n2025,6,21,0,0\n2025,6,21,-99,0\n2025,6,21,10,-99.0"
    assert_at(run(f"{IN_UTC} --missing 0,-99", stdin=text), ["2025-06-21T00:00Z", None, TEN])


def test_totals_with_a_place_come_out_and_those_without_do_not():
    text = "time,lat,lon\n2025-06-21T10:00Z,50,4\nMean,50,4\nTotal,100,8"
    out = run(READ, stdin=text)
    assert_at(out, [TEN, None])
    assert "line 3 looks like totals" in out.notes and "line 4 holds totals" in out.notes


@pytest.mark.parametrize("heading", ["Temp (℉)", "Temp ℉", "Temp [°F]"])
def test_the_one_letter_fahrenheit(heading):
    assert_at(run(AT, stdin=f"time,{heading}\n{TEN},95"), [TEN], temperature=35)


@pytest.mark.parametrize("as_columns", [False, True])
def test_json_on_one_long_line(as_columns):
    times = [f"{time}Z" for time in np.datetime64("2025-01-01T00:00") + np.arange(60_000)]
    document = {"time": times} if as_columns else [{"time": time} for time in times]
    text = json.dumps(document)
    assert len(text) > 10**6
    assert_at(run(AT, stdin=text), times)


def test_the_site_and_zone_around_json_columns_are_used():
    site = {"latitude": 40, "longitude": 9, "utc_offset_seconds": 7200, "timezone": "Europe/Rome"}
    tables = {"hourly": {"time": ["2025-06-21T12:00"]}, "daily": {"time": ["2025-06-21"]}}
    text = json.dumps(site | tables, indent=2)
    assert_at(run(f"{READ} --sheet hourly", stdin=text), [TEN], 40, 9)


DATE = pa.array([dt.date(2025, 6, 21)])
EARLY = np.array(["-0500-06-21T10:00"], "M8[us]")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"date": DATE, "time": pa.array([36_000_250], "duration[ms]")}, "2025-06-21T10:00:00.25Z"),
        ({"date": DATE, "time": pa.array([dt.time(10)], pa.time64("ns"))}, TEN),
        ({"time": pa.array(EARLY, pa.timestamp("us", "America/New_York"))}, EARLY[0]),
        ({"time": pa.array([pd.Timestamp(TEN).tz_convert("Asia/Tokyo")]).dictionary_encode()}, TEN),
        ({"unix": pa.array([1.7505e9])}, TEN),
    ],
)
def test_typed_times(columns, expected, tmp_path):
    pyarrow.parquet.write_table(pa.table(columns | {"elevation": [1.234]}), tmp_path / "in")
    line = "position --lat 50 --lon 4 --timezone UTC --decimal comma --day-first --input"
    assert_at(run(line, tmp_path / "in"), [expected], elevation=1.234)


def periods(unit):
    return pd.PeriodIndex(["2025-06-21 10:00"], freq=unit)


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        ({"time": periods("h")}, ""),
        ({"time": periods("min")}, "--time-format excel"),
        ({"date": periods("D"), "time": "10:00"}, ""),
        ({"year": periods("Y"), "month": 6, "day": 21, "hour": 10}, ""),
    ],
)
def test_periods_are_not_taken_for_their_counts(columns, flags, tmp_path):
    pd.DataFrame(columns).to_parquet(path := tmp_path / "in")
    line = f"position --lat 50 --lon 4 --timezone UTC {flags} --input"
    assert_at(run(line, path), [TEN])
    # In a process that has not loaded pandas, Arrow shows them as plain integers.
    code = "import sys, command; print(command.run(*sys.argv[1:]).text)"
    assert run(line, path).text.splitlines()[1] in run_python(code, line, path)


def test_periods_may_stand_beside_the_times(tmp_path):
    pd.DataFrame({"time": [pd.Timestamp(TEN)], "month": periods("M")}).to_parquet(tmp_path / "in")
    assert_at(run("position --lat 50 --lon 4 --input", tmp_path / "in"), [TEN])


def test_a_workbook_that_mixes_typed_cells_and_text(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Time", "Lat", "Pressure"],
        [dt.datetime(2025, 6, 21, 10), "50,5", 999.125],
        ["21.06.2025 11:00", 50.5, "1.013,5"],
        ["Total", None, 2012.625, "a remark beside the table"],
    ]:
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    out = run("position --lon 4 --timezone UTC --input", tmp_path / "in.xlsx")
    assert_at(out, [TEN, ELEVEN], 50.5, pressure=[999.125, 1013.5])


def test_a_skyline_that_counts_from_north_toward_the_west(tmp_path):
    (path := tmp_path / "south.csv").write_text("azimuth,height\n-90,10\n0,0\n90,30\n180,0")
    skyline = Skyline.read(path, azimuth_from="north-anticlockwise")
    assert skyline.altitude_at([90, 270]).tolist() == [10, 30]
    with pytest.raises(ValueError, match="south of the equator PVsyst"):
        Skyline.read(path)
